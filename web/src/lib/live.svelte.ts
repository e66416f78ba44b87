import { loadSession } from './api.js';

/** The server speaks every second, so this much silence means that the connection is dead, whatever the socket says. */
const STALE_MS = 3500;
const RETRY_MS = 1500;
/** A socket ends with its login, as when the password is changed. One quick try with the new cookie comes before any alarm. */
const QUICK_RETRY_MS = 200;

/** A value that the server keeps sending over a WebSocket. Make it while a component starts, and it ends with it. */
export class Live<Value> {
  value = $state.raw<Value>();
  /** When the last value came, if the connection has been lost since. */
  lostSinceMs = $state<number>();

  constructor(path: string) {
    $effect(() => {
      let socket: WebSocket | undefined;
      let timer: ReturnType<typeof setTimeout>;
      let heardMs = Date.now();
      const after = (delayMs: number, action: () => void) => {
        clearTimeout(timer);
        timer = setTimeout(action, delayMs);
      };
      const drop = () => socket && Object.assign(socket, { onmessage: null, onclose: null }).close();
      const lose = () => {
        drop();
        this.lostSinceMs = heardMs;
        void loadSession();
        after(RETRY_MS, connect);
      };
      const connect = (patienceMs = STALE_MS) => {
        socket = new WebSocket(`${location.origin.replace('http', 'ws')}/api${path}`);
        socket.onclose = lose;
        socket.onmessage = ({ data }: MessageEvent<string>) => {
          heardMs = Date.now();
          this.value = JSON.parse(data) as Value;
          this.lostSinceMs = undefined;
          socket!.onclose = () => after(QUICK_RETRY_MS, () => connect(STALE_MS - (Date.now() - heardMs)));
          after(STALE_MS, lose);
        };
        after(patienceMs, lose);
      };
      connect();
      return () => {
        clearTimeout(timer);
        drop();
      };
    });
  }
}

/** Follows `read` at once, and then at most every `gapMs`, so that an outbreak's stream of changes makes few requests. */
export function paced<Value>(read: () => Value, gapMs = 2000): { readonly value: Value } {
  const latest = $derived.by(read);
  let value = $state.raw(read());
  let changedMs = -Infinity;
  $effect(() => {
    const next = latest;
    const timer = setTimeout(
      () => ([value, changedMs] = [next, performance.now()]),
      Math.max(0, changedMs + gapMs - performance.now()),
    );
    return () => clearTimeout(timer);
  });
  return {
    get value() {
      return value;
    },
  };
}

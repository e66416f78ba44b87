/** Connections that fix themselves. What reads their bytes never knows the transport. */
import { BlockList, isIP } from 'node:net';
import { explainSystemError } from '../core/system-error.js';
import type { Cancel, Clock } from '../core/time/clock.js';

export interface Peer {
  /** The same for all of one sender's bytes, so that each sender can have a parser of its own. */
  id: string;
  reply(bytes: Uint8Array): void;
}

export interface LinkHandlers {
  data(chunk: Buffer, peer: Peer): void;
  /** A peer's stream has ended. */
  closed?(peer: Peer): void;
  /** `problem` is undefined while the link is open. */
  state(problem: string | undefined): void;
  refused?(address: string): void;
}

export interface Link {
  /** False if the bytes could not be handed over: the link is down, or so backed up that they would arrive late. */
  send(bytes: Uint8Array): boolean;
  /** Drops the connection and makes a new one. */
  restart(problem: string): void;
  close(): void;
}

/** One try at a connection. It reports through `opened` and `failed`, which are safe to call at any time after. */
export type Attempt = (events: { opened(): void; failed(error: unknown): void }) => {
  send?(bytes: Uint8Array): boolean;
  close(): void;
};

const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 5000;
/** More than this waiting in a link means that the far end has stopped reading. */
export const MAX_BACKLOG_BYTES = 1_000_000;

export function keepOpen(clock: Clock, onState: LinkHandlers['state'], attempt: Attempt): Link {
  let current: { connection?: ReturnType<Attempt>; openedMs?: number } | undefined;
  let retryMs = FIRST_RETRY_MS;
  let cancelRetry: Cancel | undefined;

  function drop(): void {
    const dropped = current;
    current = undefined;
    dropped?.connection?.close();
  }

  function fail(error: unknown): void {
    if (!current) return;
    // Only a connection that lasted earns a quick retry, or one that dies at once would spin.
    if (clock.monotonicMs() - (current.openedMs ?? Infinity) > LONGEST_RETRY_MS) retryMs = FIRST_RETRY_MS;
    drop();
    cancelRetry = clock.after(retryMs, connect);
    retryMs = Math.min(retryMs * 2, LONGEST_RETRY_MS);
    onState(explainSystemError(error));
  }

  function connect(): void {
    const mine: NonNullable<typeof current> = (current = {});
    try {
      mine.connection = attempt({
        opened() {
          if (current !== mine || mine.openedMs !== undefined) return;
          mine.openedMs = clock.monotonicMs();
          onState(undefined);
        },
        failed: (error) => void (current === mine && fail(error)),
      });
    } catch (error) {
      queueMicrotask(() => current === mine && fail(error));
    }
  }

  connect();
  return {
    send: (bytes) => current?.openedMs !== undefined && (current.connection?.send?.(bytes) ?? false),
    restart: fail,
    close() {
      cancelRetry?.();
      drop();
    },
  };
}

/** Without a list, every sender is allowed. */
export function senderFilter(allowed: readonly string[] | undefined): (address: string) => boolean {
  if (!allowed) return () => true;
  const family = (address: string) => (isIP(address) === 6 ? 'ipv6' : 'ipv4');
  const list = new BlockList();
  for (const entry of allowed) {
    const [address = '', bits] = entry.split('/');
    if (bits === undefined) list.addAddress(address, family(address));
    else list.addSubnet(address, Number(bits), family(address));
  }
  return (address) => list.check(address, family(address));
}

/** One state for each peer, such as a parser. The least recently heard is dropped when there are too many. */
export class PerPeer<State> {
  readonly #states = new Map<string, State>();

  constructor(
    private readonly create: (peer: Peer) => State,
    private readonly finish: (state: State) => void = () => undefined,
    private readonly limit = 16,
  ) {}

  of(peer: Peer): State {
    const state = this.#states.get(peer.id) ?? this.create(peer);
    this.#states.delete(peer.id);
    this.#states.set(peer.id, state);
    if (this.#states.size > this.limit) this.remove({ id: this.#states.keys().next().value! });
    return state;
  }

  remove({ id }: Pick<Peer, 'id'>): void {
    const state = this.#states.get(id);
    this.#states.delete(id);
    if (state !== undefined) this.finish(state);
  }

  values(): State[] {
    return [...this.#states.values()];
  }
}

/** The four ways in which an action's message leaves. Each settles when it has, and throws why if it has not. */
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { connect, isIP } from 'node:net';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import type { ActionPlan } from '../../config/action-presets.js';
import type { Clock } from '../../core/time/clock.js';
import { VERSION } from '../../core/version.js';
import { CONNECT_TIMEOUT_MS } from '../../links/handshake.js';
import { WebClient } from '../../links/http.js';
import { openSerial } from '../../links/serial.js';
import type { Message } from './template.js';

export interface Sender {
  send(message: Message, plan: ActionPlan): Promise<void>;
  close(): void;
}

/** A host on the station's own network says within this time that nothing listens on a UDP port. */
const REFUSAL_MS = 30;
const GOODBYE_MS = 2000;
const SERIAL_OPENS_MS = 3000;
/** Shoutcast 1 takes titles only from what looks like a browser. */
const USER_AGENT = `Mozilla/5.0 (compatible; Capstan/${VERSION})`;

/** Actions with the same destination share a sender, and so keep their order. It holds no secret. */
export function destinationOf({ transport, address, port, path, forms }: ActionPlan): string {
  if (transport === 'serial') return String(path);
  return transport === 'http' ? new URL(Object.values(forms)[0]!.url!).origin : `${transport}://${address}:${port}`;
}

/** `state` hears of a serial port, which is the only one of them that stays open and so can be watched. */
export function openSender(plan: ActionPlan, clock: Clock, state: (problem: string | undefined) => void): Sender {
  const closed = new AbortController();
  const { transport } = plan;
  if (transport === 'serial') return serialSender(plan, clock, state);
  if (transport === 'http') return httpSender(plan);
  const send = transport === 'udp' ? sendUdp : sendTcp;
  return { send: ({ body = '' }) => send(plan, body, closed.signal), close: () => closed.abort() };
}

async function sendUdp({ address, port }: ActionPlan, body: string, signal: AbortSignal): Promise<void> {
  const socket = createSocket(isIP(address) === 6 ? 'udp6' : 'udp4');
  try {
    const failed = once(socket, 'close', { signal });
    const sent = new Promise<void>((resolve, reject) =>
      socket.connect(port!, address, (error?: Error) =>
        error ? reject(error) : socket.send(body, (error) => (error ? reject(error) : resolve())),
      ),
    );
    // On a busy machine the timer can fire before a refusal that has come is read. The next turn reads it.
    await Promise.race([failed, sent.then(() => sleep(REFUSAL_MS)).then(() => nextTurn())]);
  } finally {
    socket.on('error', () => undefined).close();
  }
}

/** A connection for each message, since much equipment takes one client at a time and automation needs its turn. */
async function sendTcp({ address, port }: ActionPlan, body: string, signal: AbortSignal): Promise<void> {
  const socket = connect({ host: address, port: port!, noDelay: true, timeout: CONNECT_TIMEOUT_MS }).resume();
  socket.on('timeout', () => socket.destroy(new Error('no answer in time'))).on('error', () => undefined);
  try {
    await once(socket, 'connect', { signal });
    await once(socket.end(body), 'finish', { signal });
    socket.setTimeout(GOODBYE_MS).unref();
  } catch (error) {
    socket.destroy();
    throw error;
  }
}

function serialSender({ path, baud }: ActionPlan, clock: Clock, state: (problem: string | undefined) => void): Sender {
  let known: { problem?: string } | undefined;
  const link = openSerial(
    clock,
    { path: path!, baud },
    {
      data: () => undefined,
      state: (problem) => state((known = { problem }).problem),
    },
  );
  return {
    async send({ body = '' }) {
      for (let waitedMs = 0; !known && waitedMs < SERIAL_OPENS_MS; waitedMs += 20) await sleep(20);
      if (!link.send(Buffer.from(body))) throw new Error(known?.problem ?? 'the port does not open');
    },
    close: () => link.close(),
  };
}

function httpSender(first: ActionPlan): Sender {
  const origin = destinationOf(first);
  const client = new WebClient({
    timeoutMs: CONNECT_TIMEOUT_MS,
    maxBytes: 1e6,
    userAgent: USER_AGENT,
    mayContact: (url) => url.origin === origin,
  });
  return {
    async send({ url, body, contentType }, { method = body ? 'POST' : 'GET', login }) {
      const hasBody = method !== 'GET' && body !== undefined;
      const { bytes } = await client.request(new URL(url!), {
        method,
        body: hasBody ? body : undefined,
        headers: {
          ...(hasBody && { 'content-type': contentType }),
          ...(login && { authorization: `Basic ${Buffer.from(login).toString('base64')}` }),
        },
      });
      // Icecast answers 200 for a mount whose format takes no titles.
      const [, refusal] = /<iceresponse><message>([^<]*)<\/message><return>0</.exec(bytes.toString()) ?? [];
      if (refusal !== undefined) throw new Error(`the server answered "${refusal.slice(0, 200)}"`);
    },
    close: () => client.close(),
  };
}

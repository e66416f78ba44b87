/** One connection to an XMPP server, from the socket to the login. The library is loaded on use. */
import { randomBytes } from 'node:crypto';
import type { Socket } from 'node:net';
import type { Client, xml } from '@xmpp/client';
import '../../../links/handshake.js';
import { MAX_ALERT_BYTES } from '../../../protocol/cap/limits.js';

export type Stanza = ReturnType<typeof xml>;

export interface Server {
  /** With its port, if that is not 5222. */
  address: string;
  domain: string;
  /** Whether the login may be sent without TLS. */
  mayBePlain: boolean;
}

export interface XmppHandlers {
  /** Any bytes have come. */
  heard(): void;
  /** What the handshake is waiting for. */
  step(name: string): void;
  online(send: (stanza: Stanza) => void, element: typeof xml): void;
  stanza(stanza: Stanza): void;
  failed(error: unknown): void;
}

/** A failure whose cause is known well enough to say what to do. */
export class FeedError extends Error {
  constructor(
    message: string,
    readonly advice: string,
    readonly kind?: 'login' | 'silence',
  ) {
    super(message);
  }
}

/** The largest alert, escaped. */
const MAX_STANZA_BYTES = 2 * MAX_ALERT_BYTES;
const LOOPBACK = /^(127\.\d+\.\d+\.\d+|localhost|\[::1\])$/;

export function serverAt(address: string, domain?: string): Server {
  const { hostname } = new URL(`xmpp://${address}`);
  return { address, domain: domain ?? hostname, mayBePlain: LOOPBACK.test(hostname) };
}

/** Connects once, and never again by itself. Aborting `signal` drops the connection at any step. */
export async function connectXmpp(
  { address, domain, mayBePlain }: Server,
  { user, password }: { user: string; password: string },
  handlers: XmppHandlers,
  signal: AbortSignal,
): Promise<void> {
  const { client, xml: element } = await import('@xmpp/client');
  if (signal.aborted) return;
  const service = `xmpp://${address}`;
  const entity: Client = client({
    service,
    domain,
    // A name of its own each time, since the server may not yet know that the last connection is dead.
    resource: `capstan-${randomBytes(4).toString('hex')}`,
    async credentials(authenticate, mechanisms) {
      if (!entity.isSecure() && !mayBePlain)
        throw new FeedError(
          'it does not offer STARTTLS, so the password was not sent',
          'Check the server’s name, and for a firewall that alters XMPP.',
        );
      handlers.step('the login');
      // TLS already protects it, and the library's SCRAM takes seconds of processor time at each login.
      const mechanism = mechanisms.includes('PLAIN') ? 'PLAIN' : 'SCRAM-SHA-1';
      await authenticate({ username: user, password }, mechanism, element('user-agent'));
    },
  });
  entity.reconnect.stop();
  // The library allows each step 2 s, which a satellite link can exceed. The caller keeps the time instead.
  entity.timeout = 0;
  guardParser(entity, handlers);
  entity.on('error', (error) => handlers.failed(explain(error)));
  for (const event of ['close', 'disconnect'])
    entity.on(event, () => handlers.failed(new Error('the server closed the connection')));
  entity.on('nonza', (nonza) => nonza.is('proceed') && handlers.step('the TLS handshake'));
  entity.on('stanza', handlers.stanza);
  entity.on('online', () => handlers.online((stanza) => void entity.send(stanza).catch(handlers.failed), element));

  const connected = entity.connect(service);
  const socket = entity.socket as unknown as Socket;
  signal.addEventListener('abort', () => socket.destroy());
  // The library would follow a server's "see-other-host" to wherever it points.
  entity.connect = () => Promise.reject(new Error('it points to another host'));
  await connected;
  socket.setNoDelay();
  handlers.step('the server’s greeting');
  await entity.open({ domain });
}

/**
 * The library reads each chunk by itself. It garbles a character that is cut in two, misses the end of a CDATA section
 * that is cut before its ">", throws on a bad entity, and has no limit. So it is given only text that ends in ">".
 */
function guardParser(entity: Client, { heard, failed }: XmppHandlers): void {
  let held: Buffer[] = [];
  let stanzaBytes = 0;
  entity.on('element', () => (stanzaBytes = 0));
  const read = (chunk: Buffer) => {
    heard();
    if ((stanzaBytes += chunk.length) > MAX_STANZA_BYTES)
      return failed(new Error(`it sent a message of over ${MAX_STANZA_BYTES / 1e6} MB`));
    const end = chunk.lastIndexOf('>') + 1;
    if (end === 0) return void held.push(chunk);
    const text = Buffer.concat([...held, chunk.subarray(0, end)]).toString();
    held = [chunk.subarray(end)];
    try {
      entity.parser?.write(text);
    } catch {
      failed(new Error('it sent XML that cannot be read'));
    }
  };
  Object.assign(entity, { _onData: read });
}

function explain(error: Error & { condition?: string }): Error {
  const { name, condition } = error;
  if (name === 'SASLError' && condition !== 'temporary-auth-failure')
    return new FeedError(
      `it refuses the login (${condition})`,
      'Check the user name and the password. If they are right, ask NWS whether the account is locked.',
      'login',
    );
  if (condition === 'conflict')
    return new FeedError(
      'the same login was used somewhere else',
      'Give each station, and each other program, its own login from NWS.',
    );
  if (name === 'StreamError') return new Error(`the server ended the session (${condition})`);
  return name === 'XMLError' ? new Error('it sent XML that cannot be read') : error;
}

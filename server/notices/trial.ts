/** Sends one test through a channel that may not be saved yet, and says in a sentence how it went. It joins no queue. */
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { connect, isIP } from 'node:net';
import type { NoticesConfig } from '../config/notices.js';
import { explainSystemError } from '../core/system-error.js';
import type { StationClock } from '../core/time/station-clock.js';
import { VERSION } from '../core/version.js';
import { CONNECT_TIMEOUT_MS } from '../links/handshake.js';
import { HttpError, WebClient } from '../links/http.js';
import { InputError, messageOf } from '../protocol/input-error.js';
import { emailChannel, syslogLine, webhookChannel } from './channels.js';
import type { Channel, Notice } from './notice.js';
import { trapChannel } from './snmp.js';

export type TrialChannel = 'email' | 'webhook' | 'trap' | 'syslog' | 'heartbeat';
/** With an `error`, `detail` is what the other end said, in its own words. */
export interface TrialResult {
  error?: string;
  detail: string;
}

const UNANSWERED = 'Nothing comes back over UDP, so look for it there.';

export async function sendTest(
  monitor: NoticesConfig,
  channel: TrialChannel,
  index: number,
  { station, clock }: { station: string; clock: StationClock },
): Promise<TrialResult> {
  const notice: Notice = {
    station,
    time: new Date(clock.now()).toISOString(),
    type: 'test',
    level: 'info',
    id: 'test',
    text: 'TEST: notices from Capstan arrive here',
    detail:
      'Someone pressed the test button in Settings. This says nothing of the station’s health, and nothing went on air.',
  };
  const through = (opened: Channel) => opened.send(notice).finally(() => opened.close?.());
  const trials: Record<TrialChannel, () => Promise<string>> = {
    async email() {
      const email = given(monitor.email);
      await through(emailChannel(clock, email));
      return `The mail server took a test message for ${email.to.join(', ')}. Check that it arrives.`;
    },
    async webhook() {
      const { url } = given(monitor.webhooks[index]);
      await through(webhookChannel(url, index + 1));
      return `${new URL(url).host} took the test notice.`;
    },
    async trap() {
      const to = given(monitor.snmp?.traps[index]);
      await through(trapChannel(to, monitor.snmp!.community));
      return `A test trap was sent to ${to.address}. ${UNANSWERED}`;
    },
    async syslog() {
      const syslog = given(monitor.syslog);
      await (syslog.transport === 'tcp' ? overTcp : overUdp)(syslog, syslogLine(notice));
      return `A test line was sent to ${syslog.address}.${syslog.transport === 'udp' ? ` ${UNANSWERED}` : ''}`;
    },
    async heartbeat() {
      const url = new URL(given(monitor.heartbeat).url);
      const client = new WebClient({
        timeoutMs: 15_000,
        maxBytes: 1e6,
        userAgent: `Capstan/${VERSION}`,
        mayContact: ({ origin }) => origin === url.origin,
      });
      await client.request(url).finally(() => client.close());
      return `${url.host} took one heartbeat.`;
    },
  };
  try {
    return { detail: await trials[channel]() };
  } catch (error) {
    if (error instanceof InputError) throw error;
    return { error: explain(error), detail: messageOf(error) };
  }
}

function given<Settings>(settings: Settings | undefined): Settings {
  if (settings === undefined) throw new InputError('There is nothing to test, because it is not set up.');
  return settings;
}

interface Endpoint {
  address: string;
  port: number;
}

async function overTcp({ address, port }: Endpoint, bytes: Buffer): Promise<void> {
  const socket = connect({ host: address, port, timeout: CONNECT_TIMEOUT_MS });
  socket.on('timeout', () => socket.destroy(Object.assign(new Error('connect ETIMEDOUT'), { code: 'ETIMEDOUT' })));
  await once(socket.end(bytes), 'finish').finally(() => socket.destroy());
}

async function overUdp({ address, port }: Endpoint, bytes: Buffer): Promise<void> {
  const socket = createSocket(isIP(address) === 6 ? 'udp6' : 'udp4');
  await new Promise<void>((sent, failed) =>
    socket.on('error', failed).send(bytes, port, address, (error) => (error ? failed(error) : sent())),
  ).finally(() => socket.close());
}

/** Nodemailer puts a code of its own in place of the system's, which is then left only in the message. */
function explain(error: unknown): string {
  const { code, command, rejected } = error as { code?: string; command?: string; rejected?: string[] };
  const said = `${messageOf(error)} ${explainSystemError(error)}`;
  if (error instanceof HttpError && error.status)
    return `The server refused it, with status ${error.status}. Check the whole address, and any key in it.`;
  if (code === 'EAUTH') return 'The mail server refused the user name or the password.';
  if (/\b530\b/.test(said) && code === 'EENVELOPE') return 'The mail server wants a login, or an encrypted connection.';
  if (code === 'EENVELOPE')
    return command === 'MAIL FROM'
      ? 'The mail server refused the sender’s address.'
      : `The mail server refused mail for ${rejected?.join(', ') ?? 'the recipients'}.`;
  if (/certificate/i.test(said)) return 'The server’s certificate is not trusted. Check its name, and Capstan’s clock.';
  if (code === 'ETLS' || /\b(SSL|TLS)\b/.test(said))
    return 'The server does not use that kind of encryption on that port. Check the encryption and the port.';
  if (/ECONNREFUSED|was refused/.test(said)) return 'Nothing answers on that port. Check the address and the port.';
  if (/ENOTFOUND|EAI_AGAIN|looked up/.test(said))
    return 'The server’s name could not be looked up. Check its spelling.';
  if (code === 'ETIMEDOUT' || /UNREACH|be reached|in time|no whole reply/.test(said))
    return 'The server did not answer. Check the address, the port and the firewall.';
  return 'The test did not get through.';
}

/** Syslog, email and webhooks. */
import { hostname } from 'node:os';
import { domainToASCII } from 'node:url';
import type { NoticesConfig } from '../config/notices.js';
import type { Clock } from '../core/time/clock.js';
import { stampOf, type Zone } from '../core/time/local-time.js';
import { VERSION } from '../core/version.js';
import { CONNECT_TIMEOUT_MS } from '../links/handshake.js';
import { WebClient } from '../links/http.js';
import { connectTcp } from '../links/tcp.js';
import { connectUdp } from '../links/udp.js';
import { type Channel, concerns, type Notice } from './notice.js';

const TIMEOUT_MS = 15_000;
const LOCAL0 = 16;
const SEVERITIES = { error: 3, warning: 4, info: 5 };
const PRIVATE_DOMAIN = /\.(local|localdomain|localhost|lan|home|home\.arpa|internal)$/;

const oneLine = (text: string) => text.replace(/\p{Cc}+/gu, ' ');

/** RFC 5424, one message to a datagram or to a line. */
export function syslogLine({ level, time, type, station, text }: Notice): Buffer {
  return Buffer.from(
    `<${8 * LOCAL0 + SEVERITIES[level]}>1 ${time} ${hostname()} capstan ${process.pid} ${type} - \uFEFF${oneLine(`${station}: ${text}`)}\n`,
  );
}

export function syslogChannel(clock: Clock, settings: NonNullable<NoticesConfig['syslog']>): Channel {
  let problem = 'it is not connected yet';
  const connect = settings.transport === 'tcp' ? connectTcp : connectUdp;
  const link = connect(clock, settings, {
    data: () => undefined,
    state: (why) => (problem = why ?? 'it takes no more data'),
  });
  return {
    name: 'syslog',
    close: () => link.close(),
    send: (notice) => (link.send(syslogLine(notice)) ? Promise.resolve() : Promise.reject(new Error(problem))),
  };
}

/** Relays refuse a greeting with a name that is not a full one, such as Nodemailer's own choice of [127.0.0.1]. */
export function greetingName(host: string, sender: string): string {
  const isFull = (name: string) => /^([a-z\d-]+\.)+[a-z][a-z\d-]*$/.test(name) && !PRIVATE_DOMAIN.test(name);
  return [host, sender.split('@')[1] ?? ''].map((name) => domainToASCII(name)).find(isFull) ?? 'capstan.local';
}

/** A mail gives its time in the zone that `clock` has when it is sent. */
export function emailChannel(clock: { zone: Zone }, settings: NonNullable<NoticesConfig['email']>): Channel {
  const { address, port, security, user, password, heloName, from, to, tell = {} } = settings;
  return {
    name: 'e-mail',
    async send(notice) {
      const { station, text, advice, detail, time } = notice;
      const recipients = to.filter((recipient) => concerns(notice, tell[recipient]));
      if (recipients.length === 0) return;
      const stamp = stampOf(clock.zone, Date.parse(time)).join(' ');
      const { createTransport } = await import('nodemailer');
      const { rejected } = await createTransport({
        name: heloName ?? greetingName(hostname(), from),
        host: address,
        port,
        secure: security === 'tls',
        requireTLS: security === 'starttls',
        ignoreTLS: security === 'none',
        auth: user === undefined ? undefined : { user, pass: password },
        connectionTimeout: CONNECT_TIMEOUT_MS,
        greetingTimeout: TIMEOUT_MS,
        socketTimeout: TIMEOUT_MS,
      }).sendMail({
        from,
        to: recipients,
        subject: oneLine(`${station}: ${text}`).slice(0, 200),
        text: `${[text, advice, detail, stamp].filter(Boolean).join('\n\n')}\n`,
      });
      // A real notice is not tried again for one bad address, since all the others would get it again each time.
      if (notice.type === 'test' && rejected.length > 0)
        throw Object.assign(new Error('The others were accepted.'), { code: 'EENVELOPE', rejected });
    },
  };
}

/** The address often holds a secret, so only its host is ever shown. */
export function webhookChannel(address: string, number: number): Channel {
  const url = new URL(address);
  const login = url.username && Buffer.from(decodeURIComponent(`${url.username}:${url.password}`)).toString('base64');
  [url.username, url.password] = ['', ''];
  const client = new WebClient({
    timeoutMs: TIMEOUT_MS,
    maxBytes: 1e6,
    userAgent: `Capstan/${VERSION}`,
    mayContact: ({ origin }) => origin === url.origin,
  });
  return {
    name: `webhook ${number} (${url.host})`,
    close: () => client.close(),
    send: async ({ topics, toldAs, ...notice }) =>
      void (await client.request(url, { json: notice, headers: login ? { authorization: `Basic ${login}` } : {} })),
  };
}

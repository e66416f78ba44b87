/** Syslog, e-mail and webhooks. */
import { hostname } from 'node:os';
import { domainToASCII } from 'node:url';
import type { Clock } from '../core/clock.js';
import type { MonitorConfig } from '../core/config/monitor.js';
import { CONNECT_TIMEOUT_MS } from '../core/links/handshake.js';
import { connectTcp } from '../core/links/tcp.js';
import { connectUdp } from '../core/links/udp.js';
import { VERSION } from '../core/version.js';
import { WebClient } from '../core/web-client.js';
import type { Channel, Notice } from './notice.js';

const TIMEOUT_MS = 15_000;
const LOCAL0 = 16;
const SEVERITIES = { error: 3, warning: 4, info: 5 };
const PRIVATE_DOMAIN = /\.(local|localdomain|localhost|lan|home|home\.arpa|internal)$/;

const oneLine = (text: string) => text.replace(/\p{Cc}+/gu, ' ');

/** RFC 5424, one message to a datagram or to a line. */
export function syslogChannel(clock: Clock, settings: NonNullable<MonitorConfig['syslog']>): Channel {
  let problem = 'it is not connected yet';
  const connect = settings.transport === 'tcp' ? connectTcp : connectUdp;
  const link = connect(clock, settings, {
    data: () => undefined,
    state: (why) => (problem = why ?? 'it takes no more data'),
  });
  return {
    name: 'syslog',
    close: () => link.close(),
    send({ level, time, type, station, text }) {
      const line = `<${8 * LOCAL0 + SEVERITIES[level]}>1 ${time} ${hostname()} capstan ${process.pid} ${type} - \uFEFF${oneLine(`${station}: ${text}`)}\n`;
      return link.send(Buffer.from(line)) ? Promise.resolve() : Promise.reject(new Error(problem));
    },
  };
}

/** Relays refuse a greeting with a name that is not a full one, such as Nodemailer's own choice of [127.0.0.1]. */
export function greetingName(host: string, sender: string): string {
  const isFull = (name: string) => /^([a-z\d-]+\.)+[a-z][a-z\d-]*$/.test(name) && !PRIVATE_DOMAIN.test(name);
  return [host, sender.split('@')[1] ?? ''].map((name) => domainToASCII(name)).find(isFull) ?? 'capstan.local';
}

export function emailChannel({
  address,
  port,
  security,
  user,
  password,
  heloName,
  from,
  to,
}: NonNullable<MonitorConfig['email']>): Channel {
  return {
    name: 'e-mail',
    async send({ station, text, detail, time }: Notice) {
      const { createTransport } = await import('nodemailer');
      await createTransport({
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
        to,
        subject: oneLine(`${station}: ${text}`).slice(0, 200),
        text: `${text}\n\n${detail}\n\n${time}\n`,
      });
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
    send: async (notice) =>
      void (await client.request(url, { json: notice, headers: login ? { authorization: `Basic ${login}` } : {} })),
  };
}

/** A real Prosody on loopback in the place of NWWS-OI, with a publisher that writes products as NWS's ingest does. */
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { background, eventually, freePort, write } from './processes.js';
import { tempFolder } from './station.js';

export const LOGIN = { user: 'wwno', password: 'wire password 1' };
const DOMAIN = 'localhost';
const ROOM = `nwws@conference.${DOMAIN}`;

/** With a sequence number and headings before it, and every line break doubled. */
export const onTheWire = (text, awipsId = 'CAPLIX') =>
  `\n123\nXOUS54 KWBC 201830\n${awipsId}\n${text}\n`.replaceAll('\n', '\n\n');

export const productXml = (id, text, awipsId) =>
  `<x xmlns="nwws-oi" cccc="KWBC" ttaaii="XOUS54" issue="2026-12-20T18:30:00Z" awipsid="${awipsId}" id="${id}"><![CDATA[${onTheWire(text, awipsId)}]]></x>`;

/** Speaks XMPP by hand, so that it shares no mistake with the library under test. */
async function occupant(port, nickname) {
  const socket = await eventually(async () => {
    const attempt = connect(port, '127.0.0.1');
    return once(attempt, 'connect').then(
      () => attempt,
      () => undefined,
    );
  });
  let heard = '';
  socket.setNoDelay().on('error', () => undefined);
  socket.on('data', (chunk) => (heard += chunk));
  const ask = async (text, answer) => {
    heard = '';
    socket.write(text);
    while (!heard.includes(answer)) await once(socket, 'data');
  };
  const open = `<stream:stream xmlns="jabber:client" xmlns:stream="http://etherx.jabber.org/streams" to="${DOMAIN}" version="1.0">`;
  const plain = Buffer.from('\0ingest\0ingest').toString('base64');
  await ask(open, '</stream:features>');
  await ask(`<auth xmlns="urn:ietf:params:xml:ns:xmpp-sasl" mechanism="PLAIN">${plain}</auth>`, '<success');
  await ask(open, '</stream:features>');
  await ask('<iq type="set" id="bind"><bind xmlns="urn:ietf:params:xml:ns:xmpp-bind"/></iq>', '</iq>');
  await ask(`<presence to="${ROOM}/${nickname}"><x xmlns="http://jabber.org/protocol/muc"/></presence>`, '<subject');

  const stations = new Set();
  socket.on('data', (chunk) => {
    for (const [tag, name] of String(chunk).matchAll(new RegExp(`<presence [^>]*/(${LOGIN.user}-\\w+)'[^>]*>`, 'g')))
      stations[tag.includes('unavailable') ? 'delete' : 'add'](name);
  });
  return { socket, ask, stations };
}

/** With `tls`, it offers STARTTLS with a certificate of its own, which is at `certificate`. */
export async function prosody(t, { tls = false } = {}) {
  const folder = tempFolder();
  const port = await freePort();
  const [certificate, key] = ['cert.pem', 'key.pem'].map((name) => join(folder, name));
  if (tls) {
    const subject = ['-subj', `/CN=${DOMAIN}`, '-addext', `subjectAltName=DNS:${DOMAIN}`];
    const request = 'req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:prime256v1'.split(' ');
    execFileSync('openssl', [...request, ...subject, '-keyout', key, '-out', certificate], { stdio: 'ignore' });
  }
  const accounts = join(folder, DOMAIN, 'accounts');
  mkdirSync(accounts, { recursive: true });
  const setPassword = (user, password) => write(accounts, `${user}.dat`, `return { password = "${password}" };`);
  setPassword('ingest', 'ingest');
  setPassword(LOGIN.user, LOGIN.password);
  const config = write(
    folder,
    'prosody.cfg.lua',
    `run_as_root = true
data_path = "${folder}"
certificates = "${folder}"
log = { info = "*console" }
interfaces = { "127.0.0.1" }
c2s_ports = { ${port} }
modules_enabled = { "saslauth", "ping", "smacks"${tls ? ', "tls"' : ''} }
modules_disabled = { "s2s", "s2s_auth_certs", "offline" }
c2s_require_encryption = false
allow_unencrypted_plain_auth = true
authentication = "internal_plain"
network_settings = { nagle = false }
${tls ? `ssl = { certificate = "${certificate}", key = "${key}" }` : ''}
VirtualHost "${DOMAIN}"
Component "conference.${DOMAIN}" "muc"
muc_room_locking = false
muc_tombstones = false
`,
  );

  let child, ingest;
  const server = {
    port,
    certificate,
    setPassword,
    /** It never has the default servers, so that no test can reach NWS. */
    source: {
      type: 'nwws',
      ...LOGIN,
      servers: [`127.0.0.1:${port}`],
      domain: DOMAIN,
      room: ROOM.replace('nwws', 'NWWS'),
    },
    sequence: 0,
    async start() {
      child = background(t, 'prosody', ['--config', config, '-F']);
      ingest = await occupant(port, 'nwws-oi');
      t.teardown(() => ingest.socket.destroy());
    },
    stop: (signal = 'SIGTERM') => (child.kill(signal), child.ended),
    /** Settles once the room has passed it on. */
    publish(text = 'A river gauge.', { id = `100.${++server.sequence}`, to = ROOM, type = 'groupchat' } = {}) {
      const product = productXml(id, text, text.startsWith('<') ? 'CAPLIX' : 'RR3LIX');
      const stanza = `<message to="${to}" type="${type}"><body>KWBC issues a product</body>${product}</message>`;
      return to === ROOM ? ingest.ask(stanza, '</message>') : ingest.socket.write(stanza);
    },
    /** Waits for a station to join, and gives its address in the room. */
    joined: async () => `${ROOM}/${await eventually(() => [...ingest.stations].at(-1))}`,
    async kick() {
      const item = `<item nick="${(await server.joined()).split('/')[1]}" role="none"/>`;
      const query = `<query xmlns="http://jabber.org/protocol/muc#admin">${item}</query>`;
      await ingest.ask(`<iq type="set" id="kick" to="${ROOM}">${query}</iq>`, "'kick'");
    },
  };
  await server.start();
  return server;
}

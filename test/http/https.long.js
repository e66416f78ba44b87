import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { generate } from 'selfsigned';
import t from 'tap';
import { ask, cookieOf, QUIET_STATION, WEBSOCKET } from '../support/http-client.js';
import { PASSWORD, serve, write } from '../support/processes.js';
import { tempFolder } from '../support/station.js';

await t.test('the station makes its own certificate, and keeps it over a restart', async (t) => {
  const config = { ...QUIET_STATION, http: { https: {} } };
  const station = await serve(t, config, { logIn: false });
  const ca = readFileSync(join(station.folder, 'data', 'own-certificate.pem'));
  const body = { name: 'engineer', password: PASSWORD, code: await station.code() };
  const made = await ask(station.url, 'POST /api/first-account', { ca, body });
  t.match(made.headers['set-cookie'][0], /^__Host-.*; Secure/);
  t.match(made.certificate.subjectaltname, 'DNS:capstan.local');
  const headers = { ...cookieOf(made), origin: station.url };
  const live = await ask(station.url, 'GET /api/status', { ca, headers: { ...headers, ...WEBSOCKET } });
  t.equal(live.status, 101);
  live.socket.destroy();

  await station.stop();
  const again = await serve(t, config, { folder: station.folder, logIn: false });
  t.equal((await ask(again.url, 'GET /api/status', { ca, headers })).status, 200, 'and its sessions');
});

const supplied = (name) => generate([{ name: 'commonName', value: name }], { keyType: 'ec', algorithm: 'sha256' });

await t.test('a supplied certificate is the one served', async (t) => {
  const folder = tempFolder();
  const { cert, private: key } = await supplied('localhost');
  const https = { certificate: write(folder, 'cert.pem', cert), key: write(folder, 'key.pem', key) };
  const { url } = await serve(t, { ...QUIET_STATION, http: { https } }, { folder, logIn: false });
  const { certificate } = await ask(url, 'GET /api/session', { ca: cert, servername: 'localhost' });
  t.equal(certificate.fingerprint256, new X509Certificate(cert).fingerprint256);
});

await t.test('settings that would lock the engineer out are refused, and the dashboard stays', async (t) => {
  const station = await serve(t, QUIET_STATION);
  const [one, other] = [await supplied('one'), await supplied('other')];
  const certificate = write(station.folder, 'cert.pem', one.cert);
  for (const [http, key] of [
    [{ https: { certificate: 'missing.pem' } }, 'http.https'],
    [{ https: { certificate } }, 'http.https'],
    [{ https: { certificate, key: write(station.folder, 'key.pem', other.private) } }, 'http.https'],
    [{ host: '192.0.2.1' }, 'http.host'],
  ]) {
    t.match((await station.api('POST /config/check', { ...QUIET_STATION, http })).problems, [{ key }]);
    await t.rejects(station.api('PUT /config', { ...QUIET_STATION, http }), /400/);
    await t.rejects(station.api('POST /backup', { capstanBackup: 1, document: { ...QUIET_STATION, http } }), /400/);
  }
  t.notOk((await station.api('GET /config')).http);
});

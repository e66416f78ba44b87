import { once } from 'node:events';
import t from 'tap';
import { admits } from '#server/http/login/networks.js';
import { ask, QUIET_STATION, WEBSOCKET } from '../support/http-client.js';
import { serve } from '../support/processes.js';

const [STUDIO, OFFICE] = ['127.0.5.20', '127.0.6.20'];
const station = await serve(t, QUIET_STATION);
const from = (localAddress, line, body, headers, { url, cookie } = station) =>
  ask(url, line, { localAddress, body, headers: { cookie, ...headers } });
const allowing = (allow) => ({ ...QUIET_STATION, http: { allow, publicFeed: true, publicReceiver: true } });

await t.test('a saved list shuts out other networks at once, and closes their WebSockets', async (t) => {
  const { socket } = await from(OFFICE, 'GET /api/status', undefined, WEBSOCKET);
  const closed = once(socket, 'close');
  t.equal((await from(STUDIO, 'PUT /api/config', allowing('127.0.5.0/24'))).status, 200);
  await closed;
  for (const line of ['GET /', 'GET /settings', 'GET /api/metrics', 'GET /api/receiver', 'POST /api/session']) {
    t.match(await from(OFFICE, line), { status: 403, text: `Your address, ${OFFICE}` }, line);
    t.not((await from(STUDIO, line)).status, 403);
  }
  t.equal((await from(OFFICE, 'GET /api/status', undefined, WEBSOCKET)).status, 403);
});

await t.test('the watchdog, the website, the inbox and the unit itself are let by', async (t) => {
  t.match((await from(OFFICE, 'GET /api/health')).text, 'flowing');
  for (const line of ['GET /api/feed.atom', 'GET /api/feed.json', 'GET /api/feed-banner.js'])
    t.equal((await from(OFFICE, line)).status, 200, line);
  t.match(await from(OFFICE, 'POST /api/inbox', '<alert/>'), { status: 401, text: 'token of a source' });
  t.equal((await from('127.0.0.1', 'GET /api/status')).status, 200);
});

await t.test('only a proxy on the unit is believed about whom it speaks for', async (t) => {
  const via = async (proxy, client) =>
    (await from(proxy, 'GET /api/status', undefined, { 'x-forwarded-for': client })).status;
  t.equal(await via('127.0.0.1', STUDIO), 200);
  t.equal(await via('127.0.0.1', `${STUDIO}, ${OFFICE}`), 403);
  t.equal(await via('127.0.0.1', 'unknown'), 403);
  t.equal(await via(OFFICE, STUDIO), 403);
});

await t.test('no way of saving locks out the one who saves', async (t) => {
  const officeOnly = allowing([OFFICE]);
  await station.api('PUT /config', officeOnly);
  await station.api('PUT /config', allowing([]));
  const { id } = (await station.api('GET /config/versions')).find(({ document }) => document.http?.allow[0] === OFFICE);
  const problems = [{ key: 'http.allow', message: `Add your own address, ${STUDIO}` }];
  t.match((await from(STUDIO, 'POST /api/config/check', officeOnly)).json, { problems });
  for (const [line, body] of [
    ['PUT /api/config', officeOnly],
    ['POST /api/backup', { capstanBackup: 1, document: officeOnly }],
    [`POST /api/config/versions/${id}`],
  ])
    t.match(await from(STUDIO, line, body), { status: 400, json: { problems } }, line);
  t.equal((await from(STUDIO, 'GET /api/status')).status, 200);
  t.match(await from(STUDIO, 'PUT /api/config', allowing(['studio'])), { status: 400, text: 'not an address' });
});

await t.test('a head-end has the same list', async (t) => {
  const headend = await serve(t, { http: { allow: [STUDIO] } }, { command: 'headend' });
  const statusFrom = async (address) => (await from(address, 'GET /api/status', undefined, {}, headend)).status;
  t.same([await statusFrom(STUDIO), await statusFrom(OFFICE)], [200, 403]);
  const save = async (allow) => (await from(STUDIO, 'PUT /api/config', { http: { allow } }, {}, headend)).status;
  t.same([await save([OFFICE]), await save([STUDIO, OFFICE]), await statusFrom(OFFICE)], [400, 200, 200]);
});

await t.test('IPv6 networks are told apart', async (t) => {
  const admitted = ['2001:db8:1::7', '2001:db8:2::7', '::1'].map((address) => admits(['2001:db8:1::/48'], address));
  t.same(admitted, [true, false, true]);
});

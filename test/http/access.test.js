import { once } from 'node:events';
import t from 'tap';
import { addUser, ask, QUIET_STATION, WEBSOCKET } from '../support/http-client.js';
import { serve } from '../support/processes.js';

const ROLES = ['viewer', 'operator', 'administrator'];
const PUBLIC = [
  'GET /api/feed-banner.js',
  'GET /api/feed.atom',
  'GET /api/feed.json',
  'GET /api/health',
  'GET /api/openapi.json',
  'GET /api/session',
  'POST /api/first-account',
  'POST /api/inbox',
  'POST /api/password-check',
  'POST /api/password-reset',
  'POST /api/password-suggestion',
  'POST /api/session',
];
/** Written out here, so that a route that is declared with too low a role fails. */
const ADMINISTRATORS_ONLY = /^\/api\/(config|backup|accounts|users|tokens|audit|support-bundle|sources|contour)\b/;
const SOCKETS = ['GET /api/status', 'GET /api/receiver'];

const station = await serve(t, { ...QUIET_STATION, http: { hostNames: ['eas.station.example'] } });
const { url, cookie } = station;
const { port } = new URL(url);
const statusOf = async (line, headers, body) => {
  const { status, socket } = await ask(url, line, { headers, body });
  socket?.destroy();
  return status;
};
const { paths } = (await ask(url, 'GET /api/openapi.json')).json;
const routes = Object.entries(paths).flatMap(([path, methods]) =>
  Object.entries(methods).map(([method, { 'x-access': access }]) => ({
    path,
    access,
    line: `${method.toUpperCase()} ${path.replace(/\{\w+\}/g, 'x')}`,
    // Not JSON, so an answer of 400 would show that the body had been read before the login.
    body: method === 'get' ? undefined : '{ not json',
  })),
);
const guarded = routes.filter(({ line }) => !PUBLIC.includes(line));

await t.test('every route off the public list refuses a visitor, before it looks at the request', async (t) => {
  t.ok(guarded.length > 40, 'the document lists the routes');
  t.same(routes.flatMap(({ line, access }) => (access === 'public' ? line : [])).sort(), PUBLIC);
  for (const { line, body } of guarded)
    for (const headers of [{}, { cookie: 'capstan_session=made-up' }, { authorization: 'Bearer capstan_made-up' }])
      t.equal(await statusOf(line, headers, body), 401, line);
  for (const line of SOCKETS) t.equal(await statusOf(line, WEBSOCKET), 401, `${line} as a WebSocket`);
  t.equal(await statusOf('HEAD /api/backup'), 401);
  t.equal(await statusOf('GET /%61pi/backup'), 401, 'however the path is spelt');
  t.equal(await statusOf('POST /api/inbox', { cookie }, '<alert/>'), 401, 'the inbox takes only a source’s token');
});

await t.test('every route refuses too low a role, by session and by token', async (t) => {
  for (const { line, path, access } of guarded) {
    if (ADMINISTRATORS_ONLY.test(path)) t.equal(access, 'administrator', line);
    else if (!/^GET |\/api\/session/.test(line)) t.ok(ROLES.indexOf(access) > 0, `${line} is not for a viewer`);
  }
  for (const role of ['viewer', 'operator']) {
    const { token } = await station.api('POST /tokens', { name: role, role });
    for (const headers of [await addUser(station, role, role), { authorization: `Bearer ${token}` }])
      for (const { line, access, body } of guarded) {
        const tooLow = ROLES.indexOf(access) > ROLES.indexOf(role);
        const status = await statusOf(line, headers, body);
        if (tooLow) t.equal(status, 403, `${role}: ${line}`);
        else t.ok([200, 400, 404].includes(status), `${role} may ${line}: ${status}`);
      }
  }
});

await t.test('a page on another site can neither act nor listen', async (t) => {
  for (const origin of ['http://other.example', 'http://127.0.0.1:1', 'null']) {
    t.equal(await statusOf('POST /api/acknowledge', { cookie, origin }), 403, origin);
    t.equal(await statusOf('POST /api/session', { origin }, { name: 'a', password: 'b' }), 403);
    for (const line of SOCKETS) t.equal(await statusOf(line, { ...WEBSOCKET, cookie, origin }), 403);
  }
  t.equal(await statusOf('POST /api/acknowledge', { cookie, 'sec-fetch-site': 'same-site' }), 403);
  t.equal(await statusOf('POST /api/acknowledge', { cookie, origin: url }), 200);
  t.equal(await statusOf('GET /api/status', { ...WEBSOCKET, cookie, origin: url }), 101);

  const { headers } = await ask(url, 'GET /', { headers: { origin: 'http://other.example' } });
  t.match(headers['content-security-policy'], /default-src 'self'.*frame-ancestors 'none'/);
  t.notOk(headers['access-control-allow-origin']);
});

await t.test('a name that is not the station’s is refused, even on the bench that needs no login', async (t) => {
  const bench = await serve(t);
  t.match(bench.url, 'http://127.0.0.1:');
  t.equal((await ask(bench.url, 'GET /api/status')).status, 200);
  const rebound = { cookie, host: `other.example:${port}`, origin: `http://other.example:${port}` };
  for (const base of [url, bench.url]) {
    for (const line of ['GET /', 'GET /api/config', 'POST /api/bench/sample'])
      t.match(await ask(base, line, { headers: rebound }), { status: 403, text: 'http.hostNames' }, line);
    t.equal((await ask(base, 'GET /api/status', { headers: { ...rebound, ...WEBSOCKET } })).status, 403);
  }
  for (const name of ['localhost', 'capstan.local', 'EAS.station.example'])
    t.equal(await statusOf('GET /api/status', { cookie, host: `${name}:${port}` }), 200, name);
});

await t.test('an open WebSocket ends with the login that it came by', async (t) => {
  const headers = await addUser(station, 'leaver', 'viewer');
  const { status, socket } = await ask(url, 'GET /api/status', { headers: { ...headers, ...WEBSOCKET } });
  t.equal(status, 101);
  const closed = once(socket, 'close');
  await station.api('DELETE /users/leaver');
  await t.resolves(closed);
});

await t.test('a public receiver opens that page’s routes and no other', async (t) => {
  await station.api('PUT /config', { ...QUIET_STATION, http: { publicReceiver: true } });
  for (const { line, body } of guarded)
    t.equal(
      await statusOf(line, {}, body),
      ['GET /api/receiver', 'GET /api/receiver/places'].includes(line) ? 200 : 401,
      line,
    );
});

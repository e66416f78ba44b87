import t from 'tap';
import { readDocument } from '#server/protocol/cap/document.js';
import { cap, info, minutes, shared, vtec } from '../support/alerts.js';
import { webServer } from '../support/eas.js';
import { eventually, serve } from '../support/processes.js';
import { textOf } from '../support/servers.js';
import { WWNO } from '../support/station.js';

const QUIET = { ...WWNO, receiver: { tuner: { type: 'none' } } };
const token = 'sixteen-characters';
const base = { ...QUIET, sources: [{ type: 'http', token }], policy: { events: { CEM: 'hold' } } };
const sent = Date.now() - minutes(2);
const station = await serve(t, base);
const configure = (http) => station.api('PUT /config', { ...base, http });
const post = (options) =>
  station.request('POST /api/inbox', cap({ sent, ...options }), { authorization: `Bearer ${token}` });
const get = (name, headers, { url } = station) => fetch(`${url}/api/${name}`, { headers });
const listed = async (from) => (await (await get('feed.json', {}, from)).json()).alerts;
const inAtom = async () =>
  [...readDocument(Buffer.from(await (await get('feed.atom')).text()))].map(({ alert }) => alert);

await t.test('it is off until asked for, and then anyone may read and cache it', async (t) => {
  const names = ['feed.json', 'feed.atom', 'feed-banner.js'];
  for (const name of names) t.equal((await get(name)).status, 404);
  await configure({ publicFeed: true });
  for (const name of names) {
    const { status, headers } = await get(name, { origin: 'https://www.example.org' });
    t.match(
      [status, headers.get('access-control-allow-origin'), headers.get('cache-control')],
      [200, '*', /^public, max-age/],
    );
    t.equal((await get(name, { 'if-none-match': `"other", W/${headers.get('etag')}` })).status, 304);
  }
  const etag = (await get('feed.json')).headers.get('etag');
  await post({ code: 'TOA' });
  t.equal((await get('feed.json', { 'if-none-match': etag })).status, 200);
});

await t.test('it lists the most dangerous first, with nothing held, canceled or only a test', async (t) => {
  const end = { end: '000000T0000Z' };
  const description = 'Año &lt;b&gt; ]]&gt; &amp; more.';
  await post({ id: 'tor', codes: ['022071', '022051'], vtec: vtec('NEW', end), description });
  await post({ id: 'two', sender: 'parish', infos: [info({ sent, code: 'CEM' }), info({ sent, code: 'FFA' })] });
  await post({ code: 'RMT', sender: 'state' });
  const events = async () => (await listed()).map(({ event }) => event);
  t.same([(await events())[0], (await events()).sort()], ['TOR', ['FFA', 'TOA', 'TOR']]);
  t.match((await listed())[0].description, 'Año <b> ]]> & more.');
  const alerts = await inAtom();
  t.equal(alerts[0].infos[0].description, 'Año <b> ]]> & more.');
  t.same(alerts.flatMap(({ infos }) => infos.map(({ eventCode }) => eventCode)).sort(), ['FFA', 'TOA', 'TOR']);

  const cancel = { type: 'Cancel', references: ['tor'], vtec: vtec('CAN', end), sent: sent + minutes(1) };
  await post({ ...cancel, codes: ['022051'] });
  t.same((await listed())[0].situations[0].areas, [{ code: '022071', name: 'Orleans, LA' }]);
  t.same((await inAtom())[0].infos[0].areas[0].sameCodes, ['022071']);
  await post({ ...cancel, codes: ['022071'] });
  await configure({ publicFeed: true, publicFeedTests: true });
  t.same((await events()).sort(), ['FFA', 'RMT', 'TOA']);
});

await t.test('an upload follows each change, names each failure, and mends', async (t) => {
  const stored = new Map();
  let trouble = 401;
  const url = await webServer(t, async (request, response) => {
    const body = await textOf(request);
    if (request.headers.authorization !== `Basic ${btoa('wwno:s3cret word')}`) return response.writeHead(400).end();
    if (trouble === 'hang') return;
    if (trouble) return response.writeHead(trouble).end('{"title":"bad password s3cret word"}');
    if (request.method === 'PUT') stored.set(request.url, body);
    response.end(request.method === 'GET' ? stored.get(request.url) : '');
  });
  const upload = { url: `${url}/alerts`, user: 'wwno', password: 's3cret word', timeoutSeconds: 2 };
  await configure({ publicFeedUpload: upload });
  t.match(await station.fault('public-feed-upload'), {
    summary: /feed\.json .* 401: bad password \*\*\*/,
    advice: /login/,
  });
  trouble = 200;
  await station.when(({ faults }) => faults.some(({ summary }) => /took the file, but it gives back/.test(summary)));
  trouble = 'hang';
  t.equal((await post({ id: 'flood', code: 'FFW' })).ok, true);
  trouble = undefined;
  await station.cleared('public-feed-upload');
  t.same([...stored.keys()].sort(), ['/alerts/feed-banner.js', '/alerts/feed.atom', '/alerts/feed.json']);
  await post({ id: 'storm', code: 'SVR' });
  await eventually(
    () => /storm/.test(stored.get('/alerts/feed.atom')) && /"SVR"/.test(stored.get('/alerts/feed.json')),
  );
  t.equal((await get('feed.json')).status, 404, 'the box itself need not serve it');

  await configure({ publicFeedUpload: { ...upload, everyMinutes: 0.01 } });
  for (let round = 0; round < 2; round++) await (stored.clear(), eventually(() => stored.size === 3));
  t.notMatch(JSON.stringify([await station.api('GET /config'), station.child.output]), 's3cret');
  await station.stop();
});

t.test(
  'through Helene and a restart it is right, and another station can take its alerts from it',
  shared.needed,
  async (t) => {
    const day = shared.read('days/nws-active-2024-09-28-helene.json');
    const url = await webServer(t, (request, response) =>
      response.end(/active/.test(request.url) ? day : '{"features":[]}'),
    );
    const config = {
      ...JSON.parse(shared.read('days/station-helene.json')),
      receiver: QUIET.receiver,
      // On the bench, what comes under another clock is a replay, and is not published.
      outputs: [{ type: 'dac', device: 'null' }],
      http: { publicFeed: true },
    };
    const at = (time) => ({ args: ['--now', time], logIn: false });
    const fifteen = (from) => eventually(async () => (await listed(from)).length === 15 && listed(from));
    const first = await serve(t, { ...config, sources: [{ type: 'nws', url }] }, at('2024-09-28T08:12:00Z'));
    const alerts = await fifteen(first);
    t.same(
      alerts.map(({ name }) => name === 'Flash Flood Emergency'),
      alerts.map((_, i) => i < 5),
    );

    const sources = [{ type: 'feed', url: `${first.url}/api/feed.atom`, pollSeconds: 0.5 }];
    const reader = await serve(t, { ...config, sources }, at('2024-09-28T08:12:00Z'));
    const withoutIds = (list) =>
      list
        .map((alert) => JSON.stringify({ ...alert, id: 0 }))
        .sort()
        .map((text) => JSON.parse(text));
    t.same(withoutIds(await fifteen(reader)), withoutIds(alerts));
    await Promise.all([reader.stop(), first.stop('SIGKILL')]);

    const again = await serve(t, config, { folder: first.folder, ...at('2024-09-28T08:13:00Z') });
    t.same(await listed(again), alerts);
    await again.stop();
    const later = alerts.map(({ expires }) => expires).sort()[7];
    const left = await listed(await serve(t, config, { folder: first.folder, ...at(later) }));
    const idsOf = (list) => list.map(({ id }) => id).sort();
    t.same(idsOf(left), idsOf(alerts.filter(({ expires }) => expires > later)));
  },
);

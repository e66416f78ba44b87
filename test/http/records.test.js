import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import t from 'tap';
import { cap } from '../support/alerts.js';
import { addUser, ask, QUIET_STATION } from '../support/http-client.js';
import { freePort, PASSWORD, serve } from '../support/processes.js';

const TOKEN = 'inbox-token-that-is-secret';
const SECRETS = [TOKEN, 'pin-that-is-secret', 'key-that-is-secret', 'word-that-is-secret', PASSWORD];
const dead = `127.0.0.1:${await freePort()}`;
const sources = [
  { type: 'http', token: TOKEN },
  { type: 'ipaws', url: `http://${dead}/rest`, pin: SECRETS[1], pollSeconds: 0.2 },
  { type: 'feed', url: `http://user:${SECRETS[3]}@${dead}/feed?key=${SECRETS[2]}`, pollSeconds: 0.2 },
];
const station = await serve(t, { ...QUIET_STATION, sources }, { env: { NO_PROXY: '127.0.0.1' } });
const post = (document) => station.request('POST /api/inbox', document, { authorization: `Bearer ${TOKEN}` });
const textOf = async (path) => (await station.request(`GET /api${path}`)).text();

await t.test('text from an alert is no formula in CSV, and its original is no page', async (t) => {
  const document = cap({ sent: Date.now(), id: '=1+1', sender: '@SUM(1)', code: null, event: '+2*3, "quoted"' });
  t.equal((await post(document)).status, 200);
  const csv = await textOf('/alerts.csv');
  for (const cell of [`,'=1+1,`, `,'@SUM(1),`, `,"'+2*3, ""quoted""",`]) t.match(csv, cell);

  const [{ id }] = await station.api('GET /alerts');
  const original = await station.request(`GET /api/alerts/${id}/original`);
  t.equal(await original.text(), document);
  t.match(original.headers.get('content-disposition'), /^attachment/);
  t.equal(original.headers.get('x-content-type-options'), 'nosniff');

  const [{ start }] = await station.api('GET /compliance');
  await station.api(`PUT /compliance/week/${start}`, { note: '-1+2' });
  t.match(await textOf('/compliance.csv'), ",'-1+2\r\n");
});

await t.test('history is searched, filtered and paged', async (t) => {
  await post(cap({ sent: Date.now(), code: 'SVR', codes: ['039063'] }));
  t.equal((await post('<alert>cut short')).status, 400);
  t.match(await station.api('GET /alerts?search=thunderstorm%20hancock'), { length: 1, 0: { air: false } });
  t.match(await station.api('GET /alerts?filter=refused'), { length: 1, 0: { why: 'unreadable' } });
  const [newest, next] = await station.api('GET /alerts');
  t.same(await station.api(`GET /alerts?limit=1&before=${newest.id}`), [next]);
  for (const path of ['/alerts/999', '/alerts/999/map']) await t.rejects(station.api(`GET ${path}`), /404/);
});

await t.test('neither the support bundle nor anything that a viewer sees holds a secret', async (t) => {
  await station.when((status) => status.sources.slice(1).every(({ light }) => light === 'red'));
  const bundle = await textOf('/support-bundle');
  t.match(JSON.parse(bundle), { configuration: { station: { callSign: 'WWNO' } }, log: Array, diagnostics: Array });
  const shown = { bundle, status: await textOf('/status'), log: await textOf('/log') };
  for (const [name, text] of Object.entries(shown))
    for (const secret of SECRETS) t.notOk(text.includes(secret), `${name}: ${secret}`);
});

await t.test('a source is tried with the password in its address, and what it brings does not air', async (t) => {
  const feed = createServer((request, response) => {
    response.statusCode = request.headers.authorization === `Basic ${btoa('user:p@ss')}` ? 200 : 401;
    response.end(cap({ sent: Date.now(), id: 'on-trial' }));
  }).listen(0, '127.0.0.1');
  t.teardown(() => feed.close());
  await once(feed, 'listening');
  const trial = (login) =>
    station.api('POST /sources/try', { type: 'feed', url: `http://${login}@127.0.0.1:${feed.address().port}/` });
  t.match(await trial('user:p%40ss'), { light: 'green' });
  t.match(await trial('user:wrong'), { lastError: { text: /401/ } });
  t.same(await station.api('GET /alerts?search=on-trial'), []);
});

await t.test('a hidden secret survives a save and a roll-back', async (t) => {
  const saved = () => JSON.parse(readFileSync(join(station.folder, 'station.json'), 'utf8'));
  const document = await station.api('GET /config');
  t.notMatch(JSON.stringify(document), TOKEN);
  await station.api('PUT /config', { ...document, air: { repeatLimit: 3 } });
  t.match(saved(), { sources, air: { repeatLimit: 3 } });
  await t.rejects(station.api('PUT /config', { ...document, air: { repeatLimit: -1 } }), /air.repeatLimit/);
  await station.api('PUT /config', QUIET_STATION);
  t.equal((await post(cap())).status, 401);
  t.notMatch(await textOf('/config/versions'), TOKEN);
  const [, earlier] = await station.api('GET /config/versions');
  await station.api(`POST /config/versions/${earlier.id}`);
  t.match(saved(), { sources, air: { repeatLimit: 3 } });
});

await t.test('a backup puts the configuration, its secrets and its contour on a spare unit', async (t) => {
  const ring = [
    [-90.1, 29.9],
    [-89.9, 29.9],
    [-89.9, 30.1],
    [-90.1, 29.9],
  ];
  // As large as a surveyed contour can be, which is more than any other JSON request may be.
  const contour = JSON.stringify({ type: 'Polygon', coordinates: [ring] }) + ' '.repeat(1.5e6);
  const { file, sameCodes } = await station.api('POST /contour/file', contour);
  t.ok(sameCodes.includes('022071'));
  await station.api('PUT /config', { ...QUIET_STATION, sources: [sources[0]], coverage: { contour: { file } } });
  const backup = await station.api('GET /backup');

  const spare = await serve(t, { receiver: QUIET_STATION.receiver });
  await t.rejects(spare.api('POST /backup', { document: {} }), /not a Capstan backup/);
  await spare.api('POST /backup', backup);
  t.ok(JSON.stringify(await spare.api('GET /backup')) === JSON.stringify(backup), 'nothing is lost');
  const answer = await spare.request('POST /api/inbox', cap({ sent: Date.now() }), {
    authorization: `Bearer ${TOKEN}`,
  });
  t.match(await answer.json(), [{ air: true }]);
});

await t.test('nothing is originated without a preview and its word, from the same user, once', async (t) => {
  const draft = { event: 'CEM', description: 'A water main has broken.', durationMinutes: 30 };
  const { id, confirmation, airSeconds } = await station.api('POST /originate/preview', draft);
  t.equal(confirmation, 'WWNO');
  t.ok(airSeconds > 0);
  await t.rejects(station.api('POST /originate/preview', { ...draft, event: 'EAN' }), /400/);
  await t.rejects(station.api('POST /originate', { id, confirmation: 'yes' }), /Type WWNO/);
  const headers = await addUser(station, 'other', 'operator');
  t.equal((await ask(station.url, 'POST /api/originate', { headers, body: { id, confirmation } })).status, 409);
  t.same(await station.api('GET /alerts?search=CEM'), []);
  t.match(await station.api('POST /originate', { id, confirmation }), [{ air: true }]);
  await t.rejects(station.api('POST /originate', { id, confirmation }), /409/);
});

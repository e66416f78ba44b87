import t from 'tap';
import { cap, minutes } from '../support/alerts.js';
import { webServer } from '../support/eas.js';
import { nwsServer } from '../support/nws.js';
import { eventually, serve } from '../support/processes.js';
import { WWNO } from '../support/station.js';

const FAULT = 'source:nws:cancellations';
const QUIET = { ...WWNO, receiver: { tuner: { type: 'none' } } };
const configFor = ({ url }, settings) => ({ ...QUIET, sources: [{ type: 'nws', url, pollSeconds: 0.1, ...settings }] });
const isArchive = ({ pathname }) => pathname === '/alerts';
/** Waits until this many warnings are in force. */
const warnings = (station, count) =>
  station.when(({ active }) => active.items.filter(({ state }) => state === 'active').length === count);

for (const format of ['geojson', 'cap']) {
  t.test(`as ${format}, a canceled tornado warning leaves the air, also after an outage or a restart`, async (t) => {
    const nws = await nwsServer(t);
    const config = configFor(nws, { format });
    const ids = ['a', 'b', 'c', 'd', 'e'];
    ids.forEach((id) => nws.issue(id));
    const station = await serve(t, config);
    await warnings(station, 5);
    await station.when(({ onAir }) => onAir?.name === 'Tornado Warning');
    nws.cancel('a');
    t.same((await warnings(station, 4)).faults, []);

    nws.trouble = () => 503;
    await station.fault('source:nws');
    nws.cancel('b');
    nws.trouble = () => undefined;
    await warnings(station, 3);

    await station.stop();
    ids.slice(2).forEach((id) => nws.cancel(id));
    nws.aheadMs = minutes(30);
    const args = ['--now', new Date(Date.now() + nws.aheadMs).toISOString()];
    const again = await serve(t, config, { folder: station.folder, args });
    await warnings(again, 0);
    await again.when(({ onAir, queue }) => [onAir, ...queue.items].every((bulletin) => bulletin?.state !== 'active'));
    const rows = await again.api('GET /alerts');
    t.equal(
      new Set(rows.filter(({ why }) => ['cancel', 'withdrawn'].includes(why)).map(({ bulletinId }) => bulletinId)).size,
      5,
    );
    await eventually(() => Date.parse(nws.requests.findLast(isArchive).searchParams.get('start')) > Date.now());
  });
}

t.test('a failure to get cancellations is a fault, holds up no alert, and loses no cancellation', async (t) => {
  const nws = await nwsServer(t);
  let answer = 'hang';
  nws.trouble = (url) => isArchive(url) && answer;
  const station = await serve(t, configFor(nws, { timeoutSeconds: 300 }));
  await eventually(() => nws.requests.some(isArchive));
  nws.issue('a');
  await warnings(station, 1);
  t.equal(nws.requests.filter(isArchive).length, 1, 'the first request for cancellations still hangs');

  answer = 404;
  await station.api('PUT /config', configFor(nws));
  t.match(await station.fault(FAULT), { summary: /no cancellations from .*404/, advice: /airs until it expires/ });
  nws.cancel('a');
  nws.issue('b');
  const { sources, faults } = await warnings(station, 2);
  t.same([sources[0].light, faults.map(({ id }) => id)], ['yellow', [FAULT]]);

  answer = undefined;
  await warnings(station, 1);
  t.equal((await station.cleared(FAULT)).sources[0].light, 'green');
});

t.test('a PIN that the server quotes back is in no status, log or test of the source', async (t) => {
  const url = await webServer(t, (request, response) =>
    response.writeHead(403).end(JSON.stringify({ title: `bad request ${request.url}` })),
  );
  const source = { type: 'ipaws', url, pin: 's3cret pin', pollSeconds: 0.1 };
  const station = await serve(t, { ...QUIET, sources: [source] });
  await station.fault('source:ipaws');
  const tried = await station.api('POST /sources/try', { ...source, pin: 'an0ther s3cret' });
  const shown = [await station.status(), await station.api('GET /log'), tried].map((part) => JSON.stringify(part));
  for (const text of [...shown, station.child.output]) {
    t.match(text, 'pin=***');
    t.notMatch(text, 's3cret');
  }
});

t.test('a cancellation whose link fails is asked for again', async (t) => {
  const nws = await nwsServer(t);
  nws.issue('a');
  const station = await serve(t, configFor(nws, { format: 'cap' }));
  await warnings(station, 1);
  nws.trouble = ({ pathname }) => pathname.endsWith('-cancel.cap') && 500;
  nws.cancel('a');
  await station.fault(FAULT);
  nws.trouble = () => undefined;
  await warnings(station, 0);
});

t.test('a new source asks back to the oldest warning in force, and an unknown cancellation airs nothing', async (t) => {
  const nws = await nwsServer(t);
  const token = 'sixteen-characters';
  const station = await serve(t, { ...QUIET, sources: [{ type: 'http', token }] });
  const alert = cap({ id: 'a', sent: Date.now() - minutes(35) });
  await station.request('POST /api/inbox', alert, { authorization: `Bearer ${token}` });
  await warnings(station, 1);
  nws.cancel('a', Date.now() - minutes(30));
  nws.cancel('unknown');
  await station.api('PUT /config', configFor(nws));
  await warnings(station, 0);
  const rows = await station.api('GET /alerts');
  t.same([rows.length, new Set(rows.flatMap(({ bulletinId }) => bulletinId ?? [])).size], [3, 1]);
});

t.test('a failing source is not said to have cleared because the counties changed', async (t) => {
  const nws = await nwsServer(t);
  nws.trouble = () => 500;
  const station = await serve(t, configFor(nws));
  await station.fault('source:nws');
  await station.api('PUT /config', { ...configFor(nws), coverage: { sameCodes: ['022071'] } });
  t.notMatch(JSON.stringify(await station.api('GET /log')), /Cleared/);
  nws.trouble = () => undefined;
  await station.cleared('source:nws');
});

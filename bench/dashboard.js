/** The dashboard: its weight, a long history, and many pages open at once. */

import { loadavg } from 'node:os';
import { join } from 'node:path';
import { VirtualClock } from '#server/core/time/clock.js';
import { AirLog } from '#server/store/air-log.js';
import { Database } from '#server/store/database.js';
import { Store } from '#server/store/store.js';
import { cap, words } from '../test/support/alerts.js';
import { launch, open } from '../test/support/browser.js';
import { exciter } from '../test/support/exciter.js';
import { freePort, sendUdp, serve, sleep } from '../test/support/processes.js';
import { tempFolder, TestStation, WWNO } from '../test/support/station.js';

const DAY_MS = 86_400_000;
/** Of a national feed's messages, one in this many is for the station. Each of its events has three. */
const OURS_EVERY = 25;

/** A real event, sent and heard, whose records the long history's events copy. */
function modelEvent() {
  const station = new TestStation();
  station.send(cap({ description: words(1000) }));
  station.run(30);
  return station.station.manager.bulletins.open[0];
}

function fillHistory(folder, count) {
  const database = new Database(join(folder, 'data', 'capstan.db'), { set() {}, clear() {} });
  const store = new Store(database);
  const model = modelEvent();
  const clock = new VirtualClock(0);
  const airLog = new AirLog(database, clock, () => true);

  function saveEvent(id, revision, atMs) {
    const times = { arrivedMs: atMs, briefSentMs: atMs, briefHeardMs: atMs };
    store.saveBulletin({
      ...model,
      id,
      revision,
      times,
      state: 'ended',
      proof: 'verified',
      expiresMs: atMs + 2_700_000,
    });
    const message = { type: 'update', messageId: 1, digest: revision, text: model.text };
    const transmission = { bulletinId: id, revision, edition: 'full', ownCodes: ['022071'], message };
    const evidence = {
      bulletinId: id,
      heardMs: atMs,
      bench: false,
      text: model.text,
      groups: 'A920 9000 0003 F319\n'.repeat(600),
    };
    for (let repeat = 0; repeat < 5; repeat++) {
      clock.set(atMs + repeat * 60_000);
      airLog.started(transmission);
      airLog.finished(transmission);
      store.log({ atMs, level: 'info', text: 'Tornado Warning: sent in full', bulletinId: id });
    }
    airLog.heard(evidence, transmission);
    store.saveEvidence(evidence, revision);
    return { bulletinId: id, revision, decision: { air: true, why: 'update', reason: 'covers Orleans, LA (022071)' } };
  }

  for (let from = 0; from < count; from += 2000) {
    store.transaction(() => {
      for (let i = from; i < from + 2000; i++) {
        const atMs = Date.now() - DAY_MS - (count - i) * 60_000;
        const own = i / OURS_EVERY;
        const reason = `outside the station's coverage: it is for Hancock, OH (039063); Wood, OH (039173) and ${i % 40} more`;
        store.saveMessage({
          identifier: `urn:oid:2.49.0.1.840.0.eb7c54df4660c8e1f4ffa9aa2d21497c${i}`,
          sender: 'w-nws.webmaster@noaa.gov',
          signature: 'none',
          sentMs: atMs,
          receivedMs: atMs,
          source: 'nws',
          event: 'SVR',
          name: 'Severe Thunderstorm Warning',
          sameCodes: ['039063'],
          decision: { air: false, why: i % 50 === 1 ? 'policy' : 'outside-coverage', reason },
          text: words(1000),
          bytes: Buffer.from(`${i} ${words(5000)}`),
          ...(Number.isInteger(own) && saveEvent(1 + Math.floor(own / 3), model.revision + (own % 3), atMs)),
        });
      }
    });
  }
  database.close();
}

/** The middle one of five. */
async function timeOf(request) {
  const times = [];
  for (let i = 0; i < 5; i++) {
    const startMs = performance.now();
    await request();
    times.push(performance.now() - startMs);
  }
  return times.sort((a, b) => a - b)[2];
}

export async function run({ row, scope }) {
  const folder = tempFolder();
  fillHistory(folder, 100_000);
  const air = await exciter(scope, folder);
  const port = await freePort();
  const sources = [{ type: 'prss-udp', address: '127.0.0.1', port }];
  const station = await serve(
    scope,
    { ...WWNO, sources, outputs: air.outputs, receiver: { tuner: air.tuner } },
    { folder },
  );

  const day = new Date(Date.now() - 40 * DAY_MS).toISOString().slice(0, 10);
  const requests = {
    'the first page': '/history',
    'the last page': '/history?before=500',
    'one day': `/history?from=${day}&to=${day}`,
    'those that did not air': '/history?filter=not-aired',
    'a filter that matches nothing': '/history?filter=refused',
    'a search that matches nothing': '/history?search=volcano',
    'the same, in everything received': '/history?search=volcano&filter=all',
    'a proof sheet': '/events/700',
    'the first page of messages': '/alerts',
    'a search of messages that matches nothing': '/alerts?search=volcano',
  };
  for (const [label, path] of Object.entries(requests))
    row(`History of 100,000 alerts: ${label}`, await timeOf(() => station.api(`GET ${path}`)), 'ms', { most: 100 });
  row('  load average meanwhile', loadavg()[0], '');

  await sleep(10_000);
  row('No dashboard open: longest that the next group was late', (await station.status()).air.worstDelayMs, 'ms');

  // They get only the time that is left over, so that the figures show what serving them costs, and not drawing them.
  const browser = await launch(scope, 19);
  const first = await open(browser, station);
  await first.getByRole('img', { name: 'Map of the counties' }).waitFor();
  const bytes = await first.evaluate(() =>
    performance.getEntries().reduce((sum, entry) => sum + (entry.transferSize ?? 0), 0),
  );
  row('The first page, compressed', bytes / 1000, 'kB', { most: 200 });

  const pages = [first];
  for (let i = 1; i < 20; i++)
    pages.push(await open(browser, station, ['/', '/signal', '/alerts', '/receiver'][i % 4]));
  for (const page of pages) await page.locator('h1').waitFor();
  await sendUdp(port, cap({ sent: Date.now() }));
  await station.when(({ last }) => last?.proof === 'verified', 120);
  await sleep(20_000);
  const status = await station.status();
  row(
    'Twenty dashboards open during an alert: block errors off air',
    (await station.api(`GET /alerts/${status.last.id}`)).evidence.blockErrorPercent,
    '%',
    { most: 0 },
  );
  row('  longest that the next group was late (the DAC holds 170 ms)', status.air.worstDelayMs, 'ms', { most: 170 });
  const texts = await Promise.all(pages.map((page) => page.locator('body').innerText()));
  row('  pages still live at the end', texts.filter((text) => !/No connection|Connecting/.test(text)).length, 'of 20', {
    least: 20,
  });
}

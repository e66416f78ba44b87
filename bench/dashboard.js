/** The dashboard: its weight, a long history, and many pages open at once. */

import { join } from 'node:path';
import { Database } from '#server/store/database.js';
import { Store } from '#server/store/store.js';
import { cap, words } from '../test/support/alerts.js';
import { launch, open } from '../test/support/browser.js';
import { exciter } from '../test/support/exciter.js';
import { freePort, sendUdp, serve, sleep } from '../test/support/processes.js';
import { tempFolder, WWNO } from '../test/support/station.js';

function fillHistory(folder, count) {
  const store = new Store(new Database(join(folder, 'data', 'capstan.db'), { set() {}, clear() {} }));
  for (let from = 0; from < count; from += 5000) {
    store.transaction(() => {
      for (let i = from; i < from + 5000; i++) {
        const decision = {
          air: false,
          why: i % 50 ? 'outside-coverage' : 'policy',
          reason: `outside the station's coverage: it is for Hancock, OH (039063); Wood, OH (039173) and ${i % 40} more`,
        };
        const identity = {
          identifier: `urn:oid:2.49.0.1.840.0.eb7c54df4660c8e1f4ffa9aa2d21497c${i}`,
          sender: 'w-nws.webmaster@noaa.gov',
          signature: 'none',
        };
        store.saveMessage({
          ...identity,
          receivedMs: Date.now() - (count - i) * 60_000,
          source: 'nws',
          event: 'SVR',
          name: 'Severe Thunderstorm Warning',
          sameCodes: ['039063'],
          decision,
          text: words(1000),
          bytes: Buffer.from(`${i} ${words(5000)}`),
        });
      }
    });
  }
  store.database.close();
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

  const requests = {
    'the first page': '',
    'the last page': '?before=60',
    'a search that matches nothing': '?search=volcano',
    'a filter that matches nothing': '?filter=refused',
  };
  for (const [label, query] of Object.entries(requests)) {
    const startMs = performance.now();
    await station.api(`GET /alerts${query}`);
    row(`History of 100,000 alerts: ${label}`, performance.now() - startMs, 'ms');
  }

  await sleep(10_000);
  row('No dashboard open: longest that the next group was late', (await station.status()).air.worstDelayMs, 'ms');

  // They get only the time that is left over, so that the figures show what serving them costs, and not drawing them.
  const browser = await launch(scope, 19);
  const first = await open(browser, station);
  await first.getByRole('heading', { name: 'On air now' }).waitFor();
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

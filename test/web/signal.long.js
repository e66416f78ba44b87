/** The signal page with a month behind it and an alarm standing. `SCREENSHOTS=folder` saves it. */
import { join } from 'node:path';
import t from 'tap';
import { DAY_MS, HOUR_MS, MINUTE_MS, VirtualClock } from '#server/core/time/clock.js';
import { Database } from '#server/store/database.js';
import { SignalHistory } from '#server/store/signal-history.js';
import { subcarrier } from '../../bench/signals.js';
import { keyboardOf, launch, open, shown, SIZES, violations } from '../support/browser.js';
import { requires, serve } from '../support/processes.js';
import { multiplex, RATE_HZ, tones, transmitter } from '../support/program.js';
import { tempFolder, TestStation, WWNO } from '../support/station.js';

requires(t, 'chromium');

/** Two days are missing from the middle, and there is one bad second in the last week and one in the last day. */
function pastMonth(folder) {
  const endMs = Date.now();
  const clock = Object.assign(new VirtualClock(endMs - 30 * DAY_MS), { trusted: true });
  const database = new Database(join(folder, 'data/capstan.db'), { set: () => undefined, clear: () => undefined });
  const history = new SignalHistory(database, clock, () => false);
  const bad = [
    [4 * DAY_MS, 83],
    [5 * HOUR_MS, 41],
  ];
  for (let i = 0, ageMs; (ageMs = endMs - clock.now()) > 0; i++) {
    const [swing, jitter] = [Math.sin((2 * Math.PI * ageMs) / DAY_MS), Math.sin(i * i)];
    if (Math.abs(ageMs - 15 * DAY_MS) > DAY_MS)
      history.add({
        injectionPercent: 4 + jitter / 10,
        blockErrorPercent: ageMs < bad[0]?.[0] ? bad.shift()[1] : 0,
        signalDb: Math.round(-12 + 3 * swing + jitter),
        multipathPercent: Math.round(4 + 2 * swing + jitter),
        pilotPercent: 9,
        peakPercent: Math.round(85 + 14 * jitter),
        leftDb: Math.round(-18 + 4 * swing + 9 * jitter),
        rightDb: Math.round(-19 + 4 * swing + 8 * jitter),
      });
    clock.advance(ageMs > DAY_MS ? 5 * MINUTE_MS : ageMs > HOUR_MS ? 40_000 : 2500);
  }
  history.write();
  database.close();
}

const folder = tempFolder();
pastMonth(folder);
const rds = subcarrier(new TestStation({ rds: { clockTime: false } }).run(20), { rateHz: RATE_HZ, levelDb: -28 });
const { tuner } = await transmitter(t, multiplex(tones(0.5, 0)), rds);
const receiver = { tuner, alarms: { channelLost: { raiseSeconds: 1 } } };
const station = await serve(t, { ...WWNO, receiver }, { folder });
const page = await open(await launch(t), station, '/signal');
const chart = (range) => page.getByRole('img', { name: `Block errors over the last ${range}` });

t.test('each range shows its worst second, and the days that are missing break the line', async (t) => {
  for (const [range, worst, runs] of [
    ['Day', 41],
    ['Week', 83, 1],
    ['Month', 83, 2],
  ]) {
    await keyboardOf(page).press(range);
    const line = await chart(range.toLowerCase()).locator('.line').getAttribute('d');
    if (runs) t.equal(line.match(/M/g).length, runs);
    // The receiver's own first seconds may be worse still.
    const points = await station.api(`GET /signal/history?range=${range.toLowerCase()}`);
    const mosts = points.map(({ extremes }) => extremes?.blockErrorPercent[1] ?? 0);
    t.ok(mosts.includes(worst) && (await shown(page, `0.0 to ${Math.max(...mosts).toFixed(1)}%`)));
  }
});

t.test('it names the alarm, and passes axe at both widths in light and dark', async (t) => {
  t.ok(await page.getByRole('region', { name: 'Air alarms' }).getByText('The right channel is lost').innerText());
  for (const [size, viewport] of Object.entries(SIZES))
    for (const colorScheme of ['light', 'dark']) {
      await page.setViewportSize(viewport);
      await page.emulateMedia({ colorScheme });
      await page.getByRole('button', { name: colorScheme === 'light' ? 'Month' : 'Hour' }).click();
      await chart(colorScheme === 'light' ? 'month' : 'hour').waitFor();
      t.same(await violations(page), [], `${size}, ${colorScheme}`);
      if (process.env.SCREENSHOTS)
        await page.screenshot({
          path: join(process.env.SCREENSHOTS, `signal-${size}-${colorScheme}.png`),
          fullPage: true,
        });
    }
});

import t from 'tap';
import { seededRandom } from '#server/dsp/random.js';
import { complianceReport } from '#server/eas/logbook/compliance.js';
import { pickWeeklyTime } from '#server/eas/weekly-test.js';
import { cap, minutes, T0 } from '../support/alerts.js';
import { concat, decode, EasStation, HEARD, MONITOR, NO_SPEECH, secondsOf, thrice } from '../support/eas.js';
import { requires } from '../support/processes.js';

requires(t, 'aplay');

const WEEK_MS = minutes(7 * 24 * 60);
const RMT = { code: 'RMT', sender: 'state@example.org', expires: T0 + minutes(120) };
const local = (utcMs, part) => new Date(utcMs).toLocaleString('en-US', { timeZone: 'America/Chicago', ...part });
const hourOf = (utcMs) => Number(local(utcMs, { hour: 'numeric', hourCycle: 'h23' }));

/** Brings the clock to just before this time, and runs past it. */
function reach(station, utcMs) {
  station.clock.set(utcMs - 2000);
  station.skip(4000);
  return station.idle();
}

function report({ station, records }, kind, count = 2) {
  return complianceReport(kind, count, station.clock.zone, station.clock.now(), {
    receivedBetween: (...span) => records.receivedBetween(...span),
    activationsBetween: (...span) => records.activationsBetween(...span),
    recall: (key) => station.store.recall(key),
  });
}

t.test(
  'the weekly test falls on any day, always within its hours, in the week that the clocks change too',
  async (t) => {
    const random = seededRandom(1);
    for (const sundayMs of [Date.UTC(2026, 2, 8, 6), Date.UTC(2026, 10, 1, 5)]) {
      const times = Array.from({ length: 100 }, () =>
        pickWeeklyTime({ fromHour: 9, toHour: 12 }, { name: 'America/Chicago' }, sundayMs, random),
      );
      t.strictSame(new Set(times.map(hourOf).sort((a, b) => a - b)), new Set([9, 10, 11]));
      t.equal(new Set(times.map((atMs) => local(atMs, { weekday: 'short' }))).size, 7);
      t.ok(times.every((atMs) => atMs > sundayMs && atMs < sundayMs + WEEK_MS));
    }
  },
);

t.test('the weekly test goes once a week, as codes only', async (t) => {
  const station = new EasStation(t, { eas: { weeklyTest: {} } });
  for (const week of [0, 1]) {
    await reach(station, T0 + week * WEEK_MS - minutes(300));
    await reach(station, station.eas.encoder.weeklyTest.nextMs);
    station.skip(minutes(5));
    t.equal(station.eas.encoder.weeklyTest.nextMs, undefined);
    t.equal(station.activations.length, week + 1);
  }
  const header = /^ZCZC-EAS-RWT-0220[57]1-0220[57]1\+0015-\d{7}-WWNO {4}-$/;
  t.match(decode(station.deck.audio), [header, 'NNNN', header, 'NNNN']);
  t.equal(secondsOf(station.deck.audio, 853), 0);
});

t.test('a weekly test whose time passed while the station was down does not go out of hours', async (t) => {
  const station = new EasStation(t, { eas: { weeklyTest: {} } });
  station.skip(1000);
  t.strictSame(await reach(station, station.eas.encoder.weeklyTest.nextMs + minutes(10 * 60)), []);
});

t.test('a monthly test is forwarded after its delay, within the hour, and stands in for the weekly test', async (t) => {
  const eas = { ...NO_SPEECH, monthlyTestDelayMinutes: 50, weeklyTest: { fromHour: 15 } };
  const station = new EasStation(t, { eas });
  station.send(cap(RMT));
  await station.idle();
  station.skip(minutes(49));
  t.strictSame(station.states, ['RMT queued']);
  station.skip(minutes(2));
  await station.idle();
  await reach(station, station.eas.encoder.weeklyTest.nextMs);
  t.strictSame(station.states, ['RMT sent']);
});

t.test('a monthly test that arrives late in its life goes before it expires', async (t) => {
  const station = new EasStation(
    t,
    { eas: { ...NO_SPEECH, monthlyTestDelayMinutes: 50 } },
    { startMs: T0 + minutes(100) },
  );
  station.send(cap(RMT));
  await station.idle();
  station.skip(minutes(15));
  await station.idle();
  t.strictSame(station.states, ['RMT sent']);
});

t.test('the compliance report has what was received, sent and verified, and what is missing', async (t) => {
  const station = new EasStation(t, { eas: { ...NO_SPEECH, monitors: [MONITOR, { ...MONITOR, name: 'WWL' }] } });
  station.hear(concat(thrice(HEARD.replace('TOR', 'RWT')), thrice('NNNN')));
  t.strictSame(report(station, 'week')[0].missing, ['No test or alert from WWL', 'No weekly test sent']);
  t.strictSame(report(station, 'month')[0].missing, ['No monthly test received', 'No monthly test sent']);

  station.send(cap(RMT));
  await station.idle();
  t.strictSame(report(station, 'month')[0].missing, ['The RMT test was sent and not verified']);
  station.hear(station.deck.audio);
  t.match(report(station, 'month')[0], { start: '2026-12-01', end: '2026-12-31', closed: false });
  t.strictSame(report(station, 'month')[0].missing, []);

  await reach(station, T0 + WEEK_MS);
  const [, week] = report(station, 'week');
  t.match(week, { start: '2026-12-20', end: '2026-12-26', closed: true, sent: [{ event: 'RMT', verified: true }] });
  t.strictSame(
    week.received.map(({ source, event }) => `${source} ${event}`),
    ['Weather radio RWT', 'test RMT'],
  );
  t.strictSame(week.missing, ['No test or alert from WWL']);
});

t.test('each period is judged by what held then, and the bench never counts', async (t) => {
  const station = new EasStation(t, { eas: { enabled: false } });
  const weeks = () => report(station, 'week', 4).map(({ eas, missing, received }) => [eas, missing, received.length]);
  const setEas = (enabled) =>
    station.station.configure({ ...station.station.config, eas: { ...station.station.config.eas, enabled } });
  station.send(cap(RMT), { bench: 'sample' });
  station.send(cap({ ...RMT, id: 'made' }), { bench: 'made', action: 'air' });
  const before = ['not-installed', [], 0];
  t.strictSame(weeks(), [['off', [], 0], before, before, before]);

  await reach(station, T0 + WEEK_MS);
  setEas(true);
  await reach(station, T0 + WEEK_MS + minutes(1));
  setEas(false);
  await reach(station, T0 + WEEK_MS + minutes(2));
  await reach(station, T0 + 2 * WEEK_MS);
  t.strictSame(weeks(), [['off', [], 0], ['on', ['No weekly test sent'], 0], ['off', [], 0], before]);
});

t.test('a certified unit’s activations count as the station’s, and it must be heard from', async (t) => {
  const sources = [{ type: 'eas-box', name: 'Sage', port: 4001 }];
  const station = new EasStation(t, { sources, eas: { enabled: false } });
  const week = () => report(station, 'week')[0];
  t.match(week(), { eas: 'on', units: ['Sage'] });
  t.strictSame(week().missing, ['No test or alert from Sage', 'No weekly test sent']);

  const test = { id: 1, event: 'RWT', header: 'ZCZC', state: 'sent', createdMs: T0, detail: '', unit: 'Sage' };
  station.send(cap(RMT), { name: 'Sage' });
  station.station.store.saveActivation(test);
  t.strictSame(week().missing, ['The RWT test from Sage was sent and not verified']);
  station.station.store.saveActivation({ ...test, verifiedMs: T0 });
  t.strictSame([week().missing, week().sent[0].unit], [[], 'Sage']);
});

t.test('a test that went to no sound card was not sent', async (t) => {
  const station = new EasStation(t);
  const detail = 'codes only (nobody hears it: eas.device is null)';
  station.station.store.saveActivation({ id: 1, event: 'RMT', header: 'ZCZC', state: 'sent', createdMs: T0, detail });
  t.ok(report(station, 'week')[0].missing.includes('No weekly test sent'));
  t.ok(report(station, 'month')[0].missing.includes('No monthly test sent'));
});

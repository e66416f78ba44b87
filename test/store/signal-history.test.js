import { join } from 'node:path';
import SQLite from 'better-sqlite3';
import t from 'tap';
import { DAY_MS, HOUR_MS, MINUTE_MS, VirtualClock } from '#server/core/time/clock.js';
import { Database } from '#server/store/database.js';
import { MIGRATIONS } from '#server/store/migrations/migrations.js';
import { SignalHistory } from '#server/store/signal-history.js';
import { tempFolder } from '../support/station.js';

const START_MS = Date.UTC(2026, 10, 1);
const GOOD = { carrier: true, injectionPercent: 4, blockErrorPercent: 0, signalDb: -10, pilotPercent: 9 };

function box(path = ':memory:', startMs = START_MS) {
  const clock = Object.assign(new VirtualClock(startMs), { trusted: true, replaying: false });
  const faults = new Map();
  const database = new Database(path, { set: (id, fault) => faults.set(id, fault), clear: (id) => faults.delete(id) });
  const state = { clock, database, faults, simulated: false };
  const history = new SignalHistory(database, clock, () => state.simulated);
  const hear = (forMs, measurement = GOOD, everyMs = 1000) => {
    for (let ms = 0; ms < forMs; ms += everyMs) {
      if (measurement) history.add(measurement);
      clock.advance(everyMs);
      history.review();
    }
  };
  const rows = () => database.all('SELECT count(*) AS n FROM signal_history')[0].n;
  return Object.assign(state, { history, hear, rows });
}
const file = () => join(tempFolder(), 'capstan.db');

t.test('one bad second shows in every range, beside the mean', async (t) => {
  const { history, hear } = box();
  hear(20 * MINUTE_MS);
  hear(1000, { ...GOOD, blockErrorPercent: 100, pilotPercent: undefined });
  hear(20 * MINUTE_MS);
  for (const [range, mean] of Object.entries({ hour: 20, day: 0.83, week: 0.11, month: 0.04 }))
    t.has(
      history.points(range).filter(({ blockErrorPercent }) => blockErrorPercent > 0),
      [
        {
          blockErrorPercent: mean,
          injectionPercent: 4,
          extremes: { blockErrorPercent: [0, 100], pilotPercent: [0, 9] },
        },
      ],
    );
  t.equal(history.points('hour', START_MS + 40 * MINUTE_MS - 5000).length, 2, 'only the newest can be asked for');
});

t.test('a restart carries on in the same step, and the time between is a gap', async (t) => {
  const path = file();
  const first = box(path);
  first.hear(7 * MINUTE_MS);
  first.history.write();
  first.database.close();
  const { history, hear } = box(path, START_MS + 13 * MINUTE_MS);
  hear(7 * MINUTE_MS, { ...GOOD, injectionPercent: 6 });
  t.has(history.points('month'), [{ atMs: START_MS, injectionPercent: 5, extremes: { injectionPercent: [4, 6] } }]);
  t.same(
    history
      .points('day')
      .map(({ injectionPercent }) => injectionPercent ?? '-')
      .join(''),
    '4444--6666-',
  );
});

t.test('it is written every five minutes, and a month later takes no more room', async (t) => {
  const { history, hear, rows } = box();
  hear(5 * MINUTE_MS - 1000);
  t.equal(rows(), 0);
  hear(1000);
  t.equal(rows(), 60 + 3 + 1 + 1);
  hear(33 * DAY_MS, GOOD, 10 * MINUTE_MS);
  const points = history.points('month');
  t.same([points.length, points[0].atMs], [744, START_MS + 2 * DAY_MS + HOUR_MS]);
  t.ok(points.slice(0, -1).every(({ signalDb }) => signalDb === -10));
  t.ok(rows() <= 720 + 720 + 672 + 744);
});

t.test('a clock that is not set stores nothing, and one that leaps ahead and back loses little', async (t) => {
  const { clock, history, hear, rows } = box();
  clock.trusted = false;
  hear(11 * MINUTE_MS);
  t.same([rows(), history.points('hour')[0].signalDb], [0, -10]);
  clock.trusted = true;
  hear(DAY_MS, GOOD, 10 * MINUTE_MS);
  const nowMs = clock.now();
  clock.set(nowMs + 3100 * DAY_MS - 12 * HOUR_MS);
  hear(11 * MINUTE_MS);
  clock.set(nowMs);
  t.equal(history.points('month').filter(({ signalDb }) => signalDb).length, 24);
});

t.test('what the bench gave is never shown as the air', async (t) => {
  const station = box();
  station.simulated = true;
  station.hear(6 * MINUTE_MS);
  station.simulated = false;
  t.same(station.history.points('month'), [{ atMs: START_MS }]);
});

t.test('readings wait while the database is locked, and none is counted twice', async (t) => {
  const path = file();
  const { database, history, hear, faults } = box(path);
  const other = new SQLite(path).exec('BEGIN IMMEDIATE');
  hear(10 * MINUTE_MS);
  t.ok(faults.has('store'));
  other.close();
  database.flush();
  hear(10 * MINUTE_MS, { ...GOOD, injectionPercent: 6 });
  t.equal(history.points('month')[0].injectionPercent, 5);
  t.equal(box(path, START_MS + HOUR_MS).history.points('month')[0].injectionPercent, 5);
});

t.test('a database from before the history gains its table, and keeps the rest', async (t) => {
  const path = file();
  new SQLite(path)
    .exec(`${MIGRATIONS.slice(0, 4).join(';')}; INSERT INTO memory VALUES ('kept', '7'); PRAGMA user_version = 4`)
    .close();
  const { database, hear, rows, faults } = box(path);
  hear(5 * MINUTE_MS);
  t.same([rows(), database.all('SELECT json FROM memory'), faults.size], [65, [{ json: '7' }], 0]);
});

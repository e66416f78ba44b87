import { join } from 'node:path';
import SQLite from 'better-sqlite3';
import t from 'tap';
import { MIGRATIONS } from '#server/store/migrations/migrations.js';
import { Records } from '#server/store/records.js';
import { prune } from '#server/store/retention.js';
import { cap, T0 } from '../support/alerts.js';
import { tempFolder, TestStation } from '../support/station.js';

const DAY_MS = 86_400_000;
const newPath = () => join(tempFolder(), 'capstan.db');

t.test('a database of each earlier layout opens whole, and one from a later release is left alone', async (t) => {
  for (let version = 1; version <= MIGRATIONS.length + 1; version++) {
    const databasePath = newPath();
    const old = new SQLite(databasePath);
    old
      .exec(
        `${MIGRATIONS.slice(0, version).join(';')}; INSERT INTO memory VALUES ('kept', '7'); PRAGMA user_version = ${version}`,
      )
      .close();
    const open = () => new TestStation({}, { databasePath });
    if (version > MIGRATIONS.length) t.throws(open, /newer|later/);
    else
      t.has(
        [open()].map((station) => [
          station.station.store.recall('kept'),
          station.send(cap()).air,
          station.faults.length,
        ]),
        [[7, true, 0]],
      );
  }
});

t.test('on a full disk alerts still air, a fault shows, and the records are written when there is room', async (t) => {
  const station = new TestStation({}, { databasePath: newPath() });
  const { database } = station.station.store;
  database.exec('PRAGMA max_page_count = 1');
  for (let i = 0; i < 20; i++) station.send(cap({ codes: ['048201'], description: `${Math.PI * i} `.repeat(200) }));
  station.send(cap());
  station.run(60);
  t.same([station.faults, station.alerts[0].complete], [['store'], true]);
  database.exec('PRAGMA max_page_count = 100000');
  station.run(10);
  t.same([station.faults, new Records(database).messages({ limit: 100 }).length], [[], 21]);
});

t.test('alert records are kept for two years, and others’ bytes for a month', async (t) => {
  const station = new TestStation();
  const { database } = station.station.store;
  const records = new Records(database);
  station.send(cap());
  station.send(cap({ codes: ['048201'] }));
  const after = (days, short = false) => (
    prune(database, T0 + days * DAY_MS, short),
    records.messages({ limit: 9 }).map(({ id }) => Boolean(records.bytes(id)))
  );
  t.same([after(1), after(40), after(732, true), after(800)], [[true, true], [false, true], [true], []]);
});

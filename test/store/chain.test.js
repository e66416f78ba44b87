import { chmodSync, copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import SQLite from 'better-sqlite3';
import t from 'tap';
import { Logbook } from '#server/eas/logbook/logbook.js';
import { checkChain } from '#server/store/chain/check.js';
import { parsePosition } from '#server/store/chain/format.js';
import { LogbookStore } from '#server/store/logbook-store.js';
import { MIGRATIONS } from '#server/store/migrations/migrations.js';
import { Records } from '#server/store/records.js';
import { prune } from '#server/store/retention.js';
import { cap, minutes, T0 } from '../support/alerts.js';
import { capstan, freePort, sendUdp, serve } from '../support/processes.js';
import { tempFolder, TestStation, WWNO } from '../support/station.js';

const DAY_MS = 86_400_000;
const ELSEWHERE = { codes: ['048201'] };
const newPath = () => join(tempFolder(), 'capstan.db');
const verify = (path, ...args) => capstan(['verify-log', '--data', dirname(path), ...args]);
const problemsOf = (path, head) => checkChain(path, head && parsePosition(head)).problems;
/** As the sqlite3 shell would. */
const edit = (path, sql) => (new SQLite(path).exec(sql).close(), path);

function open(databasePath, options) {
  const station = new TestStation({}, { databasePath, ...options });
  const { store, clock, report } = station.station;
  const logbook = new Logbook(new LogbookStore(store), clock, report);
  return Object.assign(station, { store, logbook, close: () => station.station.close() });
}

/** Three rows or more in each table. */
const original = newPath();
const station = open(original);
for (const [i, code] of ['TOR', 'SVR', 'FFW'].entries()) {
  station.send(cap({ code }));
  station.run(2);
  const activation = { id: i + 1, event: code, header: 'ZCZC', state: 'queued', createdMs: T0, detail: '' };
  station.store.saveActivation(activation);
  station.store.saveActivation({ ...activation, state: 'failed' });
  new Records(station.store.database).addAudit({ atMs: T0, user: 'engineer', address: '::1', action: `did ${i}` });
  station.logbook.addNote('week', '2026-12-20', `Note ${i}`, 'engineer');
  station.logbook.hold('2020-01-01', '2020-01-02', `Reason ${i}`, 'engineer');
  station.logbook.release(i + 1, 'engineer');
  station.logbook.sign('2026-12-20', `Chief ${i}`, 'engineer');
}
station.send(cap(ELSEWHERE));
const HEAD = station.logbook.sheet('week').weeks[0].signatures.at(-1).head;
station.close();

function copy(sql = '') {
  const path = newPath();
  copyFileSync(original, path);
  return edit(path, sql);
}

const TABLES = {
  log: ['Log entry', 'text'],
  messages: ['Message', 'reason'],
  activations: ['Activation', 'json'],
  audit: ['Audit entry', 'user'],
  notes: ['Note', 'text'],
  signoffs: ['Signature', 'name'],
  holds: ['Hold', 'reason'],
};
const reader = new SQLite(copy());
t.teardown(() => reader.close());

for (const [table, [noun, column]] of Object.entries(TABLES))
  t.test(`any row of ${table} that is edited, deleted, inserted or moved is named`, async (t) => {
    const named = (sql, id, what) => t.match(problemsOf(copy(sql))[0], RegExp(`^${noun} ${id} .*was ${what}`), sql);
    const last = reader.prepare(`SELECT max(id) FROM ${table}`).pluck().get();
    const [, ...columns] = reader.pragma(`table_info(${table})`).map(({ name }) => name);
    for (const id of [1, 2, last]) {
      named(`UPDATE ${table} SET ${column} = ${column} || ' ' WHERE id = ${id}`, id, 'altered');
      named(`DELETE FROM ${table} WHERE id = ${id}`, id, 'deleted');
    }
    for (const name of columns)
      named(`UPDATE ${table} SET ${name} = ifnull(${name}, 0) + 1 WHERE id = 2`, 2, 'altered');
    for (const id of [0, last + 1])
      named(`INSERT INTO ${table} SELECT ${id}, ${columns} FROM ${table} WHERE id = 1`, id, 'inserted');
    named(`UPDATE ${table} SET id = -id WHERE id < 3; UPDATE ${table} SET id = 3 + id WHERE id < 0`, 1, 'altered');
    named(`DELETE FROM ${table}`, 1, 'deleted');
  });

t.test('so is whatever else a sheet rests on, and any change to the chain itself', async (t) => {
  const lastLink = '(SELECT max(seq) FROM chain)';
  const dropLast = `DELETE FROM messages WHERE id = 4; DELETE FROM chain WHERE seq = ${lastLink};`;
  for (const [sql, expected] of [
    ["UPDATE proofs SET proof = 'verified' WHERE bulletin_id = 2", /^The proof of airing 2\/\d+ was altered/],
    ["INSERT INTO proofs VALUES (2, 99, 'verified', NULL)", /^The proof of airing 2\/99 was inserted/],
    ["UPDATE message_details SET text = 'All clear'", /^The text of message 1 was altered/],
    ["UPDATE documents SET deflated = x'0300'", /^The original of message 1 was altered/],
    ['DELETE FROM documents', /^The original of message 1 was deleted/],
    ["UPDATE memory SET json = '[]' WHERE key = 'duties'", /duties was altered/],
    ['DELETE FROM hold_releases WHERE hold_id = 2', /^The release of hold 2 .*was deleted/],
    ["UPDATE activations SET json = replace(json, 'failed', 'queued')", /^Activation 1 .*was altered/],
    ["UPDATE log SET text = '' WHERE id = 4; UPDATE notes SET text = ''; UPDATE messages SET air = 0", /^Message 1 /],
    [
      "DELETE FROM audit WHERE id = 2; DELETE FROM chain WHERE kind = 'audit' AND entry = 2",
      /deleted, after activation 2/,
    ],
    ['DELETE FROM chain WHERE seq = 1', /^Entry 1 of the chain was deleted, at the start/],
    [dropLast, /of the chain was deleted, after log entry/],
    [`${dropLast} DELETE FROM chain_head`, /head was altered or deleted/],
    [
      `${dropLast} UPDATE chain_head SET json = json_set(json, '$.last', (SELECT json_object('seq', seq, 'hash', lower(hex(hash))) FROM chain WHERE seq = ${lastLink}))`,
      /head was altered or deleted/,
    ],
    [
      "DELETE FROM notes WHERE id = 2; UPDATE chain SET now = NULL WHERE kind = 'notes' AND entry = 2",
      /altered at note 2/,
    ],
    [
      'UPDATE chain SET seq = -seq WHERE seq IN (5, 6); UPDATE chain SET seq = 11 + seq WHERE seq < 0',
      /chain was altered/,
    ],
    ['DELETE FROM chain', /^Entries 1 to \d+ of the chain were deleted/],
    ['DROP TABLE chain', /table chain was removed/],
    ['DROP TABLE chain; DROP TABLE chain_head; PRAGMA user_version = 5', /table chain was removed/],
    ['CREATE TRIGGER tidy AFTER INSERT ON log BEGIN DELETE FROM notes; END', /trigger tidy was added/],
  ])
    t.match(problemsOf(copy(sql))[0], expected, sql);
});

t.test('the station’s own later work never covers an alteration up', async (t) => {
  const sent = { id: 1, event: 'TOR', header: 'ZCZC', state: 'sent', createdMs: T0, detail: '' };
  for (const [sql, expected] of [
    ['DELETE FROM log WHERE id = (SELECT max(id) FROM log)', /^Log entry \d+ .*was deleted/],
    ["UPDATE activations SET json = replace(json, 'failed', 'sent') WHERE id = 1", /^Activation 1 .*was altered/],
    ['UPDATE audit SET at_ms = 1 WHERE id = 1', /^Audit entry 1 .*was altered/],
    ["UPDATE messages SET why = 'outside-coverage', bulletin_id = NULL WHERE id = 1", /^Message 1 .*was altered/],
    ['DELETE FROM messages WHERE id = 4; DELETE FROM chain WHERE seq = (SELECT max(seq) FROM chain)', /was deleted/],
    ['DELETE FROM chain; DELETE FROM chain_head', /found the chain’s head altered or deleted/],
    ['INSERT INTO chain SELECT max(seq) + 1, kind, entry, at_ms, now, now, hash FROM chain', /chain was altered/],
  ]) {
    const path = copy(sql);
    const later = open(path);
    later.send(cap({ code: 'EVI' }));
    later.store.saveActivation(sent);
    prune(later.store.database, T0 + DAY_MS, true);
    t.same(later.faults, []);
    later.close();
    t.match(problemsOf(path)[0], expected, sql);
  }
});

t.test('the command exits 1 and names the entry, and a printed head shows up a replaced database', async (t) => {
  t.match(verify(original), { status: 0, stdout: /^The log is intact: \d+ entries.*--head/s });
  t.match(verify(original, '--head', HEAD), { status: 0, stdout: /passes through the given head/ });
  t.match(verify(copy("UPDATE log SET text = 'Fine' WHERE id IN (2, 3)")), {
    status: 1,
    stdout: /^The log was altered\. Log entry 2 of 2026-12-20T.* was altered\.\nAlso: Log entry 3/,
  });
  const another = newPath();
  open(another).close();
  t.same([verify(another).status, verify(another, '--head', HEAD).status], [0, 1]);
  t.match(
    problemsOf(
      original,
      HEAD.replace(/-./, (digit) => (digit === '-0' ? '-1' : '-0')),
    ),
    [/does not pass through/],
  );
  t.match(verify(original, '--head', 'abc'), { status: 2, stderr: /as a signed sheet prints it/ });
  t.match(verify(newPath()), { status: 1, stderr: /has no records/ });
  writeFileSync(another, 'not a database '.repeat(1000));
  t.match(verify(another), { status: 1, stderr: /not a database/ });

  const readOnly = copy();
  chmodSync(dirname(readOnly), 0o500);
  t.same(problemsOf(readOnly), []);
  chmodSync(dirname(readOnly), 0o700);
});

t.test('it passes while the station runs, and after SIGKILL', async (t) => {
  const port = await freePort();
  const sources = [{ type: 'prss-udp', address: '127.0.0.1', port }];
  const running = await serve(t, { ...WWNO, sources, receiver: { tuner: { type: 'none' } } });
  const path = join(running.folder, 'data/capstan.db');
  const sent = Date.now();
  for (let i = 0; i < 20; i++) {
    await sendUdp(port, cap({ sent, expires: sent + minutes(30 + 15 * i) }));
    t.same(problemsOf(path), []);
  }
  await running.when(({ active }) => active.count > 0);
  await running.stop('SIGKILL');
  t.equal(verify(path).status, 0);
});

t.test('it passes after pruning, which shortens the chain and leaves the rest covered', async (t) => {
  const path = copy();
  const links = () => new SQLite(path).prepare('SELECT min(seq) FROM chain').pluck().get();
  let later = open(path);
  prune(later.store.database, T0 + 40 * DAY_MS, true);
  t.match(checkChain(path, parsePosition(HEAD)), { problemCount: 0, pruned: 4 });
  t.equal(links(), 1);
  later.close();

  later = open(path, { startMs: T0 + 800 * DAY_MS });
  later.send(cap({ sent: T0 + 800 * DAY_MS, expires: T0 + 801 * DAY_MS }));
  for (let pass = 0; pass < 2; pass++) prune(later.store.database, T0 + 800 * DAY_MS, false);
  later.close();
  t.same(problemsOf(path), []);
  t.ok(links() > 40);
  t.match(problemsOf(path, HEAD), [/no longer goes back/]);
  t.match(problemsOf(edit(path, 'DELETE FROM signoffs WHERE id = 1')), [/^Signature 1 was deleted/]);
});

t.test('it passes after a full disk, and tells of the writes that were lost', async (t) => {
  const path = newPath();
  const full = open(path);
  const { database } = full.store;
  database.exec('PRAGMA max_page_count = 1');
  for (let i = 0; i < 20; i++) full.send(cap({ description: `${Math.PI * i} `.repeat(200) }));
  t.same([full.faults, problemsOf(path)], [['store'], []]);
  t.throws(() => full.logbook.sign('2026-12-20', 'Chief', 'engineer'), /signature was not saved/);
  for (let i = 0; i < 20_000; i++) full.store.log({ atMs: T0, level: 'info', text: `Line ${i}` });
  database.exec('PRAGMA max_page_count = 100000');
  full.close();
  t.match(verify(path), { status: 0, stdout: /\d+ writes were lost/ });
});

t.test('it passes after the clock steps back and forth, and after a message is judged again', async (t) => {
  const path = newPath();
  const stepped = open(path);
  const { config } = stepped.station;
  stepped.station.configure({ ...config, policy: { ...config.policy, events: { SVR: 'log' } } });
  stepped.send(cap({ code: 'SVR' }));
  stepped.station.configure(config);
  for (const utcMs of [5000, T0 + 3000 * DAY_MS, T0]) {
    stepped.clock.set(utcMs);
    stepped.send(cap());
    stepped.run(2);
  }
  t.match(JSON.stringify(stepped.logbook.sheet('week').received), /after a change of settings/);
  prune(stepped.store.database, T0, false);
  stepped.close();
  t.same(problemsOf(path), []);
});

t.test('a database of the last release is chained from its upgrade on, and keeps its notes', async (t) => {
  const path = newPath();
  writeFileSync(path, gunzipSync(readFileSync(new URL('format-4/capstan.db.gz', import.meta.url))));
  edit(path, `INSERT INTO memory VALUES ('note:week:2026-12-20', '"Tuner \\"B\\" was down"')`);
  t.match(verify(path), { status: 0, stdout: /^Nothing could be checked/ });
  t.equal(new SQLite(path).pragma('user_version', { simple: true }), 4, 'the check changes nothing');
  const upgraded = open(path, { startMs: T0 + minutes(3) });
  t.match(upgraded.logbook.compliance('week', 1), [{ note: 'Tuner "B" was down', notes: [{ user: null }] }]);
  upgraded.close();
  t.match(verify(path), { status: 0, stdout: /entries were stored before the upgrade of .*chained only from then on/ });
  t.match(problemsOf(edit(path, 'UPDATE messages SET air = 0 WHERE id = 1')), [/^Message 1 .*was altered/]);
});

t.test('an upgrade leaves out only a national feed’s older messages for other places', async (t) => {
  const path = edit(
    newPath(),
    `${MIGRATIONS.slice(0, 4).join(';')}; PRAGMA user_version = 4;
     WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 20010)
     INSERT INTO messages SELECT i, ${T0}, 'nws', i, 'w', 0, 0, 'TOR', 'Tornado', 'none', 0, iif(i = 1, 'policy', 'outside-coverage'), '', NULL, NULL FROM n`,
  );
  open(path).close();
  t.match(checkChain(path), { problemCount: 0, inherited: 20_001 });
  t.match(problemsOf(edit(path, "UPDATE messages SET why = iif(id = 1, 'duplicate', 'new') WHERE id < 3")), [
    /^Message 1 .*was altered/,
    /^Message 2 .*was inserted/,
  ]);
});

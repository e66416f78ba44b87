import { readdirSync, utimesSync } from 'node:fs';
import t from 'tap';
import { parseConfig } from '#server/config/load.js';
import { Logbook } from '#server/eas/logbook/logbook.js';
import { LogbookStore } from '#server/store/logbook-store.js';
import { Records } from '#server/store/records.js';
import { prune, pruneAudio } from '#server/store/retention.js';
import { cap, minutes, shared, T0, vtec, words } from '../support/alerts.js';
import { write } from '../support/processes.js';
import { tempFolder, TestStation, WWNO } from '../support/station.js';

const DAY_MS = 86_400_000;
const TODAY = '2026-12-20';
const LIVE = { outputs: [{ type: 'encoder', transport: 'tcp', address: '127.0.0.1', port: 1 }] };
const SENT = { id: 1, event: 'TOR', header: 'ZCZC', state: 'sent', createdMs: T0, scripts: [], detail: '' };

function start(settings, options) {
  const station = new TestStation(settings, options);
  const { store, clock, report } = station.station;
  const logbook = new Logbook(new LogbookStore(store), clock, report);
  const outcomes = () => logbook.sheet('week').received.map(({ label, reason }) => `${label}: ${reason}`);
  const hear = ({ bulletinId, revision }, bench = false) =>
    store.saveEvidence({ bulletinId, heardMs: T0, bench }, revision);
  return Object.assign(station, { store, logbook, outcomes, hear });
}

t.test('each received alert says whether it aired, and claims no more than is on record', async (t) => {
  const station = start({ ...LIVE, policy: { events: { SVR: 'log', CDW: 'hold' } } });
  const document = cap({ vtec: vtec('NEW') });
  const tornado = station.send(document);
  station.send(document);
  station.send(document, { name: 'second' });
  for (const code of ['SVR', 'CDW']) station.send(cap({ code }));
  station.send(cap({ codes: ['048201'] }));
  station.send(cap({ code: 'FFW' }), { bench: 'sample' });
  t.match(station.outcomes(), [
    /^Not aired: There is no record/,
    /^Not aired: A repeat/,
    /^Not aired: .*only logged/,
    /^Not aired: .*held for an operator/,
  ]);
  t.equal(station.outcomes().length, 4);

  station.store.markSent(tornado.bulletinId, tornado.revision);
  t.match(station.outcomes(), [/^Sent, not verified/, /^Sent, not verified.*another message/]);
  station.hear(tornado, true);
  t.match(station.outcomes()[0], /^Sent, not verified/, 'a simulated receiver proves nothing');
  station.hear(tornado);
  t.match(station.outcomes(), [/^Aired and verified/, /^Aired and verified/, /^Not aired/, /^Not aired/]);
});

t.test(
  'the bench is not the air, nor is a cancellation’s proof the alert’s, nor audio with no sound card',
  async (t) => {
    const station = start();
    const tornado = station.send(cap({ vtec: vtec('NEW') }));
    station.run(40);
    const cancel = station.send(cap({ type: 'Update', sent: T0 + 1000, vtec: vtec('CAN') }));
    station.hear(cancel);
    t.match(station.outcomes(), [/^Not aired: /, /^Aired and verified.*Cancels/]);
    station.hear(tornado, true);
    t.match(station.outcomes()[0], /^Not aired: Its text went only to the bench/);
    const activation = { ...SENT, bulletinId: tornado.bulletinId };
    station.store.saveActivation({ ...activation, detail: 'speech (nobody hears it: eas.device is null)' });
    t.match(station.outcomes()[0], /^Not aired: .*no sound card/);
    station.store.saveActivation({ ...activation, unit: 'Sage', verifiedMs: T0 });
    t.match(station.outcomes()[0], /^Aired and verified: .*sent by Sage and verified/);
  },
);

t.test('a period is in station time, in the week that the clocks change too', async (t) => {
  const station = start({}, { startMs: Date.parse('2026-11-01T04:59:00Z') });
  station.send(cap({ sent: station.station.clock.now() }));
  const { logbook } = station;
  t.match(logbook.sheet('week'), { start: '2026-10-25', end: '2026-10-31', received: { length: 1 }, next: undefined });
  const { fromMs, toMs, received } = logbook.sheet('week', '2026-11-04');
  t.same([(toMs - fromMs) / minutes(60), received], [169, []]);
  t.match(logbook.sheet('month', '2024-02-10'), { end: '2024-02-29', previous: '2024-01-31', eas: 'not-installed' });
});

t.test('what changes in a signed week shows, in its month too, until it is signed again', async (t) => {
  const station = start(LIVE);
  const { logbook } = station;
  const marks = (kind) =>
    [...logbook.sheet(kind).received, ...logbook.sheet(kind).notes].map((line) => line.afterSigning);
  const tornado = station.send(cap());
  logbook.addNote('week', '2026-12-22', 'First', 'engineer');
  logbook.sign(TODAY, 'The Chief', 'engineer');
  station.hear(tornado);
  // An entry that is dated before the signature is later all the same.
  station.clock.set(T0 - minutes(10));
  station.send(cap({ code: 'FFW', sent: T0 - minutes(10) }));
  logbook.addNote('week', TODAY, 'Second', 'engineer');
  for (const kind of ['week', 'month']) t.strictSame(marks(kind), ['added', 'changed', undefined, 'added']);
  t.match(logbook.compliance('week', 1), [{ note: 'Second', notes: [{ text: 'First' }, { text: 'Second' }] }]);
  t.equal(logbook.sign(TODAY, 'The Chief', 'engineer').weeks[0].signatures.length, 2);
  t.notOk(marks('week').some(Boolean));
  prune(station.store.database, T0 + 800 * DAY_MS, false);
  t.equal(logbook.sheet('week').goneSinceSigning, 2);
});

t.test('nothing of a held period is pruned, even when the disk is short, until it is released', async (t) => {
  const station = start();
  const { store, logbook } = station;
  const { database } = store;
  const folder = tempFolder();
  for (const [id, createdMs] of [
    [1, T0],
    [2, T0 - 2 * DAY_MS],
  ]) {
    store.saveActivation({ ...SENT, id, createdMs, file: `${id}.wav` });
    utimesSync(write(folder, `${id}.wav`, 'audio'), createdMs / 1000, createdMs / 1000);
  }
  station.hear(station.send(cap()));
  station.send(cap({ codes: ['048201'] }));
  new Records(database).addAudit({ atMs: T0, user: 'engineer', address: '::1', action: 'logged in' });
  logbook.hold(TODAY, TODAY, 'An inquiry', 'engineer');
  const counts = () =>
    ['messages', 'documents', 'proofs', 'log', 'audit'].map((table) => database.all(`SELECT * FROM ${table}`).length);
  const pruneLate = () => {
    prune(database, T0 + 900 * DAY_MS, true);
    pruneAudio(folder, T0 + 900 * DAY_MS, true, database);
    return [counts(), store.activationsSince(0).map(({ id }) => id), readdirSync(folder)];
  };
  const before = counts();
  t.same(pruneLate(), [before, [1], ['1.wav']]);
  logbook.release(1, 'engineer');
  t.same(pruneLate(), [[0, 0, 1, 0, 0], [], []], 'the newest event keeps its proof');
});

t.test('the national test’s sheet has each source, the first, and the retransmission', async (t) => {
  const station = start({ sources: [{ type: 'eas-box', name: 'Sage', port: 4001 }] });
  t.match(station.logbook.nationalTest(TODAY), { receipts: { length: 0 }, retransmission: undefined });
  const test = cap({ code: 'NPT' });
  station.send(test, { name: 'IPAWS' });
  station.skip(5000);
  station.send(test, { name: 'Satellite' });
  station.store.saveActivation({ ...SENT, event: 'NPT', state: 'failed', detail: 'the card is gone' });
  station.store.saveActivation({ ...SENT, id: 2, event: 'NPT', unit: 'Sage', startedMs: T0 + 9000, verifiedMs: T0 });
  t.match(station.logbook.nationalTest(TODAY), {
    receipts: [{ source: 'IPAWS', atMs: T0, languages: [/en-us/i] }, { source: 'Satellite' }],
    silentSources: ['Sage'],
    retransmission: { atMs: T0 + 9000, label: 'Sent by Sage and verified' },
    complications: [{ detail: /Failed. The card is gone/ }],
  });
});

t.test('the national test of 2023 came in English and Spanish', shared.needed, async (t) => {
  const station = start({}, { startMs: Date.parse('2023-10-04T18:21:00Z') });
  station.send(shared.read('cap/ipaws-npt-2023-national-test-en-es-audio-uri.xml'), { signatures: 'log' });
  t.same(station.logbook.sheet('month').nationalTests, ['2023-10-04']);
  t.match(station.logbook.nationalTest('2023-10-04').receipts, [{ languages: [/^en/, /^es/] }]);
});

t.test('an expired message is listed only if it was for here, with its time as the station’s', async (t) => {
  const station = start();
  for (const code of ['048201', '022071', '022000', '022075', '000000'])
    station.send(cap({ codes: [code], sent: T0 - minutes(60) }));
  t.same(station.outcomes(), Array(3).fill('Not aired: It expired at 2026-12-20 12:15:00 CST.'));
});

t.test(
  'an approved alert names who approved it, and keeps its result when a change of settings rewords it',
  async (t) => {
    const settings = { ...LIVE, policy: { events: { FFW: 'hold' } } };
    const station = start(settings);
    const { bulletinId } = station.send(cap({ code: 'FFW' }));
    station.station.act(bulletinId, 'approve', 'the engineer');
    station.run(3);
    for (const sameCodes of [['022051'], ['022071']]) {
      station.station.configure(parseConfig({ ...WWNO, ...settings, coverage: { sameCodes } }));
      station.run(2);
    }
    station.run(120);
    t.match(station.outcomes(), [/^Sent, not verified: .*was held until approved by the engineer/]);
  },
);

t.test('an alert that reached only RadioText says so', async (t) => {
  const station = start(LIVE);
  station.send(cap());
  station.station.report.log({
    level: 'info',
    text: 'Tornado Warning: its summary was heard in RadioText',
    bulletinId: 1,
  });
  t.match(station.outcomes(), [/^Summary only/]);
});

t.test('a long warning that is canceled after its summary has left did air, unless only to the bench', async (t) => {
  for (const [settings, outcome] of [
    [LIVE, /^Summary only/],
    [{}, /^Not aired/],
  ]) {
    const station = start(settings);
    station.send(cap({ id: 'long', description: words(3000) }));
    station.run(5);
    t.match(station.outcomes(), [/^Not aired/]);
    station.run(70);
    station.send(cap({ type: 'Cancel', references: ['long'], sent: T0 + minutes(1) }));
    station.run(120);
    t.match(station.outcomes()[0], outcome);
  }
});

t.test('an update that was canceled before it began is not given its cancellation’s proof', async (t) => {
  const station = start(LIVE);
  const follow = (type, count, more) =>
    station.send(cap({ type, references: ['first'], sent: T0 + minutes(count), ...more }));
  station.send(cap({ id: 'first' }));
  station.run(60);
  station.send(cap({ code: 'EAN', description: words(1000) }));
  station.run(2);
  const update = follow('Update', 1, { id: 'worse', parameters: { tornadoDamageThreat: 'CATASTROPHIC' } });
  const cancel = follow('Cancel', 2, { references: ['worse'] });
  station.hear(cancel);
  t.not(cancel.revision, update.revision);
  t.match(station.outcomes().slice(2), [/^Sent, not verified: .*another message/, /^Aired and verified/]);
});

t.test('an update that came after the summary had left does not claim it', async (t) => {
  const station = start(LIVE);
  station.send(cap({ id: 'long', description: words(3000) }));
  station.run(75);
  station.send(cap({ type: 'Update', references: ['long'], sent: T0 + minutes(1) }));
  t.match(station.outcomes(), [/^Summary only: Its summary/, /^Summary only: .*another message/]);
});

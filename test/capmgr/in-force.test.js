/** The rules of what is in force and of what is news, asked directly, for the cases that a whole station seldom meets. */
import t from 'tap';
import { leastProof } from '#server/capmgr/change/audiences.js';
import { changeOf } from '#server/capmgr/change/change.js';
import { inForce } from '#server/capmgr/in-force/in-force.js';
import { Coverage } from '#server/capmgr/screening/coverage.js';
import { parseConfig } from '#server/config/load.js';
import { idOf } from '#server/core/alert/event.js';
import { alertFromHeader } from '#server/eas/header-alert.js';
import { readDocument } from '#server/protocol/cap/document.js';
import { cap, county, later, minutes, T0, vtec } from '../support/alerts.js';
import { TestStation, wakings, WWNO } from '../support/station.js';

const [ORLEANS, JEFFERSON] = WWNO.coverage.sameCodes;
const config = parseConfig(WWNO);
const settings = { config, coverage: new Coverage(config.coverage) };

/** Each message is a SAME header, or the options of a CAP alert. */
function eventsOf(messages, nowMs = later(10)) {
  const alerts = messages.map((message) =>
    typeof message === 'string'
      ? alertFromHeader(message, new TestStation().station.clock).alert
      : [...readDocument(Buffer.from(cap(message)))][0].alert,
  );
  const held = alerts.map((alert) => ({ id: idOf(alert), alert }));
  return inForce(held, nowMs, settings).events;
}
const codesInForce = (messages) => eventsOf(messages).flatMap(({ parts }) => parts.map(({ eventCode }) => eventCode));

t.test('an update with no event code belongs to the latest order, however the identifiers sort', async (t) => {
  for (const [first, second, third] of ['abc', 'cba']) {
    const update = (id, count, code, references) =>
      county({ id, type: 'Update', sent: later(count), code, references });
    t.same(
      codesInForce([
        county({ id: first, code: 'SPW' }),
        update(second, 1, 'EVI', [first]),
        update(third, 2, null, [first, second]),
      ]),
      ['EVI'],
    );
  }
});

t.test('a follow-up stands for a header of its own kind only', async (t) => {
  const header = 'ZCZC-WXR-TOR-022071+0045-3541830-KLIX/NWS-';
  const cancel = (hazard) => ({ type: 'Cancel', code: 'SVS', sent: later(5), vtec: vtec('CAN', { hazard }) });
  t.same(codesInForce([header, cancel('TO.W')]), []);
  t.same(codesInForce([header, cancel('SV.W')]), ['TOR']);
});

t.test('an event lists the message that ended it', async (t) => {
  const [{ messages }] = eventsOf([
    { id: 'issued' },
    { id: 'ended', type: 'Cancel', references: ['issued'], sent: later(1) },
  ]);
  t.match(messages, [/issued/, /ended/]);
});

t.test('what an older format stored is news again only for a later message', async (t) => {
  const [event] = eventsOf([{}]);
  const kindAfter = (sentMs) =>
    changeOf({ [ORLEANS]: { inherited: true, sentMs, alarmLevel: 0, expiresMs: later(45), gist: '' } }, event).change
      .kind;
  t.same([T0, later(-1)].map(kindAfter), ['routine', 'raised']);
});

t.test('an event is no better proven than the least proven of its message IDs', async (t) => {
  const proofOf = (...proofs) => leastProof(proofs.map((proof) => ({ editions: {}, proof })));
  t.same(
    [proofOf('verified', 'sent'), proofOf('not-heard', 'verified'), proofOf('verified')],
    ['sent', 'not-heard', 'verified'],
  );
});

t.test('a cancel takes away an alert that is held, and says so', async (t) => {
  const station = new TestStation({ policy: { events: { TOR: 'hold' } } });
  station.send(cap({ id: 'held' }));
  t.has(station.send(cap({ type: 'Cancel', references: ['held'], sent: later(1) })), {
    why: 'withdrawn',
    bulletinId: 1,
  });
  t.same(station.bulletins, []);
});

t.test('once a cancellation has run its time, nothing of it is left to send', async (t) => {
  const station = new TestStation();
  station.send(cap({ id: 'aired' }));
  station.run(60);
  station.send(cap({ type: 'Cancel', references: ['aired'], sent: later(1) }));
  const [{ audiences }] = station.bulletins;
  t.ok(audiences[0].editions.full.cancels);
  station.skip(minutes(90));
  t.same([station.bulletins, audiences[0].editions], [[], undefined]);
});

t.test('an order that is given again after its cancellation wakes again', async (t) => {
  const station = new TestStation();
  for (const [count, type] of ['Alert', 'Cancel', 'Update'].entries()) {
    station.send(
      cap(county({ id: `m${count}`, code: 'EVI', type, sent: later(2 * count), references: count ? ['m0'] : [] })),
    );
    station.run(120);
  }
  t.same(wakings(station), { [ORLEANS]: 2 });
  t.ok(station.bulletins[0].times.arrivedMs < later(1), 'and its times still count from its first arrival');
});

t.test('a header airs for a county that its canceled CAP never had', async (t) => {
  const station = new TestStation();
  station.send(cap({ vtec: vtec('NEW') }));
  station.send(cap({ type: 'Cancel', vtec: vtec('CAN'), sent: later(1) }));
  const header = alertFromHeader('ZCZC-WXR-TOR-022071-022051+0045-3541830-KLIX/NWS-', station.station.clock);
  const delivered = station.station.intake.deliver([header], { name: 'radio', signatures: 'log' });
  t.has(await delivered, [{ record: { decision: { air: true } } }]);
});

t.test('when two orders turn out to be one, later updates are recorded against the one that goes on', async (t) => {
  const update = (id, count, references) =>
    county({ id, code: 'EVI', type: 'Update', sent: later(count), references, description: id });
  const [first, third] = [county({ id: 'first', code: 'EVI' }), update('third', 2, ['second'])];
  for (const two of [
    [first, third],
    [third, first],
  ]) {
    const station = new TestStation();
    for (const options of [...two, update('second', 1, ['first'])]) station.send(cap(options));
    const [{ id }] = station.bulletins;
    t.has(station.send(cap(update('fourth', 3, ['third']))), { air: true, why: 'update', bulletinId: id });
    station.skip(minutes(47.5));
    t.has(station.bulletins, [{ id, state: 'active' }], 'which outlasts the earlier messages');
  }
});

t.test('nobody is woken again when two orders that have aired turn out to be one', async (t) => {
  const order = (id, count, codes, references) =>
    county({ id, code: 'EVI', type: count ? 'Update' : 'Alert', sent: later(count), codes, references });
  const both = [ORLEANS, JEFFERSON];
  const station = new TestStation();
  for (const options of [order('a', 0, [ORLEANS]), order('c', 2, both, ['b']), order('b', 1, both, ['a'])]) {
    station.send(cap(options));
    station.run(150);
  }
  t.same([station.bulletins.length, wakings(station)[JEFFERSON]], [1, 1]);
});

t.test('the log says how each event ended', async (t) => {
  const set = (settings) => (station) => station.station.configure(parseConfig({ ...WWNO, ...settings }));
  const send = (options) => (station) =>
    station.send(cap({ id: 'next', references: ['first'], sent: later(1), ...options }));
  for (const [end, words] of [
    [(station) => station.skip(minutes(46)), 'expired'],
    [send({ type: 'Cancel' }), 'canceled by next'],
    [send({ type: 'Update', codes: ['048001'] }), 'replaced by next'],
    [set({ policy: { events: { TOR: 'log' } } }), 'the policy now keeps it off the air'],
    [set({ coverage: { sameCodes: [JEFFERSON] } }), 'no longer concerns the station'],
  ]) {
    const station = new TestStation();
    station.send(cap({ id: 'first' }));
    station.run(60);
    end(station);
    t.ok(
      station.log.some(({ text }) => text === `Tornado Warning: ${words}`),
      words,
    );
  }
});

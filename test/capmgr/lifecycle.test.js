import { join } from 'node:path';
import t from 'tap';
import { cap, later, T0, vtec } from '../support/alerts.js';
import { odaOf, tempFolder, TestStation } from '../support/station.js';

const BOTH = ['022071', '022051'];
const summary = ({ messageType, messageId, sameCodes }) => [messageType, messageId, ...sameCodes].join(' ');

/** Sends each message and lets it air in full, once. */
function play(messages, settings) {
  const station = new TestStation({ air: { repeatLimit: 0 }, ...settings });
  const whys = messages.map((options) => {
    const { why } = station.send(cap(options));
    station.run(60);
    return why;
  });
  return { station, whys, heard: station.alerts.map(summary) };
}

t.test('an update keeps its message ID and changes its digest, and a cancel ends it', async (t) => {
  const { station, heard } = play([
    { id: 'a' },
    { id: 'b', type: 'Update', references: ['a'], sent: later(1) },
    { type: 'Cancel', references: ['b'], sent: later(2), infos: [] },
  ]);
  t.same(heard, ['new 1 022071', 'update 1 022071', 'cancel 1 022071']);
  t.equal(new Set(station.alerts.map(({ digest }) => digest)).size, 3);
  t.has(station.alerts[2], { alarm: false, text: 'Cancelled: Tornado Warning\nCancelled for Orleans, LA' });
});

t.test('one event is one alert, whichever feeds carry it', async (t) => {
  const twins = [
    [{ id: 'a' }, { id: 'a' }],
    [{ id: 'a' }, { id: 'a.IPAWS', description: 'Other words.' }],
    [{ vtec: vtec('NEW') }, { vtec: vtec('NEW'), description: 'Other words.' }],
    [{ vtec: vtec('NEW') }, { sender: 'relay', parameters: { 'EAS-ORG': 'WXR' } }],
  ];
  for (const pair of twins) t.same(play(pair).whys, ['new', 'duplicate']);
  t.same(
    play([{ id: 'a' }, { id: 'copy' }, { type: 'Cancel', references: ['copy'], sent: later(2) }]).whys,
    ['new', 'duplicate', 'cancel'],
    'a cancel finds it by either name',
  );
});

t.test('a second, different warning for the same county is a new alert', async (t) => {
  t.same(
    play([
      { vtec: vtec('NEW') },
      { vtec: vtec('NEW', { number: '0002' }) },
      { sent: later(2) },
      { sent: later(2), description: 'Another storm.' },
    ]).whys,
    ['new', 'new', 'new', 'new'],
  );
  t.same(
    play([{ id: 'same' }, { id: 'same', sent: later(1) }]).whys,
    ['new', 'new'],
    'even under an identifier that was used before',
  );
});

t.test('a follow-up that changes code stays the warning that it was', async (t) => {
  const hazard = { hazard: 'SV.W' };
  for (const link of [{ vtec: vtec('CON', hazard) }, { references: ['a'] }]) {
    const { station } = play([
      { id: 'a', code: 'SVR', vtec: vtec('NEW', hazard) },
      { type: 'Update', code: 'SVS', sent: later(1), ...link },
    ]);
    t.has(station.alerts[1], { messageType: 'update', messageId: 1, event: 'SVR', alarm: true });
  }
});

t.test('a watch that becomes a warning gets a new message ID, so that it wakes receivers', async (t) => {
  t.same(
    play([
      { id: 'a', code: 'TOA' },
      { type: 'Update', references: ['a'], sent: later(1) },
    ]).heard,
    ['new 1 022071', 'new 2 022071'],
  );
  const upgraded = play([
    { code: 'TOA', vtec: vtec('NEW', { hazard: 'TO.A' }) },
    { sent: later(1), vtec: `${vtec('UPG', { hazard: 'TO.A' })}\n${vtec('NEW')}` },
  ]);
  t.same(
    [upgraded.heard, upgraded.station.bulletins.length],
    [['new 1 022071', 'new 2 022071'], 1],
    'and nobody is told that the watch is cancelled',
  );
});

t.test('a partial cancel leaves the other counties on air, in whichever order it comes', async (t) => {
  const original = { id: 'a', codes: BOTH, vtec: vtec('NEW') };
  const cancel = { type: 'Cancel', codes: ['022051'], vtec: vtec('CAN'), references: ['a'], sent: later(1) };
  const update = { type: 'Update', vtec: vtec('CON'), references: ['a'], sent: later(1) };
  for (const order of [
    [original, cancel],
    [original, cancel, update],
    [original, update, cancel],
    [cancel, original],
    [update, cancel, original],
  ]) {
    const { station } = play(order);
    t.same(
      station.bulletins.map(({ state, message }) => [state, message.sameCodes]),
      [['active', ['022071']]],
    );
    t.notOk(station.alerts.some(({ messageType }) => messageType === 'cancel'));
  }
  t.same(
    play([original, cancel, update], { coverage: { sameCodes: ['022051'] } }).heard,
    ['new 1 022051 022071', 'cancel 1 022051'],
    'a station in the cancelled county cancels',
  );
  t.match(play([original, cancel]).station.alerts[1].text, /For Orleans, LA\n.*\n.*\nCancelled for Jefferson, LA/);
});

t.test('a cancel for one zone of a county does not take the county’s other zone off the air', async (t) => {
  const follow = (action, zone) => ({
    type: action === 'CAN' ? 'Cancel' : 'Update',
    vtec: vtec(action),
    zones: [zone],
    sent: later(1),
  });
  for (const order of [
    ['CAN', 'CON'],
    ['CON', 'CAN'],
  ]) {
    const { station } = play([
      { vtec: vtec('NEW') },
      ...order.map((action) => follow(action, `LAZ0${action === 'CAN' ? 77 : 78}`)),
    ]);
    t.same(
      station.bulletins.map(({ state }) => state),
      ['active'],
    );
  }
});

t.test('messages that come out of order do no harm', async (t) => {
  t.same(
    play([{ type: 'Update', references: ['a'], sent: later(1) }, { id: 'a' }]).whys,
    ['new', 'superseded'],
    'an update whose original was missed airs',
  );
  t.has(play([{ type: 'Cancel', references: ['a'], infos: [] }, { id: 'a' }]), {
    whys: ['nothing-to-cancel', 'superseded'],
    heard: { length: 0 },
  });
  t.same(
    play([
      { id: 'a' },
      {
        type: 'Update',
        sent: later(1),
        parameters: { expiredReferences: 'w-nws.webmaster@noaa.gov,a,2026-12-20T18:30:00-00:00' },
      },
    ]).whys,
    ['new', 'update'],
  );
});

t.test('a message that is refused cannot cancel or shadow a real one', async (t) => {
  t.same(
    play([
      { id: 'a', status: 'Test' },
      { id: 'a' },
      { type: 'Cancel', status: 'Exercise', references: ['a'] },
    ]).station.bulletins.map(({ state }) => state),
    ['active'],
  );
});

t.test('an alert that is cancelled while it waits never airs, nor does its cancel', async (t) => {
  const station = new TestStation({ air: { repeatLimit: 0 } });
  station.send(cap());
  station.send(cap({ id: 'w', code: 'TOA' }));
  t.equal(station.send(cap({ type: 'Cancel', references: ['w'], infos: [] })).why, 'withdrawn');
  station.run(120);
  t.same(
    station.alerts.map(({ event }) => event),
    ['TOR'],
  );
});

t.test('expiry needs no feed, and ends a transmission cleanly', async (t) => {
  const station = new TestStation();
  station.send(cap({ expires: T0 + 15_000 }));
  const oda = odaOf(station.run(120));
  t.same([oda.at(-1).type, oda.at(-1).slot < 16 * 11.5, station.bulletins], [0, true, []]);
  t.equal(station.radio.radioText, 'WWNO 89.9 FM');
});

t.test('all of it survives a restart', async (t) => {
  const options = { databasePath: join(tempFolder(), 'capstan.db') };
  const before = new TestStation({}, options);
  before.send(cap({ id: 'a' }));
  before.send(cap({ type: 'Cancel', references: ['late'], infos: [] }));
  const { word } = odaOf(before.run(5))[0];

  const after = new TestStation({}, { ...options, startMs: T0 + 6000 });
  t.equal(odaOf(after.run(1))[0].word, word, 'the alert returns with its ID and digest');
  t.same(
    [cap({ id: 'a' }), cap({ id: 'late', code: 'SVR' }), cap({ code: 'FFW' })].map((alert) => after.send(alert).why),
    ['duplicate', 'superseded', 'new'],
  );
  t.same(
    after.bulletins.map(({ message }) => message.messageId),
    [1, 2],
  );
  t.same(odaOf(new TestStation({}, { ...options, startMs: later(46) }).run(5)), [], 'unless it has expired meanwhile');
});

t.test('with a clock that is not set, a fault shows and nothing is dropped, until a heartbeat sets it', async (t) => {
  const station = new TestStation(
    { gss: {}, clock: { heartbeatZone: 'US/Central' } },
    { startMs: 0, trustClock: false },
  );
  t.same([station.faults, station.send(cap()).air], [['clock'], true]);
  t.notOk(
    station.run(70).some((group) => [1, 4].includes(group[1] >> 12)),
    'no clock time and no system code go out',
  );
  station.sendAll(
    '<inso><time><utc>2026-12-20T19:13:30Z</utc><tz><name>US/Central</name><offset>05:00</offset></tz></time></inso>',
  );
  station.run(100);
  t.same([station.faults, station.bulletins, station.radio.clockTime], [[], [], '2026-12-20T14:15:00-05:00']);
});

t.test('a heartbeat cannot move a clock that is set', async (t) => {
  const station = new TestStation();
  station.send(cap());
  station.sendAll('<inso><time><utc>2030-01-01T00:00:00Z</utc></time></inso>');
  station.run(2);
  t.same([station.faults, station.bulletins.length], [['clock:test'], 1]);
});

t.test('message IDs wrap, and pass over one that is still in use', async (t) => {
  const databasePath = join(tempFolder(), 'capstan.db');
  const first = new TestStation({}, { databasePath });
  first.send(cap());
  first.station.store.remember('lastMessageId', 4094);
  const station = new TestStation({}, { databasePath });
  for (const code of ['SVR', 'FFW', 'TOA']) station.send(cap({ code }));
  t.same(
    station.bulletins.map(({ message }) => message.messageId),
    [1, 4095, 0, 2],
  );
});

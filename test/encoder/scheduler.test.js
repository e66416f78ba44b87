import t from 'tap';
import { GROUP_MS } from '#server/protocol/rds/group.js';
import { cap, minutes, T0, words } from '../support/alerts.js';
import {
  frame,
  isBeacon,
  leastInWindow,
  odaOf,
  radioText,
  RAE_SEQUENCE,
  slotsOf,
  TestStation,
  typeOf,
} from '../support/station.js';
import { checkRates, ofType, page, TMC, traffic } from '../support/services.js';

t.test('an alert gets all the room that the others can spare', async (t) => {
  const station = new TestStation();
  station.run(20);
  station.send(cap({ description: words(1000) }));
  station.run(10);
  const during = station.run(80);
  t.ok(ofType(during, '9A').length / during.length > 0.67);
  checkRates(t, station.groups);
});

t.test('a fixed sequence is followed slot for slot, with 0A or 2A where a slot has nothing', async (t) => {
  const groupSequence = RAE_SEQUENCE.map((type) => (type === '9A' ? '2A' : type));
  const station = new TestStation({ rds: { groupSequence, alertGroupSequence: RAE_SEQUENCE } });
  station.deliverUecp(Buffer.concat([frame(TMC), frame({ ...traffic(1), buffering: 'cycle' })]));
  station.run(10);
  station.send(cap());
  station.run(100);
  const types = station.groups.map(typeOf).filter((type) => type !== '4A');
  const allowed = (slot) => (['13A', '11A', '9A'].includes(slot) ? [slot, '0A', '2A'] : [slot]);
  t.same(
    types.filter((type, i) => !allowed(RAE_SEQUENCE[i % 28]).includes(type)),
    [],
  );
  t.has(station.alerts, [{ complete: true }]);
  t.same(station.radio.applications, { '8A': 'CD46', '9A': 'E911', '11A': '4BD7' });
  t.ok(leastInWindow(slotsOf(station.groups, isBeacon), 685, 0, station.groups.length) >= 24);
});

t.test('clock time ends within 0.1 s of each minute, right across both daylight-saving changes', async (t) => {
  for (const [change, times] of [
    [Date.UTC(2027, 2, 14, 8), ['01:59:00-06:00', '03:00:00-05:00']],
    [Date.UTC(2027, 10, 7, 7), ['01:59:00-05:00', '01:00:00-06:00']],
  ]) {
    const startMs = change - 70_123;
    const station = new TestStation({}, { startMs });
    const slots = ofType(station.run(80), '4A');
    t.same(
      slots.map((slot, i) => Math.abs(startMs + (slot + 1) * GROUP_MS - change + minutes(1 - i)) < 50),
      [true, true],
    );
    t.same([...new Set(station.findings.map(({ clockTime }) => clockTime?.slice(11)))].filter(Boolean), times);
  }
});

t.test('a step of the wall clock moves only clock time, and sends no wrong one', async (t) => {
  const station = new TestStation({}, { startMs: T0 + 5000 });
  station.send(cap());
  station.run(5);
  station.clock.set(T0 - minutes(90) + 30_500);
  station.run(35);
  t.same(
    [station.alerts.map(({ complete }) => complete), ofType(station.groups, '4A').length, station.radio.clockTime],
    [[true], 1, '2026-12-20T11:01:00-06:00'],
  );
});

t.test('a change of RadioText flips the flag and starts at segment 0, and a short text ends in 0D', async (t) => {
  const station = new TestStation({ rds: { radioText: 'The first text, a long one' } });
  const [before] = station.run(0.6).filter((group) => typeOf(group) === '2A');
  station.deliverUecp(frame(radioText('Next')));
  const after = station.run(2).filter((group) => typeOf(group) === '2A');
  t.same(
    after.slice(0, 3).map(([, b, c, d]) => [(b ^ before[1]) & 16, b & 15, c, d]),
    [
      [16, 0, 0x4e65, 0x7874],
      [16, 1, 0x0d20, 0x2020],
      [16, 0, 0x4e65, 0x7874],
    ],
  );
});

t.test('dynamic PS is paged at word boundaries, and TA goes off by itself', async (t) => {
  const station = new TestStation({
    rds: { dynamicPs: 'Now on WWNO: Extraordinary Jazz', tp: true, taTimeoutMinutes: 0.2 },
  });
  station.deliverUecp(frame({ name: 'traffic', ta: true, tp: true }));
  station.run(10);
  t.equal(station.radio.ta, true);
  station.run(7);
  t.equal(station.radio.ta, false);
  t.same([...new Set(station.findings.map(({ ps }) => ps))].filter(Boolean), [
    'Now on  ',
    'WWNO:   ',
    'Extraord',
    'inary   ',
    'Jazz    ',
  ]);
});

t.test('during an alert the options apply, and the station’s newest text returns afterwards', async (t) => {
  const station = new TestStation({
    rds: { pty: 'Public', alertPty: true, alertPs: 'ALERT' },
    air: { radioText: 'while-sending' },
  });
  station.send(cap());
  station.run(6);
  station.deliverUecp(frame(radioText('A new song')));
  station.run(6);
  t.match(station.radio, { pty: 31, ps: 'ALERT   ', radioText: /^Tornado Warning/, rtPlus: [{ type: 'alarm' }] });
  station.run(30);
  t.has(station.radio, { pty: 22, ps: 'WWNO    ', radioText: 'A new song' });
});

t.test('with the text in RadioText, the beacon says so and the alert still arrives whole', async (t) => {
  const station = new TestStation({ rds: { alertTextIn: 'radiotext' }, air: { radioText: 'while-sending' } });
  const { text } = station.send(cap({ description: words(200) }));
  station.run(90);
  t.equal(station.groups.find(isBeacon)[2], 0x0001);
  t.notOk(odaOf(station.groups).some(({ address }) => address >= 16));
  t.has(station.alerts, [{ text, complete: true }]);
  t.equal(station.radio.radioText, 'WWNO 89.9 FM');
  checkRates(t, station.groups);
});

t.test(
  'paging marks every second, rolls its code at midnight, and starts each call as its interval starts',
  async (t) => {
    const startMs = Date.UTC(2026, 11, 31, 23, 59, 10, 300);
    const station = new TestStation({ gss: { site: 55, encoder: 55 } }, { startMs });
    t.same(
      [55, 54].map((site) => station.deliverUecp(frame(page('x'.repeat(60), 7), { site, encoder: 55 }))),
      [[0], []],
      'only its own site’s frames are taken',
    );
    const groups = station.run(70);
    const marks = slotsOf(groups, (group) => ['1A', '4A'].includes(typeOf(group)));
    t.same([...new Set(marks.slice(1).map((slot, i) => slot - marks[i]))].sort(), [11, 12]);
    const ones = ofType(groups, '1A').map((slot) => groups[slot]);
    t.same(
      [ones[0].slice(1), ones.at(-1)[3], ones[48][3] === ones[0][3], ones[49][3]],
      [[0x1005, 0x00a0, ones[0][3]], 0x6a0, true, 0x6a0],
    );

    const calls = ofType(groups, '7A');
    t.ok(Math.abs(((startMs + calls[0] * GROUP_MS) % 60_000) - 42_000) < 200);
    t.ok(
      calls.length / (calls.at(-1) - calls[0] + 1) > 0.6 && calls.every((slot, i) => calls[i + 2] !== slot + 2),
      'two groups in three',
    );
  },
);

t.test('the eleventh page overloads the buffer, which is counted and shown', async (t) => {
  const station = new TestStation({ gss: {} });
  t.same(station.deliverUecp(Buffer.concat(Array.from({ length: 11 }, (_, i) => frame(page(`Page ${i}`, 3, i))))), [
    ...Array(10).fill(0),
    11,
  ]);
  station.run(62);
  t.same(
    [
      station.findings.filter(({ type }) => type === 'gss').length,
      station.encoder.state.paging.overloads,
      station.faults,
    ],
    [10, 1, ['gss-overload']],
  );
});

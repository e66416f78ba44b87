/** What is on air is not what was sent: each fault is provoked between the encoder and the verifier. */
import t from 'tap';
import { pageMessages } from '#server/protocol/gss/page.js';
import { cap, T0 } from '../support/alerts.js';
import { frame, isBeacon, TestStation, typeOf } from '../support/station.js';

const CLEAN = { carrier: true, clippedPercent: 0, blockErrorPercent: 0, injectionPercent: 4 };

/** `air` stands for all that lies between the encoder and the demodulator. */
function site(settings, tuner = { type: 'rtl-tcp' }) {
  const station = new TestStation({ ...settings, receiver: { tuner } });
  const run = (seconds, air = (group) => group) =>
    station.run(seconds, (group) => {
      const { verifier, clock } = station.station;
      verifier.hear({ type: 'measurement', measurement: CLEAN });
      verifier.hear({ type: 'groups', groups: [{ group: air(group), endMs: clock.monotonicMs() }] });
    });
  return { station, run };
}

const lost = (wanted) => (group) => (wanted(group) ? [group[0], null, null, null] : group);
const changed = (type, change) => (group) => (typeOf(group) === type ? change(group) : group);
/** Another encoder's groups in place of the station's. */
function other(settings, options, prepare = () => undefined) {
  const intruder = new TestStation(settings, options);
  prepare(intruder);
  return () => intruder.next();
}

for (const [id, summary, air, seconds = 25, settings] of [
  ['wrong-pi', /is 1234, not A920/, ([, ...rest]) => [0x1234, ...rest]],
  ['no-beacon', /beacon is not on air/, lost(isBeacon)],
  ['wrong-clock', /is 120 s fast/, changed('4A', ([a, b, c, d]) => [a, b, c, d + 128]), 80],
  ['wrong-clock', /is missing/, lost((group) => typeOf(group) === '4A'), 220],
  [
    'wrong-system-code',
    /is [0-9A-F]{3}, not /,
    other({ gss: { networkName: 'Elsewhere' } }, { startMs: T0 + 20_000 }),
    25,
    { gss: {} },
  ],
  ['text-differs', /XXNO 89.9/, changed('2A', ([a, b, c, d]) => [a, b, b & 15 ? c : 0x5858, d])],
  [
    'foreign-radiotext',
    /The dead are rising/,
    other({ rds: { radioText: 'The dead are rising' } }, { startMs: T0 + 20_000 }),
  ],
  [
    'foreign-alert',
    /TOR/,
    other({ air: { radioText: 'off' } }, { startMs: T0 + 20_000 }, (intruder) => intruder.send(cap())),
  ],
]) {
  t.test(`${id} is named and cleared: ${summary}`, async (t) => {
    const { station, run } = site(settings);
    run(20);
    t.same(station.faults, []);
    run(seconds, air);
    t.match(
      station.station.faults.active.map((fault) => `${fault.id} ${fault.summary}`).join('\n'),
      new RegExp(`^${id} .*${summary.source}.*$`),
    );
    run(130);
    t.same(station.faults, []);
  });
}

t.test('an alert that was not heard is sent again, and verified only then', async (t) => {
  const { station, run } = site();
  station.send(cap());
  run(
    60,
    lost((group) => typeOf(group) === '9A'),
  );
  t.same([station.bulletins[0].proof, station.faults], ['not-heard', ['not-heard']]);
  run(90);
  t.same([station.bulletins[0].proof, station.faults], ['verified', []]);
});

t.test('an alert with one wrong letter is never verified', async (t) => {
  const { station, run } = site();
  station.send(cap());
  run(
    120,
    changed('9A', ([a, b, c, d]) => [a, b, c === 0x546f ? 0x5461 : c, d]),
  );
  t.equal(station.bulletins[0].proof, 'not-heard');
  t.match(station.log.map(({ text }) => text).join('\n'), /differs from what was sent/);
});

t.test('a page is matched to what was heard', async (t) => {
  const { station, run } = site({ gss: {} });
  const page = (sequence) =>
    station.deliverUecp(
      frame({
        name: 'page',
        repeats: 0,
        call: {
          address: 4000,
          message: pageMessages({ originator: 0, sequence, type: 1, address: { number: 1n }, text: 'Boil water' })[0],
        },
      }),
    );
  page(1);
  run(
    100,
    lost((group) => typeOf(group) === '7A'),
  );
  t.same(station.faults, ['page-not-heard']);
  page(2);
  run(80);
  t.same([station.faults, station.station.verifier.pages.heardCount], [[], 1]);
});

t.test('an alert that is heard only under another PI is not verified, until it is heard under its own', async (t) => {
  const { station, run } = site();
  const elsewhere = ([, ...rest]) => [0x1234, ...rest];
  run(10, elsewhere);
  station.send(cap());
  run(120, elsewhere);
  const [{ proof, times }] = station.bulletins;
  t.same([proof, times.briefHeardMs, station.station.verifier.beaconHeard], ['not-heard', undefined, false]);
  run(240);
  t.same([station.bulletins[0].proof, station.station.verifier.beaconHeard], ['verified', true]);
});

t.test('what is heard in a recording is not verified off air', async (t) => {
  const { station, run } = site({}, { type: 'file', path: 'yesterday.wav' });
  station.send(cap());
  run(60);
  t.match(station.bulletins, [{ proof: 'verified', bench: true }]);
});

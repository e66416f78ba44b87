/** What is on air is not what was sent: each fault is provoked between the encoder and the verifier. */
import t from 'tap';
import { parseConfig } from '#server/config/load.js';
import { pageMessages } from '#server/protocol/gss/page.js';
import { GROUP_MS } from '#server/protocol/rds/group.js';
import { diagnose } from '#server/sdr/verifier/signal-faults.js';
import { cap, T0 } from '../support/alerts.js';
import { frame, isBeacon, TestStation, typeOf, WWNO } from '../support/station.js';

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
    'foreign-radiotext',
    /Not ours/,
    other({ rds: { radioText: 'Not ours, and no alert' } }, { startMs: T0 + 20_000 }),
    25,
    { rds: { alertTextIn: 'radiotext' } },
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

t.test('with no tuner, the advice is for the kind that is set', async (t) => {
  const advice = (type) => {
    const config = parseConfig({ station: { frequencyMhz: 89.9 }, receiver: { tuner: { type } } });
    return diagnose({}, config)['no-tuner'].advice;
  };
  t.match(advice('rtl-tcp'), 'rtl_tcp');
  t.match(advice('airspy'), /^Check the tuner’s USB cable\. /);
});

t.test('what one tuner heard says nothing of the next, and a new PI is the one to be heard', async (t) => {
  const { station, run } = site();
  const { verifier } = station.station;
  const set = (settings) => station.station.configure(parseConfig({ ...WWNO, ...settings }));
  run(10);
  t.ok(verifier.measurement && verifier.beaconHeard);
  set({ receiver: { tuner: { type: 'rtl-sdr' } }, rds: { pi: '1234' } });
  t.same([verifier.measurement, verifier.beaconHeard], [undefined, false]);
  station.send(cap());
  run(90);
  t.equal(station.bulletins[0].proof, 'verified');
});

t.test('paging’s system code is not judged before there has been time to hear it', async (t) => {
  const { station, run } = site({ gss: {} });
  run(
    4,
    lost((group) => typeOf(group) === '1A'),
  );
  t.same(station.faults, []);
});

t.test('an alert that is heard whole just after its end is verified, and is never called unheard', async (t) => {
  const prompt = site();
  prompt.station.send(cap());
  prompt.run(60);
  const { fullHeardMs, fullSentMs } = prompt.station.bulletins[0].times;
  const { station, run } = site({ rds: { clockTime: false } });
  const onTheWay = Array(Math.round((fullSentMs - fullHeardMs + 3000) / GROUP_MS)).fill([null, null, null, null]);
  station.send(cap());
  run(80, (group) => (onTheWay.push(group), onTheWay.shift()));
  const [{ proof, times }] = station.bulletins;
  t.same([proof, times.fullHeardMs > times.fullSentMs, station.faults], ['verified', true, []]);
});

t.test('an alert’s evidence has its own groups, and none of the alert before it', async (t) => {
  const { station, run } = site({ air: { repeatLimit: 0 } });
  const counts = [];
  station.station.verifier.alerts.on('verified', ({ groups }) => counts.push(groups.split('\n').length));
  for (const description of ['First one.', 'Other one.']) {
    station.send(cap({ description }));
    run(80);
  }
  t.ok(Math.abs(counts[1] - counts[0]) < counts[0] / 4, String(counts));
});

import t from 'tap';
import { IQ_ENCODINGS } from '#server/dsp/iq.js';
import { bytesOf } from '#server/dsp/pcm.js';
import { GROUP_MS } from '#server/protocol/rds/group.js';
import { BROADCAST_FM, FmDemodulator, hasCarrier } from '#server/sdr/fm/demodulator.js';
import { SignalPath } from '#server/sdr/signal-path.js';
import { score } from '../../bench/signals.js';
import { receive, station, toCu8 } from '../support/echoes.js';
import { giveWay } from '../support/processes.js';

giveWay();
const IQ = { rateHz: 1_140_000, offsetHz: 0 };
const loud = station({ groups: 30 });
const quiet = station({ groups: 30, loudness: 0 });
const neighbor = station({ groups: 30, seed: 2 });
const ECHO = { gain: 0.7, delayUs: 22.3, degrees: 100 };

function hear(source, bytes, format = IQ) {
  let measurement;
  const path = new SignalPath({ type: 'iq', ...format }, { measurement: (taken) => (measurement = taken) });
  const timed = [...path.push(bytes), ...path.flush()];
  const groups = timed.map(({ group }) => group);
  return { ...score(source.sent, groups), timed, measurement };
}

/** The multiplex, and the levels of each quarter of a second. */
function demodulate(bytes, equalize = true) {
  const radio = new FmDemodulator(IQ, { ...BROADCAST_FM, equalize });
  const [parts, levels] = [[], []];
  for (let at = 0; at + 570_000 <= bytes.length; at += 570_000) {
    parts.push(bytesOf(radio.process(bytes.subarray(at, at + 570_000)).slice()));
    levels.push(radio.takeLevels());
  }
  return { multiplex: Buffer.concat(parts), levels };
}

t.test('strong echoes under loud program lose no more than a group, from the start', async (t) => {
  for (const [echo, rateHz = IQ.rateHz, offsetHz = 0] of [
    [{ gain: 0.7, delayUs: 15, degrees: 180 }],
    [{ gain: 0.7, delayUs: 30, hz: 0.5 }],
    [{ gain: 0.6, delayUs: 19, hz: -0.5 }, 250_000],
    [ECHO, 500_000],
    [ECHO, 1_024_000, 200_000],
  ]) {
    const paths = [{ ...echo, hz: (echo.hz ?? 0) + offsetHz }];
    const bytes = toCu8(receive(loud, paths, { rateHz, cnrDb: 30, direct: { hz: offsetHz } }));
    t.ok(hear(loud, bytes, { rateHz, offsetHz }).right > 96, `${JSON.stringify(echo)} at ${rateHz}`);
  }
});

t.test('the meters read through an echo what they read without it, and groups keep their times', async (t) => {
  const direct = { hz: 3000 };
  const clean = hear(loud, toCu8(receive(loud, [], { direct })));
  const bytes = toCu8(receive(loud, [{ ...ECHO, ...direct }], { direct }));
  const echoed = hear(loud, bytes);
  const within = { deviationKhz: 1.5, pilotPercent: 0.1, injectionPercent: 0.1, phaseDegrees: 2, frequencyErrorHz: 50 };
  for (const [meter, tolerance] of Object.entries(within))
    t.ok(Math.abs(echoed.measurement[meter] - clean.measurement[meter]) <= tolerance, meter);
  t.ok(Math.abs(echoed.timed.at(-1).atMs - clean.timed.at(-1).atMs) < 0.05);
  const unaided = { rateHz: 285_000, channels: 1, bits: 32, float: true, type: 'multiplex' };
  t.ok(hear(loud, demodulate(bytes, false).multiplex, unaided).right < 50, 'the echo is one that does harm');
});

t.test('a signal with no echo passes untouched and reads as none, however weak or quiet', async (t) => {
  for (const [name, source, cnrDb] of [
    ['loud', loud, 40],
    ['loud and weak', loud, 8],
    ['quiet', quiet, 40],
    ['quiet and weak', quiet, 8],
    ['noise', quiet, -30],
  ]) {
    const bytes = toCu8(receive(source, [], { cnrDb, amplitude: cnrDb < 0 ? 0.002 : 0.25 }));
    const { multiplex, levels } = demodulate(bytes);
    t.ok(multiplex.equals(demodulate(bytes, false).multiplex), name);
    t.ok(Math.max(...levels.map((level) => level.multipathPercent)) < (cnrDb < 0 ? 10 : 4));
    t.ok(levels.every((level) => hasCarrier(level) === cnrDb > 0));
  }
});

t.test('the multipath that is reported is the echo’s, with noise or without', async (t) => {
  for (const [gain, cnrDb, least, most] of [
    [0.1, 40, 8, 11],
    [0.3, 40, 24, 30],
    [0.3, 12, 22, 30],
  ]) {
    const { multipathPercent } = demodulate(toCu8(receive(loud, [{ ...ECHO, gain }], { cnrDb }))).levels.at(-1);
    t.ok(multipathPercent > least && multipathPercent < most, `${gain} at ${cnrDb} dB reads ${multipathPercent}`);
  }
});

t.test('an echo on a weak or a quiet carrier does not lead it to narrow the channel', async (t) => {
  const weak = hear(loud, toCu8(receive(loud, [{ ...ECHO, gain: 0.25 }], { cnrDb: 15 })));
  t.ok(weak.right > 90 && Math.abs(weak.measurement.injectionPercent - 3.9) < 0.25);
  const bytes = toCu8(receive(quiet, [{ ...ECHO, hz: 0.5 }], { cnrDb: 30 }));
  t.ok(hear(quiet, bytes).right > 96);
  t.ok(demodulate(bytes).levels.every((level) => !level.equalizing));
});

t.test('a strong neighbor is never taken for the station', async (t) => {
  const next = { from: neighbor, gain: 10, hz: 200_000 };
  t.ok(hear(loud, toCu8(receive(loud, [next, ECHO], { amplitude: 0.06 }))).right > 90);
  const alone = toCu8(receive(loud, [next], { amplitude: 0.06, direct: { gain: 0 } }));
  t.ok(demodulate(alone).levels.every((level) => !level.equalizing && !hasCarrier(level)));
});

t.test('it recovers by itself from a new echo, a lost carrier and samples that are not numbers', async (t) => {
  const source = station({ groups: 70 });
  const during = (from, to, gain) => (seconds) => (seconds > from && seconds < to ? gain : 0);
  const iq = receive(
    source,
    [
      { ...ECHO, gain: during(0, 1, 0.7) },
      { delayUs: 16, degrees: 250, gain: during(1, 2, 0.7) },
      { delayUs: 28, gain: during(2.5, 9, 0.7) },
    ],
    { direct: { gain: (seconds) => 1 - during(2, 2.5, 1)(seconds) } },
  );
  const at = (seconds) => 2 * IQ.rateHz * seconds;
  iq.fill(NaN, at(4), at(4.03)).fill(9e5, at(4.03), at(4.031)).fill(-Infinity, at(4.031), at(4.04));
  const { timed, wrong } = hear(source, bytesOf(iq), { ...IQ, encoding: IQ_ENCODINGS.cf32 });
  const heard = new Set(timed.map(({ group }) => String(group)));
  const lost = source.sent.flatMap((group, i) => (heard.has(String(group)) ? [] : ((i + 0.5) * GROUP_MS) / 1000));
  const near = (seconds) =>
    Math.abs(seconds - 1) < 0.15 || Math.abs(seconds - 2.25) < 0.4 || Math.abs(seconds - 4) < 0.2;
  t.same(
    lost.filter((seconds) => !near(seconds)),
    [],
  );
  t.equal(wrong, 0);
});

t.test('it does not creep away in the long run, where the samples have room beside the channel', async (t) => {
  const rateHz = 384_000;
  const oneTurn = toCu8(receive(loud, [{ ...ECHO, hz: 0.5 }], { rateHz, cnrDb: 16 })).subarray(0, 4 * rateHz);
  const radio = new FmDemodulator({ rateHz, offsetHz: 0 });
  const flutters = Array.from({ length: 15 }, () => (radio.process(oneTurn), radio.takeLevels().flutter));
  t.ok(Math.max(...flutters) < 1.1 * Math.min(...flutters), flutters.join());
});

t.test('it stands aside once the echo has gone, and no group is lost by that', async (t) => {
  const source = station({ groups: 50 });
  const bytes = toCu8(receive(source, [{ ...ECHO, gain: (seconds) => Math.max(0, 0.7 * (1 - seconds)) }]));
  const { levels } = demodulate(bytes);
  t.same([levels[0].equalizing, levels.at(-1).equalizing], [true, false]);
  t.equal(hear(source, bytes).right, 100);
});

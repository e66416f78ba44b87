/** The alarms on the program with their default levels and times, from samples that are fed faster than real time. */
import { join } from 'node:path';
import t from 'tap';
import { AirWatch } from '#server/app/air/air-watch.js';
import { isHealthy } from '#server/contracts/health.js';
import { bytesOf, mono16, toSigned16 } from '#server/dsp/pcm.js';
import { SignalPath } from '#server/sdr/signal-path.js';
import { FmChannel } from '#server/sdr/simulated/fm-channel.js';
import { randomGroups, subcarrier } from '../../bench/signals.js';
import { giveWay } from '../support/processes.js';
import { classical, echo, gain, mono, multiplex, processed, RATE_HZ, reversed, tones } from '../support/program.js';
import { tempFolder, TestStation } from '../support/station.js';

giveWay();
const RDS = subcarrier(randomGroups(12), { rateHz: RATE_HZ, levelDb: -28 });
const PROGRAM = multiplex(tones(0.5, 0.5));
const SILENCE = multiplex(tones(0, 0));
const NOTHING = new Float32Array(RATE_HZ);
const MONO = multiplex(mono(0.5), { pilot: 0 });
const LEFT_ONLY = multiplex(tones(0.5, 0));
const IDS = /^(dead-air|channel-lost|pilot-lost|overmodulation)$/;

/** The measurements of these seconds of multiplex, with RDS under it, through an FM channel or a sound card. */
function measure(seconds, { noise = 0.01, amplitude = 0.4, path = (iq) => iq, card } = {}) {
  const all = [];
  const format = card
    ? { type: 'multiplex', ...mono16(RATE_HZ), ...card }
    : { type: 'iq', rateHz: 2 * RATE_HZ, offsetHz: 0 };
  const signal = new SignalPath(format, { measurement: (measurement) => all.push(measurement) });
  const channel = new FmChannel(RATE_HZ, 2, { amplitude, noise, offsetHz: 3000 });
  for (const second of seconds) {
    const samples = second.map((sample, i) => sample + RDS[i]);
    signal.push(card ? bytesOf(toSigned16(samples.map((sample) => sample / 2))) : path(channel.process(samples)));
  }
  return all;
}
/** Of a program that repeats every second, once the meters have settled. */
const steady = (second, conditions) => measure(Array(5).fill(second), conditions).slice(-2);
const [program, silence, leftOnly, monoProgram] = [PROGRAM, SILENCE, LEFT_ONLY, MONO].map((one) => steady(one));
const noCarrier = steady(PROGRAM, { amplitude: 0 });

function site(receiver, options) {
  const test = new TestStation({ receiver: { tuner: { type: 'rtl-tcp' }, ...receiver } }, options);
  const { station } = test;
  const eas = { isOnAir: false };
  const watch = new AirWatch(station, eas);
  const raised = [];
  station.faults.on('raised', ({ id }) => IDS.test(id) && raised.push(id));
  return {
    station,
    eas,
    watch,
    raised,
    get alarms() {
      return station.faults.active.filter(({ id }) => IDS.test(id));
    },
    hear(measurements, seconds = measurements.length) {
      for (let i = 0; i < seconds; i++) {
        const measurement = measurements[i % measurements.length];
        if (measurement) station.verifier.hear({ type: 'measurement', measurement });
        test.skip(1000);
      }
      return this;
    },
  };
}
const working = (receiver, options) => site(receiver, options).hear(program, 10);

t.test('each channel is read within half a dB, whatever the phase of the subcarrier', async (t) => {
  for (const phaseDegrees of [0, 25]) {
    const [{ leftDb, rightDb }] = steady(multiplex(tones(gain(-6), gain(-26)), { phaseDegrees }));
    // De-emphasis takes 0.2 dB from 440 Hz and 0.4 dB from 660 Hz.
    t.ok(Math.abs(leftDb + 6.2) < 0.5 && Math.abs(rightDb + 26.4) < 0.5, `${leftDb} and ${rightDb} dB`);
  }
  t.ok(leftOnly[0].leftDb - leftOnly[0].rightDb > 40, 'separation');
  const [inverted] = steady(LEFT_ONLY.map((sample) => -sample));
  t.ok(inverted.leftDb - inverted.rightDb > 40, 'a receiver of the other polarity has the same left');
});

for (const [id, summary, second, raiseSeconds, clearSeconds, conditions] of [
  ['dead-air', /program is silent/, SILENCE, 30, 3],
  ['dead-air', /program is silent/, SILENCE, 30, 3, { noise: 0.03 }],
  ['dead-air', /no program and no pilot/, NOTHING, 30, 3],
  ['dead-air', /channels cancel/, multiplex(reversed), 30, 3],
  ['channel-lost', /The right channel/, LEFT_ONLY, 60, 5],
  ['channel-lost', /The left channel/, multiplex(tones(0, 0.5)), 60, 5, { noise: 0.03 }],
  ['pilot-lost', /pilot is lost/, multiplex(tones(0.5, 0), { pilot: 0 }), 15, 5],
  ['pilot-lost', /down to [23]\.\d%/, multiplex(tones(0.5, 0.5), { pilot: 0.03 }), 15, 5],
  ['overmodulation', /at least 1[12]\d%/, processed(120), 15, 15],
  ['overmodulation', /at least 1[45]\d%/, processed(150), 15, 15],
])
  t.test(`${id} alone is raised after ${raiseSeconds} s, and clears after ${clearSeconds}: ${summary}`, async (t) => {
    const [air, trouble] = [working(), steady(second, conditions)];
    t.same(air.hear(trouble, raiseSeconds - 1).alarms, []);
    t.match(air.hear(trouble, 3).alarms, [{ id, summary, severity: 'warning', part: 'transmitter' }]);
    t.equal(air.hear(trouble, 100).hear(program, clearSeconds - 1).alarms.length, 1);
    t.same([air.hear(program, 3).alarms, air.raised], [[], [id]]);
  });

t.test('quiet classical music raises none, on a clean signal or a noisy one', async (t) => {
  const score = [[6, -20], [35, -40], [5], [4, -44, 6], [4], [33, -40, 22], [3], [32, -24, 24], [2, -2]];
  const music = [...classical(score)];
  for (const noise of [0.005, 0.04]) {
    const air = site().hear(measure(music, { noise }));
    t.same(air.raised, []);
    t.match(air.watch.states, { deadAir: 'clear', channelLost: 'clear', pilotLost: 'clear', overmodulation: 'clear' });
  }
});

t.test('noise, echoes and clicks that lift the peaks past the limit are not overmodulation', async (t) => {
  const legal = processed(101);
  const click = legal.map((sample, i) => (i > 9000 && i < 9006 ? 1.6 : sample));
  for (const [second, conditions] of [
    [legal, { noise: 0.05 }],
    [legal, { noise: 0.1 }],
    [legal, { noise: 0.2 }],
    // These are too late for the equalizer.
    [legal, { path: echo(0.4, 150, 1) }],
    [legal, { path: echo(0.5, 120, 3) }],
    [click],
  ]) {
    const heard = measure(Array(5).fill(second), conditions);
    t.ok(
      heard.some(({ deviationKhz }) => deviationKhz > 82.5),
      'a plain peak meter is over 110%',
    );
    t.same(working().hear(heard, 100).raised, []);
  }
});

t.test('the clicks of a weak, silent carrier under an echo are not overmodulation', async (t) => {
  // As measured with an echo of 0.6 at 24 µs, and the carrier 10 dB over the noise.
  const clicks = { peakPercent: 215, doubtPercent: 30, multipathPercent: 34, equalizing: false };
  t.same(working().hear([{ ...program[1], ...clicks }], 100).raised, []);
});

t.test('an echo that cancels the pilot loses no pilot, and does not pass for a program', async (t) => {
  const path = () => echo(0.7, 10, 3);
  t.same(working().hear(steady(multiplex(tones(0.03, 0.03)), { path: path() }), 100).raised, []);
  t.same(working().hear(steady(SILENCE, { path: echo(0.3, 12, 1) }), 100).raised, ['dead-air']);
});

t.test('multipath is reported with whether it is being equalized, and noise is none', async (t) => {
  const [echoed, noisy] = [{ path: echo(0.5, 10, 1) }, { noise: 0.04 }].map((way) => steady(processed(100), way)[1]);
  t.ok(echoed.multipathPercent > 20 && noisy.multipathPercent < 5, `${echoed.multipathPercent}% in the echo`);
  t.same([echoed.equalizing, noisy.equalizing], [true, false]);
});

t.test('no carrier and no tuner hide them all, and take the place of one that stands', async (t) => {
  for (const [id, nothing] of [
    ['no-carrier', noCarrier],
    ['no-tuner', [undefined]],
  ]) {
    const air = working().hear(silence, 40);
    for (let second = 0; second < 100; second++)
      if (air.hear(nothing, 1).alarms.length === 0 && !air.station.faults.has(id)) t.fail(`nothing at ${second} s`);
    t.same([air.alarms, air.raised, air.watch.states.deadAir], [[], ['dead-air'], 'blind']);
  }
});

t.test('a level between the two thresholds neither raises nor clears', async (t) => {
  const between = steady(multiplex(mono(gain(-53.5))), { noise: 0.005 });
  const air = working();
  t.same(air.hear(between, 100).raised, []);
  t.equal(air.hear(silence, 40).hear(between, 100).alarms.length, 1);
});

t.test('the pauses of speech do not hide a lost channel', async (t) => {
  t.same(working().hear([...leftOnly, ...leftOnly, silence[0]], 80).raised, ['channel-lost']);
});

t.test('an EAS activation may pause, drop the pilot and use one channel, but not stay silent', async (t) => {
  const air = working({ alarms: { deadAir: { raiseSeconds: 1 } } });
  air.eas.isOnAir = true;
  t.same(air.hear(silence, 12).hear(monoProgram, 60).hear(leftOnly, 100).raised, []);
  t.same(air.hear(silence, 20).raised, ['dead-air']);
});

t.test('what never had a pilot or a program raises nothing, unless it is told to', async (t) => {
  const card = { type: 'sound-card', device: 'hw:1' };
  const monoStation = site().hear(monoProgram, 200);
  t.same([monoStation.raised, monoStation.watch.states.pilotLost], [[], 'waiting']);
  t.same(monoStation.hear(steady(NOTHING), 40).raised, ['dead-air']);
  for (const scale of [{}, { fullScalePercent: 200 }])
    t.same(site({ tuner: { ...card, ...scale } }).hear(steady(NOTHING, { card: scale }), 200).raised, []);
  t.same(site({ alarms: { pilotLost: { mode: 'on' } } }).hear(monoProgram, 20).raised, ['pilot-lost']);
});

t.test('a sound card is watched too, and for its peaks only if it is calibrated', async (t) => {
  for (const [scale, raised] of [
    [{}, ['channel-lost']],
    [{ fullScalePercent: 200 }, ['channel-lost', 'overmodulation']],
  ]) {
    const air = site({ tuner: { type: 'sound-card', device: 'hw:1', ...scale } });
    t.same(
      air.hear(steady(LEFT_ONLY, { card: scale }), 70).hear(steady(processed(130), { card: scale }), 20).raised,
      raised,
    );
  }
});

t.test('the bench, a recording, a receiver only and an alarm that is off raise nothing', async (t) => {
  const off = { alarms: { deadAir: { mode: 'off' } } };
  for (const receiver of [{ tuner: { type: 'bench' } }, { tuner: { type: 'file', path: 'a' } }, { only: true }, off]) {
    const air = working(receiver).hear(silence, 100);
    t.same([air.raised, air.watch.states.deadAir], [[], 'off']);
  }
  t.same(working(off).hear(steady(NOTHING), 20).raised, ['pilot-lost'], 'and hides nothing');
  t.same(site({ only: true, alarms: { deadAir: { mode: 'on' } } }).hear(silence, 40).raised, ['dead-air']);
});

t.test('a restart into dead air still raises it, and another frequency starts afresh', async (t) => {
  const options = { databasePath: join(tempFolder(), 'capstan.db') };
  working({}, options).station.close();
  const air = site({}, options);
  t.same(air.hear(silence, 40).raised, ['dead-air']);
  air.station.configure({ ...air.station.config, station: { ...air.station.config.station, frequencyMhz: 90.7 } });
  t.same(air.hear(silence, 40).alarms, []);
});

t.test('only an alarm that is made a fault takes the station’s health', async (t) => {
  for (const [severity, healthy] of [
    [undefined, true],
    ['fault', false],
  ]) {
    const { alarms } = working({ alarms: { deadAir: { severity } } }).hear(silence, 40);
    t.same([alarms.length, isHealthy({ air: { flowing: true }, station: {}, faults: alarms })], [1, healthy]);
  }
});

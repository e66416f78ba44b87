/** RDS under an echo, with the equalizer and without, beside redsea where it is on PATH. And what the equalizer costs. */
import { spawnSync } from 'node:child_process';
import { IQ_ENCODINGS } from '#server/dsp/iq.js';
import { bytesOf, toSigned16 } from '#server/dsp/pcm.js';
import { parseSpyLog } from '#server/protocol/rds/spy.js';
import { BROADCAST_FM, FmDemodulator } from '#server/sdr/fm/demodulator.js';
import { RdsDemodulator } from '#server/sdr/rds/demodulator.js';
import { SignalPath } from '#server/sdr/signal-path.js';
import { receive, station, toCu8 } from '../test/support/echoes.js';
import { capstan, onPath, write } from '../test/support/processes.js';
import { tempFolder } from '../test/support/station.js';
import { plot } from './plot.js';
import { score } from './signals.js';

const IQ = { rateHz: 1_140_000, offsetHz: 0 };
const CNR_DB = 30;
const DELAYS_US = [15, 20, 25, 30];
const GAINS = [0, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9];
const EQUALIZED = 'Capstan';

function plainMultiplex(bytes) {
  const radio = new FmDemodulator(IQ, { ...BROADCAST_FM, equalize: false });
  const [most, rest] = [radio.process(bytes).slice(), radio.flush()];
  const samples = new Float32Array(most.length + rest.length);
  samples.set(most);
  samples.set(rest, most.length);
  return { samples, rateHz: radio.rateHz };
}

/** Each receiver's percentage of groups right, from the same bytes. */
function hear(source, echo, folder) {
  const bytes = toCu8(receive(source, [echo], { cnrDb: CNR_DB }));
  const { samples, rateHz } = plainMultiplex(bytes);
  const plain = new RdsDemodulator(rateHz);
  const heard = {
    [EQUALIZED]: parseSpyLog(capstan(['decode', 'rds', write(folder, 'air.cu8', bytes), '--output', 'hex']).stdout),
    'No equalizer': [...plain.push(samples), ...plain.flush()].map(({ group }) => group),
  };
  if (onPath('redsea')) {
    const input = bytesOf(toSigned16(samples.map((sample) => sample / 3)));
    heard.redsea = parseSpyLog(spawnSync('redsea', ['-r', `${rateHz}`, '-x'], { input, encoding: 'latin1' }).stdout);
  }
  return Object.entries(heard).map(([name, groups]) => ({ name, ...score(source.sent, groups) }));
}

const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
const namesIn = (results) => [...new Set(results.map(({ name }) => name))];
const pick = (results, name, what) => results.filter((one) => one.name === name).map((one) => one[what]);

function target(row, folder, sources) {
  for (const hz of [0, 0.5]) {
    const results = DELAYS_US.flatMap((delayUs, i) =>
      [0.6, 0.7].flatMap((gain, k) =>
        hear(sources[(i + k) % 2], { gain, delayUs, hz, degrees: 45 * (2 * i + k) }, folder),
      ),
    );
    for (const name of namesIn(results)) {
      const right = pick(results, name, 'right');
      row(`${name}: groups right under ${hz ? 'drifting' : 'still'} echoes of 0.6 and 0.7`, mean(right), '%');
      row('  at worst', Math.min(...right), '%', { least: name === EQUALIZED ? 95 : undefined });
      row('  and wrong', mean(pick(results, name, 'wrong')), '%');
    }
  }
}

function curve(folder, source) {
  const results = GAINS.flatMap((gain) =>
    [17, 27].flatMap((delayUs) => hear(source, { gain, delayUs, hz: 0.5 }, folder).map((one) => ({ ...one, gain }))),
  );
  const at = (gain) => results.filter((one) => one.gain === gain);
  plot('multipath', {
    title: 'Whole RDS groups under a drifting echo and loud stereo program',
    xLabel: 'The echo, where the direct path is 1',
    yLabel: '% of groups right',
    x: [0, 0.1, ...GAINS.slice(1)],
    y: [0, 20, 40, 60, 80, 100],
    lines: namesIn(results).map((name) => ({
      name,
      colour: Number(name === 'redsea'),
      dashed: name === 'No equalizer',
      points: GAINS.map((gain) => [gain, mean(pick(at(gain), name, 'right'))]),
    })),
  });
}

/** From a tuner's bytes to groups and measurements, as the receiver's thread does it. The least of three runs. */
function cost(row, source) {
  for (const [name, paths, format = IQ] of [
    ['a clean signal', []],
    ['the equalizer at work', [{ gain: 0.7, delayUs: 20, hz: 0.5 }]],
    ['an Airspy R2’s samples', [], { rateHz: 2_500_000, offsetHz: 0, encoding: IQ_ENCODINGS.cs16 }],
  ]) {
    const iq = receive(source, paths, { cnrDb: CNR_DB, rateHz: format.rateHz });
    const bytes = format.encoding ? bytesOf(toSigned16(iq)) : toCu8(iq);
    const once = () => {
      const path = new SignalPath({ type: 'iq', ...format }, { measurement: () => undefined });
      const before = process.cpuUsage();
      path.push(bytes);
      const { user, system } = process.cpuUsage(before);
      return (user + system) / 1e4 / source.seconds;
    };
    row(`The signal path alone with ${name}, share of one core`, Math.min(once(), once(), once()), '%');
  }
}

export function run({ row, draw }) {
  const folder = tempFolder();
  const sources = [station(), station({ program: 'tones', seed: 2 })];
  target(row, folder, sources);
  if (draw) curve(folder, sources[0]);
  cost(row, sources[0]);
}

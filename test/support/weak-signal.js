/** An alert's transmission through the real modulator, white noise and the real receiver. The benchmark uses it too. */
import { fillGaussian, seededRandom } from '#server/dsp/random.js';
import { BIT_RATE } from '#server/protocol/rds/group.js';
import { RecordingDecoder } from '#server/sdr/files/recording-decoder.js';
import { RdsDemodulator } from '#server/sdr/rds/demodulator.js';
import { meanPower, subcarrier } from '../../bench/signals.js';
import { cap } from './alerts.js';
import { TestStation } from './station.js';

/** The lowest that the receiver takes, and so the quickest. */
export const RATE_HZ = 128_000;
/** Noise is read from a table, from a new place for each run, since making it afresh costs more than the receiver. */
const NOISE = fillGaussian(new Float32Array(1 << 22), seededRandom(7));
const RUN = 8192;

/** The groups of one whole transmission, with two seconds of plain RDS on each side, and the alert that they hold. */
export function transmission(facts, settings = {}) {
  const station = new TestStation({ text: { summary: false }, ...settings });
  station.run(2);
  station.send(cap({ instruction: '', ...facts }));
  station.until(() => station.bulletins[0].transmissions === 1);
  station.run(2);
  return { groups: station.groups, alert: station.flush()[0] };
}

export function signalOf(groups) {
  const samples = subcarrier(groups, { rateHz: RATE_HZ, levelDb: -12 });
  return { samples, power: meanPower(samples) };
}

/** `ebN0Db` is a level, or a function that gives one for each second. Gives pieces that are valid until the next. */
export function* noisy({ samples, power }, ebN0Db, seed) {
  const [random, piece] = [seededRandom(seed), new Float32Array(RUN)];
  for (let at = 0; at + RUN <= samples.length; at += RUN) {
    const levelDb = typeof ebN0Db === 'function' ? ebN0Db(at / RATE_HZ) : ebN0Db;
    const sigma = Math.sqrt(((power / BIT_RATE / 10 ** (levelDb / 10)) * RATE_HZ) / 2);
    const from = Math.floor(random() * (NOISE.length - RUN));
    for (let i = 0; i < RUN; i++) piece[i] = samples[at + i] + sigma * NOISE[from + i];
    yield piece;
  }
}

/** What the receiver says at the end of each transmission. */
export function alertsIn(pieces) {
  const alerts = [];
  const demodulator = new RdsDemodulator(RATE_HZ);
  const decoder = new RecordingDecoder((finding) => finding.type === 'alert' && alerts.push(finding));
  const take = ({ group, atMs, symbols }) => decoder.push(group, atMs, symbols);
  for (const piece of pieces) demodulator.push(piece).forEach(take);
  demodulator.flush().forEach(take);
  decoder.flush();
  return alerts;
}

/** The groups as an encoder would send them whose digest says nothing of its text. */
export function withOtherDigest(groups) {
  return groups.map(([a, b, c, d]) => [a, b, c, b >> 11 === 0x12 && (b & 31) === 0 ? d ^ 0x8000 : d]);
}

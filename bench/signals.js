/** Test signals whose content and noise are known exactly. The tests use them too. */
import { fillGaussian, seededRandom } from '#server/dsp/random.js';
import { Modulator } from '#server/encoder/modulator.js';
import { BIT_RATE } from '#server/protocol/rds/group.js';

/** Version A groups with every other bit random, block A included, so that a receiver can predict nothing. */
export function randomGroups(count, seed = 1, pi) {
  const random = seededRandom(seed);
  const block = () => Math.floor(random() * 0x10000);
  return Array.from({ length: count }, () => [pi ?? block(), block() & ~0x0800, block(), block()]);
}

export function subcarrier(groups, { rateHz = 192_000, levelDb = -30 } = {}) {
  const modulator = new Modulator(rateHz, levelDb);
  const samples = new Float32Array(Math.ceil(((groups.length * 104 + 8) * rateHz) / BIT_RATE));
  let at = 0;
  const append = (part) => {
    for (let i = 0; i < part.length; i++) samples[at++] = part[i] / 32_768;
  };
  for (const group of groups) append(modulator.modulate(group));
  append(modulator.flush());
  return samples;
}

/** Adds white noise. Eb is the signal's mean power over the bit rate, and N0 the noise's one-sided density. */
export function withNoise(signal, { ebN0Db, rateHz = 192_000, bitRate = BIT_RATE, power = meanPower(signal), seed = 2 }) {
  const sigma = Math.sqrt(((power / bitRate / 10 ** (ebN0Db / 10)) * rateHz) / 2);
  const noisy = fillGaussian(new Float32Array(signal.length), seededRandom(seed));
  for (let i = 0; i < noisy.length; i++) noisy[i] = signal[i] + sigma * noisy[i];
  return noisy;
}

export function meanPower(signal) {
  let sum = 0;
  for (let i = 0; i < signal.length; i++) sum += signal[i] ** 2;
  return sum / signal.length;
}

/** Whole groups that were sent, and whole groups that were not, as percentages of those sent. */
export function score(sent, heard) {
  const wanted = new Set(sent.map(String));
  const whole = heard.filter((group) => !group.includes(null));
  const right = whole.filter((group) => wanted.has(String(group))).length;
  return { right: (100 * right) / sent.length, wrong: (100 * (whole.length - right)) / sent.length };
}

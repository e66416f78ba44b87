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
export function withNoise(
  signal,
  { ebN0Db, rateHz = 192_000, bitRate = BIT_RATE, power = meanPower(signal), seed = 2 },
) {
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

/** SAME bursts a second apart, made here from the rules and not by Capstan's encoder. `speed` scales the baud rate and the tones. */
export function sameAudio(texts, { rateHz = 22_050, speed = 1, amplitude = 0.05, leadSeconds = 0.5 } = {}) {
  const baud = (3125 / 6) * speed;
  const samples = Array(Math.round(leadSeconds * rateHz)).fill(0);
  const ends = [];
  for (const text of texts) {
    const bits = [...Array(16).fill(0xab), ...Buffer.from(text)].flatMap((byte) =>
      [0, 1, 2, 3, 4, 5, 6, 7].map((i) => (byte >> i) & 1),
    );
    for (let i = 0, phase = 0; i < (bits.length * rateHz) / baud; i++) {
      phase += (2 * Math.PI * baud * (bits[Math.floor((i * baud) / rateHz)] ? 4 : 3)) / rateHz;
      samples.push(amplitude * Math.sin(phase));
    }
    ends.push(samples.length / rateHz);
    for (let i = 0; i < rateHz; i++) samples.push(0);
  }
  return { samples: Float32Array.from(samples), ends, noise: { rateHz, bitRate: baud, power: amplitude ** 2 / 2 } };
}

export function randomHeader(random, locations = 1 + Math.floor(random() * 6)) {
  const pick = (list) => list[Math.floor(random() * list.length)];
  const digits = (count) => Array.from({ length: count }, () => pick('0123456789')).join('');
  const id = Array.from({ length: 8 }, () => pick('ABCDEFGHIJKLMNOPQRSTUVWXYZ/ ')).join('');
  const places = Array.from({ length: locations }, () => `0${digits(5)}`).join('-');
  return `ZCZC-${pick(['WXR', 'CIV', 'EAS'])}-${pick(['TOR', 'SVR', 'FFW', 'RWT', 'CAE'])}-${places}+0${digits(1)}30-1${digits(2)}1${digits(1)}2${digits(1)}-${id}-`;
}

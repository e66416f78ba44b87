/**
 * A station heard over several paths, made from the equations and with none of the receiver's filters: each path is the
 * carrier's phase at an exact earlier time.
 */
import { fillGaussian, seededRandom } from '#server/dsp/random.js';
import { randomGroups, subcarrier } from '../../bench/signals.js';

/** The multiplex is made at this rate, where a cubic between samples of its integral is as good as exact. */
const RATE_HZ = 456_000;
const TURN = 2 * Math.PI;
const [PILOT, INJECTION] = [0.09, 0.04];
const PROGRAM_SECONDS = 2;

/** A second-order low-pass section, in place. */
function lowPass(samples, hz, q) {
  const [cos, alpha] = [Math.cos((TURN * hz) / RATE_HZ), Math.sin((TURN * hz) / RATE_HZ) / (2 * q)];
  let [x1, x2, y1, y2] = [0, 0, 0, 0];
  for (let i = 0; i < samples.length; i++) {
    const y = (((1 - cos) / 2) * (samples[i] + 2 * x1 + x2) + 2 * cos * y1 - (1 - alpha) * y2) / (1 + alpha);
    x2 = x1;
    x1 = samples[i];
    y2 = y1;
    samples[i] = y1 = y;
  }
}

/** Tenth-order Butterworth. */
function to15Khz(samples) {
  for (let k = 0.5; k < 5; k++) lowPass(samples, 14_000, 1 / (2 * Math.cos((Math.PI * k) / 10)));
  return samples;
}

function scaled(samples, measure) {
  const size = measure(samples);
  return samples.map((sample) => sample / size);
}
const rms = (samples) => Math.sqrt(samples.reduce((sum, sample) => sum + sample ** 2, 0) / samples.length);
const peak = (samples) => samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);

/** One channel of audio that peaks at 1, by kind. */
const AUDIO = {
  /** Noise that falls off from 800 Hz, as music does, then pre-emphasized by 75 µs and clipped as a processor would. */
  music(random) {
    const samples = fillGaussian(new Float32Array(PROGRAM_SECONDS * RATE_HZ), random);
    let level = 0;
    for (let i = 0; i < samples.length; i++) {
      const step = ((samples[i] - level) * TURN * 800) / RATE_HZ;
      samples[i] = (level += step) + 75e-6 * RATE_HZ * step;
    }
    let audio = scaled(to15Khz(samples), rms);
    for (let pass = 0; pass < 3; pass++) audio = to15Khz(audio.map((sample) => Math.max(-1.6, Math.min(1.6, sample))));
    return scaled(audio, peak);
  },
  /** A bass note sweeps the carrier slowly, so that a millisecond of it fills only a sliver of the channel. */
  bass() {
    return Float32Array.from({ length: PROGRAM_SECONDS * RATE_HZ }, (_, i) => Math.sin((TURN * 80 * i) / RATE_HZ));
  },
  tones(random) {
    const tones = [400, 1700, 6000].map((hz) => Math.round(hz * (0.6 + random())));
    const at = (_, i) => tones.reduce((sum, hz) => sum + Math.sin((TURN * hz * i) / RATE_HZ), 0);
    return scaled(Float32Array.from({ length: PROGRAM_SECONDS * RATE_HZ }, at), peak);
  },
};

const programs = new Map();

/** Different audio on the left and the right, as a stereo multiplex that peaks at 1. */
function stereo(kind, seed) {
  if (!programs.has(kind + seed)) {
    const random = seededRandom(seed);
    const [left, right] = [AUDIO[kind](random), AUDIO[kind](random)];
    const both = left.map((l, i) => l + right[i] + (l - right[i]) * Math.sin((TURN * 38_000 * i) / RATE_HZ));
    programs.set(kind + seed, scaled(both, peak));
  }
  return programs.get(kind + seed);
}

/** `loudness` is 1 for 100% modulation and 0 for silence, or a function of the time in seconds that gives it. */
export function station({ groups = 120, program = 'music', loudness = 1, pilot = PILOT, seed = 1 } = {}) {
  const sent = randomGroups(groups, seed, 0xa000 + seed);
  const rds = scaled(subcarrier(sent, { rateHz: RATE_HZ, levelDb: -6 }), peak);
  const audio = stereo(program, seed);
  const loudnessAt = typeof loudness === 'function' ? loudness : () => loudness;
  const multiplex = rds.map(
    (sample, i) =>
      INJECTION * sample +
      pilot * Math.sin((TURN * 19_000 * i) / RATE_HZ) +
      (1 - PILOT - INJECTION) * loudnessAt(i / RATE_HZ) * audio[i % audio.length],
  );
  const phase = new Float64Array(multiplex.length);
  for (let i = 2; i < phase.length - 1; i++) {
    const mean = (13 * (multiplex[i - 1] + multiplex[i]) - multiplex[i - 2] - multiplex[i + 1]) / 24;
    phase[i] = phase[i - 1] + (TURN * 75_000 * mean) / RATE_HZ;
  }
  return { sent, phase, seconds: phase.length / RATE_HZ };
}

/**
 * I and Q in turn, with the direct path at `amplitude`. A path is `{ gain, delayUs, degrees, hz, from }`: `hz` turns its
 * phase as time goes by, `gain` may be a function of the time, and `from` is another station. `cnrDb` is the direct
 * path over the noise in 200 kHz.
 */
export function receive(source, paths = [], { rateHz = 1_140_000, amplitude = 0.35, cnrDb = 40, direct = {} } = {}) {
  const iq = new Float32Array(2 * Math.floor(source.seconds * rateHz));
  // A table of noise is read from a new place for each short run, which is much quicker than making all of it.
  const random = seededRandom(3);
  const sigma = amplitude * Math.sqrt(rateHz / 200_000 / 10 ** (cnrDb / 10) / 2);
  const noise = fillGaussian(new Float32Array(1 << 18), random).map((sample) => sigma * sample);
  for (let at = 0; at < iq.length; at += 1000) {
    const from = Math.floor(random() * (noise.length - 1000));
    iq.set(noise.subarray(from, from + Math.min(1000, iq.length - at)), at);
  }
  for (const { gain = 1, delayUs = 0, degrees = 0, hz = 0, from = source } of [direct, ...paths]) {
    const { phase } = from;
    for (let i = 0; i < iq.length / 2; i++) {
      const seconds = i / rateHz;
      const position = (seconds - delayUs / 1e6) * RATE_HZ;
      const k = Math.floor(position);
      if (k < 1 || k > phase.length - 4) continue;
      const t = position - k;
      const angle =
        (t * (t - 1) * ((t + 1) * phase[k + 2] - (t - 2) * phase[k - 1])) / 6 +
        ((t + 1) * (t - 2) * ((t - 1) * phase[k] - t * phase[k + 1])) / 2 +
        TURN * (degrees / 360 + ((hz * seconds) % 1));
      const size = amplitude * (typeof gain === 'function' ? gain(seconds) : gain);
      iq[2 * i] += size * Math.cos(angle);
      iq[2 * i + 1] += size * Math.sin(angle);
    }
  }
  return iq;
}

/** As an RTL-SDR gives it. */
export function toCu8(iq) {
  const bytes = new Uint8ClampedArray(iq.length);
  for (let i = 0; i < iq.length; i++) bytes[i] = 127.5 + 127.5 * iq[i];
  return Buffer.from(bytes.buffer);
}

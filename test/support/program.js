/** Programs for the air alarms, a stereo generator written from 47 CFR 73.322, and a stand-in rtl_tcp that airs them. */
import { once } from 'node:events';
import { createServer } from 'node:net';
import { seededRandom } from '#server/dsp/random.js';
import { FmChannel } from '#server/sdr/simulated/fm-channel.js';
import { sameAudio } from '../../bench/signals.js';

/** Twelve samples to a cycle of the pilot. */
export const RATE_HZ = 228_000;
const SINE = Float32Array.from({ length: RATE_HZ }, (_, i) => Math.sin((2 * Math.PI * i) / RATE_HZ));
/** Whole hertz only. */
const sine = (hz, i) => SINE[(hz * i) % RATE_HZ];
export const gain = (db) => 10 ** (db / 20);

/** `audio(i)` gives left and right, where 1 in both is 100% modulation. */
export function multiplex(audio, { seconds = 1, pilot = 0.09, phaseDegrees = 0 } = {}) {
  const shift = Math.round((RATE_HZ * phaseDegrees) / 360);
  const samples = new Float32Array(Math.round(seconds * RATE_HZ));
  for (let i = 0; i < samples.length; i++) {
    const [left, right] = audio(i);
    const subcarrier = SINE[(38_000 * i + shift) % RATE_HZ];
    samples[i] = (left + right) / 2 + ((left - right) / 2) * subcarrier + pilot * sine(19_000, i);
  }
  return samples;
}

export const tones = (left, right) => (i) => [left * sine(440, i), right * sine(660, i)];
export const mono = (level) => (i) => Array(2).fill(level * sine(440, i));
export const reversed = (i) => [0.5 * sine(440, i), -0.5 * sine(440, i)];

/** Dense and clipped, as a processor leaves it, with the multiplex's peaks at `percent`. */
export function processed(percent) {
  const voice = (i, ...all) => Math.tanh(all.reduce((sum, hz) => sum + 0.5 * sine(hz, i), 0));
  const level = percent / 100 - 0.09;
  const samples = multiplex((i) => [voice(i, 83, 331, 1207, 2903), voice(i, 83, 419, 1511, 3301)], { pilot: 0 });
  const peak = samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);
  return samples.map((sample, i) => (sample * level) / peak + 0.09 * sine(19_000, i));
}

/** Three bursts of a header, in mono. */
export function headerBursts(header) {
  const { samples } = sameAudio([header, header, header], { rateHz: RATE_HZ, amplitude: 0.7, leadSeconds: 0.1 });
  return multiplex((i) => Array(2).fill(samples[i] ?? 0), { seconds: Math.ceil(samples.length / RATE_HZ) });
}

/**
 * A slow movement, a second at a time: struck notes with overtones that die away, and whose peaks are at the level
 * that the score gives. Each part is [seconds, dB or undefined for a rest, dB by which the right is under the left].
 */
export function* classical(score) {
  const random = seededRandom(3);
  const decay = Float32Array.from(
    { length: RATE_HZ },
    (_, i) => Math.min(1, i / 2000) * Math.exp((-1.5 * i) / RATE_HZ),
  );
  for (const [seconds, db = -Infinity, leanDb = 0] of score)
    for (let second = 0; second < seconds; second++) {
      const hz = Math.round(196 * 2 ** (Math.floor(random() * 24) / 12));
      const [left, right] = [gain(db - Math.max(0, -leanDb)), gain(db - Math.max(0, leanDb))];
      yield multiplex((i) => {
        const note = decay[i] * (0.65 * sine(hz, i) + 0.35 * sine(2 * hz, i) + 0.2 * sine(3 * hz, i));
        return [left * note, right * note];
      });
    }
}

/** Adds to 8-bit IQ a copy of itself that is `samples` late. */
export function echo(size, samples, radians) {
  const [cos, sin] = [size * Math.cos(radians), size * Math.sin(radians)];
  let tail = Buffer.alloc(2 * samples, 128);
  return (iq) => {
    const late = Buffer.concat([tail, iq]);
    const sum = new Uint8ClampedArray(iq.length);
    tail = late.subarray(-2 * samples);
    for (let i = 0; i < iq.length; i += 2) {
      const [x, y] = [late[i] - 127.5, late[i + 1] - 127.5];
      sum[i] = iq[i] + cos * x - sin * y;
      sum[i + 1] = iq[i + 1] + sin * x + cos * y;
    }
    return new Uint8Array(sum.buffer);
  };
}

/** Airs `program` in a loop over `rds`, at its true pace, 3 kHz off frequency. Whatever is in `next` goes first, once. */
export async function transmitter(t, program, rds, frequencyMhz = 89.9) {
  const STEP = RATE_HZ / 10;
  const channel = new FmChannel(RATE_HZ, 5, {});
  const air = { program, next: [], carrier: true };
  let [client, tunedHz, playing, at, rdsAt] = [undefined, 0, program, 0, 0];
  const server = createServer((socket) => {
    client = socket.on('error', () => undefined);
    socket.write(Buffer.concat([Buffer.from('RTL0'), Buffer.from([0, 0, 0, 5, 0, 0, 0, 29])]));
    socket.on('data', (bytes) => {
      for (let i = 0; i + 5 <= bytes.length; i += 5) if (bytes[i] === 1) tunedHz = bytes.readInt32BE(i + 1);
    });
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');

  const step = () => {
    if (at >= playing.length) [playing, at] = [air.next.shift() ?? air.program, 0];
    const samples = playing.slice(at, (at += STEP));
    for (let i = 0; i < samples.length; i++) samples[i] += rds[rdsAt++ % rds.length];
    const offsetHz = frequencyMhz * 1e6 + 3000 - tunedHz;
    channel.conditions = { amplitude: air.carrier && tunedHz ? 0.5 : 0, noise: 0.02, offsetHz: offsetHz % 1_140_000 };
    const iq = channel.process(samples);
    if (client?.writable && client.writableLength < 8e6) client.write(iq);
  };
  let dueMs = performance.now();
  const timer = setInterval(() => {
    for (dueMs = Math.max(dueMs, performance.now() - 1000); dueMs <= performance.now(); dueMs += 100) step();
  }, 50);
  t.teardown(() => (clearInterval(timer), client?.destroy(), server.close()));
  return Object.assign(air, { tuner: { type: 'rtl-tcp', port: server.address().port, gainDb: 10 } });
}

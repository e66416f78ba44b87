/**
 * A stand-in for the exciter, the air and an RTL-SDR: it reads what the real `aplay` plays, puts it under stereo
 * program audio, FM-modulates it with noise and a clock error, and serves it as rtl_tcp does.
 */
import { once } from 'node:events';
import { closeSync, constants, openSync, readSync } from 'node:fs';
import { createServer } from 'node:net';
import { mono16, PcmDecoder } from '#server/dsp/pcm.js';
import { seededRandom } from '#server/dsp/random.js';
import { Interpolator, RateConverter } from '#server/dsp/resampler.js';
import { FmChannel } from '#server/sdr/simulated/fm-channel.js';
import { fifo } from './processes.js';

const RATE_HZ = 192_000;
const STEP_MS = 20;
/** As the real rtl_tcp sends them. */
const BLOCK_BYTES = 262_144;
/** The SCA input's sensitivity: the modulation that the DAC's full scale gives. */
export const SCA_GAIN = 0.45;

/** One second of a multiplex: different tones up to 15 kHz on the left and right, and a 9% pilot. It peaks near 90%. */
export function stereoProgramme(rateHz = RATE_HZ) {
  const random = seededRandom(7);
  const tones = () =>
    Array.from({ length: 6 }, (_, i) => ({
      hz: Math.round(150 * 2.5 ** i * (0.9 + random() / 10)),
      phase: 7 * random(),
    }));
  const [left, right] = [tones(), tones()];
  return Float32Array.from({ length: rateHz }, (_, i) => {
    const sine = (hz, phase = 0) => Math.sin((2 * Math.PI * hz * i) / rateHz + phase);
    const [l, r] = [left, right].map((channel) =>
      channel.reduce((sum, { hz, phase }) => sum + 0.14 * sine(hz, phase), 0),
    );
    return (l + r) / 2 + ((l - r) / 2) * sine(38_000) + 0.09 * sine(19_000);
  });
}

/** An ALSA device whose samples can be read here, at the reader's pace. */
function tap(folder, name, format) {
  const path = fifo(folder, name);
  const descriptor = openSync(path, constants.O_RDWR | constants.O_NONBLOCK);
  const decoder = new PcmDecoder(format);
  return {
    device: `file:'${path}',raw`,
    close: () => closeSync(descriptor),
    read(frames) {
      const bytes = Buffer.alloc(frames * 2 * format.channels);
      let length = 0;
      try {
        length = readSync(descriptor, bytes);
      } catch {
        // Nothing is playing.
      }
      return { samples: decoder.decode(bytes), playing: length > 0 };
    },
  };
}

/** Adds an echo to 8-bit IQ, a whole number of samples late. */
function echoing({ gain, samples }) {
  let earlier = Buffer.alloc(2 * samples, 128);
  return (iq) => {
    const both = Buffer.concat([earlier, iq]);
    earlier = both.subarray(iq.length);
    const sum = new Uint8ClampedArray(iq.length);
    for (let i = 0; i < iq.length; i++) sum[i] = iq[i] + gain * (both[i] - 127.5);
    return new Uint8Array(sum.buffer);
  };
}

export async function exciter(t, folder, { frequencyMhz = 89.9, ppm = 70, noise = 0.02, echo } = {}) {
  const overPaths = echo ? echoing(echo) : (iq) => iq;
  const dac = tap(folder, 'dac', { ...mono16(RATE_HZ), channels: 2 });
  const eas = tap(folder, 'eas', mono16(22_050));
  const programme = stereoProgramme();
  const pilot = programme.map((_, i) => 0.09 * Math.sin((2 * Math.PI * 19_000 * i) / RATE_HZ));
  const [interpolator, easRate] = [new Interpolator(6), new RateConverter(22_050, RATE_HZ)];
  const iqRate = new RateConverter(6 * RATE_HZ, 1_140_000 * (1 + ppm / 1e6));
  const channel = new FmChannel(1_140_000, 1, { amplitude: 0.5, noise, offsetHz: 0 });
  const state = {
    dac: dac.device,
    eas: eas.device,
    carrier: true,
    rds: true,
    stalled: false,
    amplitude: 0.5,
    commands: new Map(),
    client: undefined,
  };

  const server = createServer((socket) => {
    socket.on('error', () => undefined);
    if (state.client) return;
    state.client = socket.on('close', () => (state.client = undefined));
    socket.write(Buffer.concat([Buffer.from('RTL0'), Buffer.from([0, 0, 0, 5, 0, 0, 0, 29])]));
    socket.on('data', (bytes) => {
      for (let at = 0; at + 5 <= bytes.length; at += 5) state.commands.set(bytes[at], bytes.readInt32BE(at + 1));
    });
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');

  let at = 0;
  let unsent = Buffer.alloc(0);
  let easAudio = [];
  const step = () => {
    const subcarrier = dac.read((RATE_HZ * STEP_MS) / 1000).samples;
    const { samples, playing } = eas.read((22_050 * STEP_MS) / 1000);
    easAudio = [...easAudio, ...easRate.process(samples)];
    const interrupting = easAudio.length >= subcarrier.length ? easAudio.splice(0, subcarrier.length) : [];
    const multiplex = subcarrier.map((sample, i) => {
      const place = (at + i) % RATE_HZ;
      return (
        (state.rds ? SCA_GAIN * sample : 0) + (playing ? pilot[place] + 1.5 * (interrupting[i] ?? 0) : programme[place])
      );
    });
    at += multiplex.length;
    const offsetHz = frequencyMhz * 1e6 * (1 - ppm / 1e6) - (state.commands.get(1) ?? 0);
    channel.conditions = {
      amplitude: state.carrier && Math.abs(offsetHz) < 500_000 ? state.amplitude : 0,
      noise,
      offsetHz: offsetHz % 1_140_000,
    };
    const iq = channel.process(iqRate.process(interpolator.process(multiplex)));
    unsent = Buffer.concat([unsent, overPaths(iq)]);
    if (unsent.length < BLOCK_BYTES) return;
    if (!state.stalled && state.client?.writableLength < 8e6) state.client.write(unsent.subarray(0, BLOCK_BYTES));
    unsent = unsent.subarray(BLOCK_BYTES);
  };
  // When this process is held up, the air is too. Hurrying after it would read the DAC faster than it can be fed.
  let dueMs = performance.now();
  const timer = setInterval(() => {
    for (dueMs = Math.max(dueMs, performance.now() - 3 * STEP_MS); dueMs <= performance.now(); dueMs += STEP_MS) step();
  }, STEP_MS / 2);
  t.teardown(() => {
    clearInterval(timer);
    state.client?.destroy();
    [server, dac, eas].forEach((part) => part.close());
  });
  return Object.assign(state, {
    tuner: { type: 'rtl-tcp', port: server.address().port, gainDb: 10 },
    outputs: [{ type: 'dac', device: dac.device }],
  });
}

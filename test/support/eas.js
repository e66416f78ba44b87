/** A station on a virtual clock with its real EAS encoder, whose real `aplay` plays into a pipe that is read here. */
import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, constants, openSync, readSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { Eas } from '#server/app/air/eas.js';
import { parseConfig } from '#server/config/load.js';
import { bytesOf, mono16, PcmDecoder, toSigned16 } from '#server/dsp/pcm.js';
import { encodeWav, wavHeader } from '#server/dsp/wav.js';
import { join as joinAudio } from '#server/eas/audio/signals.js';
import { SameDecoder } from '#server/sdr/same/decoder.js';
import { Records } from '#server/store/records.js';
import { sameAudio } from '../../bench/signals.js';
import { eventually, fifo } from './processes.js';
import { tempFolder, TestStation, WWNO } from './station.js';

export const RATE_HZ = 22_050;
/** The tornado warning of `cap()`, as a weather radio sends it and as the station does. */
export const HEARD = 'ZCZC-WXR-TOR-022071+0045-3541830-KLIX/NWS-';
export const RELAYED = 'ZCZC-WXR-TOR-022071+0045-3541830-WWNO    -';
/** Stands for a voice. */
export const VOICE_HZ = 440;
export const NO_SPEECH = { speech: { command: [] } };

export const tone = (seconds, ...frequencies) =>
  Float32Array.from({ length: Math.round(seconds * RATE_HZ) }, (_, i) =>
    frequencies.reduce((sum, hz) => sum + 0.2 * Math.sin((2 * Math.PI * hz * i) / RATE_HZ), 0),
  );
export const quiet = (seconds) => new Float32Array(Math.round(seconds * RATE_HZ));
export const concat = (...parts) => joinAudio(parts);
export const wav = (samples, rateHz = RATE_HZ) => Buffer.from(encodeWav(toSigned16(samples), rateHz));
export const floats = (bytes) => new PcmDecoder(mono16(RATE_HZ)).decode(bytes);
export const thrice = (text) => sameAudio([text, text, text], { amplitude: 0.3 }).samples;
export const mp3 = (bytes) =>
  execFileSync('ffmpeg', ['-loglevel', 'error', '-i', '-', '-b:a', '64k', '-f', 'mp3', '-'], { input: bytes });

/** An alert as a weather radio sends it. */
export const broadcast = (header, seconds = 4) =>
  concat(thrice(header), tone(3, 1050), quiet(1), tone(seconds, VOICE_HZ), thrice('NNNN'));

/** CAP's resource element, with a file or a link to one. */
export const resource = (content) =>
  `<resource><resourceDesc>EAS Broadcast Content</resourceDesc><mimeType>audio/x-ipaws-audio-mp3</mimeType>${
    typeof content === 'string' ? `<uri>${content}</uri>` : `<derefUri>${content.toString('base64')}</derefUri>`
  }</resource>`;

/** The start of each tenth of a second in which one frequency has a good part of the power. */
export function timesOf(samples, hz) {
  const block = RATE_HZ / 10;
  const [cos, sin] = [Math.cos, Math.sin].map((wave) =>
    Float32Array.from({ length: block }, (_, i) => wave((2 * Math.PI * hz * i) / RATE_HZ)),
  );
  const times = [];
  for (let at = 0; at + block <= samples.length; at += block) {
    let [re, im, power] = [0, 0, 0];
    for (let i = 0; i < block; i++) {
      re += samples[at + i] * cos[i];
      im += samples[at + i] * sin[i];
      power += samples[at + i] ** 2;
    }
    if (power > 0.1 && (2 * (re * re + im * im)) / block > 0.3 * power) times.push(at / RATE_HZ);
  }
  return times;
}
export const secondsOf = (samples, hz) => Math.round(timesOf(samples, hz).length / 10);

export function decode(samples, rateHz = RATE_HZ) {
  const decoder = new SameDecoder(rateHz);
  return [...decoder.push(samples), ...decoder.flush()].flatMap(({ type, text }) =>
    type === 'burst' ? [] : (text ?? 'NNNN'),
  );
}

/** What multimon-ng reads, with repeats left out. */
export function multimon(samples) {
  const input = bytesOf(toSigned16(concat(quiet(0.5), samples, quiet(0.5))));
  const { stdout } = spawnSync('multimon-ng', ['-q', '-a', 'EAS', '-t', 'raw', '-'], { input, encoding: 'utf8' });
  return (stdout.match(/ZCZC.*|NNNN/g) ?? []).filter((line, i, all) => line !== all[i - 1]);
}

export async function webServer(t, handler) {
  const server = createServer(handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
  t.teardown(() => (server.closeAllConnections(), server.close()));
  return `http://127.0.0.1:${server.address().port}`;
}

/** An endless stream at its true pace: what is given to `play`, and otherwise a hum, or nothing while `silent`. */
export async function radioStream(t) {
  const hum = tone(0.1, 300);
  const radio = { silent: false, waiting: quiet(0), play: (audio) => (radio.waiting = concat(radio.waiting, audio)) };
  const listeners = new Set();
  radio.url = await webServer(t, (_, response) => {
    response.writeHead(200, { 'content-type': 'audio/wav' }).write(wavHeader(RATE_HZ));
    listeners.add(response.on('close', () => listeners.delete(response)));
  });
  let dueMs = performance.now();
  const timer = setInterval(() => {
    for (; dueMs < performance.now(); dueMs += 100) {
      const block = radio.waiting.length > 0 ? radio.waiting.subarray(0, hum.length) : radio.silent ? quiet(0.1) : hum;
      radio.waiting = radio.waiting.subarray(hum.length);
      listeners.forEach((response) => response.write(bytesOf(toSigned16(block))));
    }
  }, 50);
  t.teardown(() => clearInterval(timer));
  return Object.assign(radio, { input: { type: 'stream', url: radio.url } });
}

/** An ALSA device that takes audio as fast as it comes, until it has `holdAtSeconds` of it. */
function deck(folder) {
  const path = fifo(folder, 'eas');
  const descriptor = openSync(path, constants.O_RDWR | constants.O_NONBLOCK);
  const chunks = [];
  const space = Buffer.alloc(65_536);
  const state = {
    device: `file:'${path}',raw`,
    seconds: 0,
    holdAtSeconds: Infinity,
    get audio() {
      read();
      return floats(Buffer.concat(chunks));
    },
    /** The player that this process started on this device. */
    playerPid: () => Number(execFileSync('pgrep', ['-P', String(process.pid), '-f', path])),
    close: () => (clearInterval(timer), closeSync(descriptor)),
  };
  const read = () => {
    try {
      while (state.seconds < state.holdAtSeconds) {
        chunks.push(Buffer.from(space.subarray(0, readSync(descriptor, space))));
        state.seconds += chunks.at(-1).length / 2 / RATE_HZ;
      }
    } catch {
      // Nothing is playing.
    }
  };
  const timer = setInterval(read, 5);
  return state;
}

export const MONITOR = { name: 'Weather radio', inputs: [{ type: 'sound-card', device: 'null' }] };

export class EasStation extends TestStation {
  /** Each closing and opening of the keying relay. */
  relay = [];
  polls = 0;
  #settings;
  #decoders = new Map();

  constructor(t, { eas, ...settings } = {}, { audioFolder, ...options } = {}) {
    const folder = tempFolder();
    const player = deck(folder);
    const all = { ...settings, eas: { enabled: true, device: player.device, relayLeadSeconds: 0, ...eas } };
    super(all, options);
    this.#settings = all;
    this.deck = player;
    this.audioFolder = audioFolder ?? join(folder, 'activations');
    this.eas = new Eas(this.station, { folder: this.audioFolder, pollFeeds: () => this.polls++ });
    this.eas.on('keyed', (closed) => this.relay.push(closed)).sync();
    this.records = new Records(this.station.store.database);
    t.teardown(async () => {
      player.holdAtSeconds = Infinity;
      await this.eas.close();
      player.close();
    });
  }

  get activations() {
    return this.station.store.activationsSince(0);
  }

  get states() {
    return this.activations.map(({ event, state }) => `${event} ${state}`);
  }

  configure(eas) {
    this.#settings = { ...this.#settings, eas: { ...this.#settings.eas, ...eas } };
    this.station.configure(parseConfig({ ...WWNO, receiver: { tuner: { type: 'none' } }, ...this.#settings }));
    this.eas.sync();
  }

  /** Waits, in real time, until nothing is being made or played. */
  async idle() {
    await eventually(() => !this.relay.at(-1) && !this.activations.some(({ state }) => state === 'preparing'));
    return this.activations;
  }

  /** Stops the device after this much more audio, and waits until it has stopped. */
  holdAfter(seconds, start) {
    this.deck.holdAtSeconds = this.deck.seconds + seconds;
    start();
    return eventually(() => this.deck.seconds >= this.deck.holdAtSeconds);
  }

  release() {
    this.deck.holdAtSeconds = Infinity;
    return this.idle();
  }

  /** A monitor hears this audio, and the clock runs for as long. */
  hear(audio, monitor = MONITOR.name) {
    const stream = this.#decoders.get(monitor) ?? { decoder: new SameDecoder(RATE_HZ), seconds: 0 };
    this.#decoders.set(monitor, stream);
    for (let at = 0; at < audio.length; at += RATE_HZ / 5) {
      const piece = audio.subarray(at, at + RATE_HZ / 5);
      const events = stream.decoder.push(piece).map((event) => ({ ...event, seconds: event.seconds - stream.seconds }));
      stream.seconds += piece.length / RATE_HZ;
      this.eas.offAir.hear({ type: 'audio', monitor, samples: toSigned16(piece), events });
      this.eas.offAir.hear({ type: 'state', monitor, input: 0, levelDb: -20, problems: [], working: true });
      this.station.intake.drain();
      this.skip((1000 * piece.length) / RATE_HZ);
    }
  }
}

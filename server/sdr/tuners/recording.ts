/** A file as a tuner: played at its true rate, round and round. */
import { closeSync, openSync, readSync } from 'node:fs';
import { type Clock, every } from '../../core/time/clock.js';
import { IQ_ENCODINGS } from '../../dsp/iq.js';
import { isWav, readWavHeader } from '../../dsp/wav.js';
import { keepOpen, type Link, type LinkHandlers } from '../../links/link.js';
import { iqOfName, LikeliestPath, readingsOfWav } from '../files/iq-files.js';
import type { SignalFormat } from '../signal-path.js';

const STEP_MS = 50;
/** How much of a two-channel WAV file is tried, to tell IQ from a multiplex. */
const TRIAL_MS = 5000;

interface RecordingSettings {
  path: string;
  /** That of raw IQ, unless its name gives it. */
  rateHz: number;
}

/** The samples of an open file. */
class Samples {
  readonly format: SignalFormat;
  readonly #frameBytes: number;
  readonly #start: number;
  readonly #end: number;
  #at: number;

  constructor(
    private readonly descriptor: number,
    { path, rateHz }: RecordingSettings,
  ) {
    const head = Buffer.alloc(65_536);
    const length = readSync(descriptor, head, 0, head.length, 0);
    const wav = isWav(head.subarray(0, length)) ? readWavHeader(head) : undefined;
    const named = iqOfName(path);
    const encoding = IQ_ENCODINGS[named?.input ?? 'cu8'];
    this.#frameBytes = wav ? (wav.format.channels * wav.format.bits) / 8 : encoding.bits / 4;
    this.#at = this.#start = wav?.dataOffset ?? 0;
    this.#end = this.#start + (wav?.dataBytes ?? Infinity);
    this.format = wav
      ? this.#likeliest(readingsOfWav(wav.format), wav.format.rateHz)
      : { type: 'iq', rateHz: named?.rateHz ?? rateHz, offsetHz: 0, encoding };
  }

  /** Fewer at the end of the file, after which it starts again. */
  read(frames: number): Buffer {
    const bytes = Buffer.alloc(frames * this.#frameBytes);
    const read = readSync(this.descriptor, bytes, 0, Math.min(bytes.length, this.#end - this.#at), this.#at);
    if (frames > 0 && read === 0 && this.#at === this.#start) throw new Error('the file has no samples');
    this.#at = read < bytes.length ? this.#start : this.#at + read;
    return bytes.subarray(0, read - (read % this.#frameBytes));
  }

  #likeliest(formats: SignalFormat[], rateHz: number): SignalFormat {
    const trial = new LikeliestPath(formats);
    for (let ms = 0; ms < TRIAL_MS && !trial.settled; ms += STEP_MS)
      trial.push(this.read(Math.round((rateHz * STEP_MS) / 1000)));
    this.#at = this.#start;
    return trial.format;
  }
}

/** `onFormat` is told what the file holds, before its first samples. */
export function openRecording(
  clock: Clock,
  settings: RecordingSettings,
  onFormat: (format: SignalFormat) => void,
  handlers: LinkHandlers,
): Link {
  return keepOpen(clock, handlers.state, ({ opened, failed }) => {
    const descriptor = openSync(settings.path, 'r');
    const peer = { id: settings.path, reply: () => undefined };
    let playing: { samples: Samples; sinceMs: number; frames: number } | undefined;

    const begin = () => {
      const samples = new Samples(descriptor, settings);
      onFormat(samples.format);
      return { samples, sinceMs: clock.monotonicMs(), frames: 0 };
    };
    const step = () => {
      playing ??= begin();
      const { rateHz } = playing.samples.format;
      const due = Math.floor(((clock.monotonicMs() - playing.sinceMs) * rateHz) / 1000) - playing.frames;
      const bytes = playing.samples.read(Math.min(due, rateHz));
      playing.frames += due;
      if (bytes.length > 0) opened();
      handlers.data(bytes, peer);
    };
    const stop = every(clock, STEP_MS, () => {
      try {
        step();
      } catch (error) {
        failed(error);
      }
    });
    return {
      close() {
        stop();
        closeSync(descriptor);
      },
    };
  });
}

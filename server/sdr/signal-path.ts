/** A tuner's bytes in, groups and measurements out: IQ to FM to multiplex to groups. It is never told what was sent. */
import type { Measurement } from '../contracts/heard.js';
import { PcmDecoder, type PcmFormat } from '../dsp/pcm.js';
import { InputError } from '../protocol/input-error.js';
import { GROUP_MS } from '../protocol/rds/group.js';
import { AUDIO_RATE_HZ } from '../protocol/same/burst.js';
import { FmDemodulator, type IqFormat, MAX_IQ_RATE_HZ } from './fm/demodulator.js';
import { ModulationMeter } from './fm/modulation-meter.js';
import { ProgrammeAudio } from './fm/programme-audio.js';
import { RdsDemodulator, type TimedGroup } from './rds/demodulator.js';
import { MAX_MULTIPLEX_RATE_HZ, MIN_MULTIPLEX_RATE_HZ } from './rds/matched-filter.js';
import { SameDecoder } from './same/decoder.js';

export type SignalFormat = ({ type: 'iq' } & IqFormat) | ({ type: 'multiplex'; fullScalePercent?: number } & PcmFormat);

const MEASURE_EVERY_MS = 1000;
/** The error rate is over this long, and ends where the demodulator's own delay begins. */
const ERROR_WINDOW_MS = 3000;
const DEMODULATOR_DELAY_MS = 1000;
/** Pieces of this size stay in the processor's cache from one stage to the next. */
const PIECE_BYTES = 65_536;

export class SignalPath {
  /** How much signal has gone in. */
  elapsedMs = 0;
  readonly #rateHz: number;
  readonly #input: FmDemodulator | PcmDecoder;
  readonly #demodulator: RdsDemodulator;
  readonly #meter: ModulationMeter | undefined;
  readonly #same: { audio: ProgrammeAudio; decoder: SameDecoder } | undefined;
  #measuredMs = 0;
  #recent: TimedGroup[] = [];

  /** Measuring and decoding SAME each cost about as much again, so each is done only for a listener. */
  constructor(
    format: SignalFormat,
    private readonly listeners: {
      measurement?: (measurement: Measurement) => void;
      sameHeader?: (header: string) => void;
    } = {},
  ) {
    const maxRateHz = format.type === 'iq' ? MAX_IQ_RATE_HZ : MAX_MULTIPLEX_RATE_HZ;
    if (format.rateHz < MIN_MULTIPLEX_RATE_HZ || format.rateHz > maxRateHz) {
      throw new InputError(
        `a sample rate of ${format.rateHz} Hz cannot be used. The 57 kHz subcarrier needs ${MIN_MULTIPLEX_RATE_HZ} to ${maxRateHz} Hz.`,
      );
    }
    if (format.type === 'iq' && Math.abs(format.offsetHz) >= format.rateHz / 2) {
      throw new InputError(
        `an offset of ${format.offsetHz} Hz is outside the recording, which reaches ${format.rateHz / 2} Hz each way.`,
      );
    }
    this.#input = format.type === 'iq' ? new FmDemodulator(format) : new PcmDecoder(format);
    this.#rateHz = this.#input instanceof FmDemodulator ? this.#input.rateHz : format.rateHz;
    this.#demodulator = new RdsDemodulator(this.#rateHz);
    const fullScale = format.type === 'iq' ? 1 : format.fullScalePercent && format.fullScalePercent / 100;
    this.#meter = listeners.measurement && new ModulationMeter(this.#rateHz, fullScale);
    this.#same = listeners.sameHeader && {
      audio: new ProgrammeAudio(this.#rateHz),
      decoder: new SameDecoder(AUDIO_RATE_HZ),
    };
  }

  push(bytes: Uint8Array): TimedGroup[] {
    const groups: TimedGroup[] = [];
    for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
      const piece = bytes.subarray(at, at + PIECE_BYTES);
      const multiplex = this.#input instanceof FmDemodulator ? this.#input.process(piece) : this.#input.decode(piece);
      groups.push(...this.#hear(multiplex));
    }
    return groups;
  }

  flush(): TimedGroup[] {
    const groups = this.#input instanceof FmDemodulator ? this.#hear(this.#input.flush()) : [];
    return [...groups, ...this.#demodulator.flush()];
  }

  #hear(multiplex: Float32Array): TimedGroup[] {
    if (multiplex.length === 0) return [];
    const heard = this.#demodulator.push(multiplex);
    this.elapsedMs += (1000 * multiplex.length) / this.#rateHz;
    if (this.#meter) this.#measure(this.#meter, multiplex, heard);
    for (const event of this.#same?.decoder.push(this.#same.audio.process(multiplex)) ?? []) {
      if (event.type === 'header') this.listeners.sameHeader?.(event.text);
    }
    return heard;
  }

  #measure(meter: ModulationMeter, multiplex: Float32Array, heard: TimedGroup[]): void {
    meter.push(multiplex, this.#demodulator.carrier);
    this.#recent.push(...heard);
    if (this.elapsedMs - this.#measuredMs < MEASURE_EVERY_MS) return;
    this.#measuredMs = this.elapsedMs;

    const endMs = this.elapsedMs - DEMODULATOR_DELAY_MS;
    const startMs = Math.max(2 * GROUP_MS, endMs - ERROR_WINDOW_MS);
    this.#recent = this.#recent.filter(({ atMs }) => atMs > startMs);
    const counted = this.#recent.filter(({ atMs }) => atMs <= endMs);
    const good = counted.flatMap(({ group }) => group).filter((block) => block !== null).length;
    const expected = 4 * Math.max(counted.length, Math.floor((endMs - startMs) / GROUP_MS));
    const measurement = meter.take(
      this.#input instanceof FmDemodulator ? this.#input.takeLevels() : undefined,
      100 * (1 - good / expected),
    );
    if (expected > 0) this.listeners.measurement?.(measurement);
  }
}

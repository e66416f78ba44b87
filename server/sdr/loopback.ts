/** The receiver that listens to the station's own signal: a tuner, and the signal path behind it. */
import type { Clock } from '../core/time/clock.js';
import { recordAlsa } from '../links/alsa.js';
import type { Link, LinkHandlers } from '../links/link.js';
import type { LoopbackEvent, LoopbackSettings } from './loopback-settings.js';
import { type SignalFormat, SignalPath } from './signal-path.js';
import { BenchChannel } from './simulated/bench-channel.js';
import { openRecording } from './tuners/recording.js';
import { openTuner } from './tuners/tuner.js';

/** Groups leave the demodulator 0.75 s late, and are then told of a few at a time, since each telling wakes another thread. */
const REPORT_AFTER_MS = 1150;

export class Loopback {
  readonly #heard: Extract<LoopbackEvent, { type: 'groups' }>['groups'] = [];
  readonly #decodeSame: boolean;
  readonly #link: Link | undefined;
  readonly #bench: BenchChannel | undefined;
  #format: (() => SignalFormat) | undefined;
  #path: SignalPath | undefined;

  constructor(
    { tuner, frequencyMhz = 0, modulatorRateHz, decodeSame }: LoopbackSettings,
    private readonly clock: Clock,
    private readonly emit: (event: LoopbackEvent) => void,
  ) {
    this.#decodeSame = decodeSame;
    const handlers: LinkHandlers = {
      data: (chunk) => this.#push(chunk),
      state: (problem) => {
        // A new stream may start on the other of I and Q.
        if (problem) this.#path = undefined;
        emit({ type: 'tuner', problem });
      },
    };
    if (tuner.type === 'rtl-sdr' || tuner.type === 'rtl-tcp' || tuner.type === 'airspy') {
      const radio = (this.#link = openTuner(clock, tuner, frequencyMhz * 1e6, handlers));
      this.#format = () => ({ type: 'iq', ...radio.format() });
    } else if (tuner.type === 'sound-card') {
      this.#format = () => ({ ...tuner, type: 'multiplex', channels: 2, bits: 16, float: false });
      this.#link = recordAlsa(clock, { device: tuner.device, rateHz: tuner.rateHz, channels: 2 }, handlers);
    } else if (tuner.type === 'file') {
      const { fullScalePercent } = tuner;
      const onFormat = (format: SignalFormat) => (this.#format = () => ({ ...format, fullScalePercent }));
      this.#link = openRecording(clock, tuner, onFormat, handlers);
    } else if (tuner.type === 'bench') {
      this.#format = () => ({ type: 'iq', rateHz: modulatorRateHz, offsetHz: 0 });
      this.#bench = new BenchChannel(modulatorRateHz, tuner.ebN0Db);
    }
  }

  /** The modulator's samples. Only the bench channel takes them. */
  hearModulator(samples: Int16Array): void {
    if (this.#bench) this.#push(this.#bench.process(samples));
  }

  close(): void {
    this.#link?.close();
  }

  #push(bytes: Uint8Array): void {
    const path = (this.#path ??= new SignalPath(this.#format!(), {
      measurement: (measurement) => this.emit({ type: 'measurement', measurement }),
      sameHeader: this.#decodeSame ? (header) => this.emit({ type: 'same', header }) : undefined,
    }));
    const groups = path.push(bytes);
    const originMs = this.clock.monotonicMs() - path.elapsedMs;
    this.#heard.push(...groups.map(({ atMs, ...heard }) => ({ ...heard, endMs: originMs + atMs })));
    const waitedMs = this.clock.monotonicMs() - (this.#heard[0]?.endMs ?? Infinity);
    if (waitedMs > REPORT_AFTER_MS) this.emit({ type: 'groups', groups: this.#heard.splice(0) });
  }
}

/** An FM demodulator's output in, mono program audio at the EAS rate out. */
import { Downconverter } from '../../dsp/downconverter.js';
import { lowPass } from '../../dsp/filter-design.js';
import { RateConverter } from '../../dsp/resampler.js';
import { AUDIO_RATE_HZ } from '../../protocol/same/burst.js';

const PASS_HZ = 5000;
const STOP_HZ = 11_000;
const DE_EMPHASIS_SECONDS = 75e-6;
const DC_SECONDS = 0.02;

export class ProgrammeAudio {
  readonly #filter: Downconverter;
  readonly #converter: RateConverter;
  readonly #smoothing: number;
  readonly #dcSmoothing: number;
  #level = 0;
  #dc = 0;

  constructor(rateHz: number) {
    const decimation = Math.max(1, Math.floor(rateHz / AUDIO_RATE_HZ));
    this.#filter = new Downconverter({
      frequency: 0,
      taps: lowPass(PASS_HZ / rateHz, STOP_HZ / rateHz, 50),
      decimation,
    });
    this.#converter = new RateConverter(rateHz / decimation, AUDIO_RATE_HZ);
    this.#smoothing = 1 - Math.exp(-decimation / rateHz / DE_EMPHASIS_SECONDS);
    this.#dcSmoothing = decimation / rateHz / DC_SECONDS;
  }

  /** Valid until the next call. */
  process(demodulated: Float32Array): Float32Array {
    const audio = this.#filter.select(demodulated).re;
    for (let i = 0; i < audio.length; i++) {
      // A tuner that is off frequency adds a steady offset.
      this.#dc += this.#dcSmoothing * (audio[i]! - this.#dc);
      audio[i] = this.#level += this.#smoothing * (audio[i]! - this.#dc - this.#level);
    }
    return this.#converter.process(audio);
  }
}

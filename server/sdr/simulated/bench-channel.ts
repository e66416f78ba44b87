/** The bench's stand-in for a station: the modulator's real samples, under a pilot and a tone, through a noisy FM channel. */
import { fromSigned16 } from '../../dsp/kernels.js';
import { PILOT_HZ } from '../../dsp/pilot-tracker.js';
import { SampleQueue } from '../../dsp/sample-queue.js';
import { BIT_RATE, SUBCARRIER_HZ } from '../../protocol/rds/group.js';
import { FULL_DEVIATION_HZ } from '../fm/demodulator.js';
import { FmChannel } from './fm-channel.js';

/** The simulated exciter's input: the default level, −20 dB, gives the default injection, 4%. */
const MODULATION_AT_FULL_SCALE = 0.4;
const NOMINAL_INJECTION = 0.04;
/** The subcarrier's mean power over its squared peak. */
const POWER_OVER_PEAK = 0.22;
const PILOT = 0.09;
const TONE = { hz: 1000, level: 0.45 };
const AMPLITUDE = 0.5;

export class BenchChannel {
  readonly #channel: FmChannel;
  readonly #multiplex = new SampleQueue();
  /** One second, in which the pilot and the tone both come round. */
  readonly #programme: Float32Array;
  #at = 0;

  constructor(rateHz: number, ebN0Db: number) {
    // After an FM discriminator, noise rises with the square of the frequency.
    const energyPerBit = (POWER_OVER_PEAK * (NOMINAL_INJECTION * FULL_DEVIATION_HZ) ** 2) / BIT_RATE;
    const noiseToCarrier = (energyPerBit / 10 ** (ebN0Db / 10)) * (rateHz / SUBCARRIER_HZ ** 2);
    this.#channel = new FmChannel(rateHz, 1, {
      amplitude: AMPLITUDE,
      noise: AMPLITUDE * Math.sqrt(noiseToCarrier / 2),
      offsetHz: 0,
    });
    const sine = (hz: number, i: number) => Math.sin((2 * Math.PI * hz * i) / rateHz);
    this.#programme = Float32Array.from(
      { length: rateHz },
      (_, i) => PILOT * sine(PILOT_HZ, i) + TONE.level * sine(TONE.hz, i),
    );
  }

  process(subcarrier: Int16Array): Uint8Array {
    const multiplex = this.#multiplex.reuse(subcarrier.length);
    const programme = this.#programme;
    fromSigned16(subcarrier, multiplex);
    let at = this.#at;
    for (let i = 0; i < multiplex.length; i++) {
      multiplex[i] = multiplex[i]! * MODULATION_AT_FULL_SCALE + programme[at]!;
      if (++at === programme.length) at = 0;
    }
    this.#at = at;
    return this.#channel.process(multiplex);
  }
}

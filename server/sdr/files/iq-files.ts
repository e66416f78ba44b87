/** IQ as SDR programs save it: what a raw file's name says, and whether a WAV file holds IQ or a multiplex. */
import type { Measurement } from '../../contracts/heard.js';
import type { IQ_ENCODINGS } from '../../dsp/iq.js';
import type { PcmFormat } from '../../dsp/pcm.js';
import type { TimedGroup } from '../rds/demodulator.js';
import { MAX_MULTIPLEX_RATE_HZ } from '../rds/matched-filter.js';
import { type SignalFormat, SignalPath } from '../signal-path.js';

export type IqInput = keyof typeof IQ_ENCODINGS;

const ENDINGS: [RegExp, IqInput][] = [
  [/\.(cu8|iq|u8)$/i, 'cu8'],
  [/\.(cs16|sc16|ci16|c16)$/i, 'cs16'],
  [/\.(cf32|fc32|cfile|complex)$/i, 'cf32'],
];
/** The date, the time, the frequency and the sample rate. */
const GQRX_NAME = /gqrx_\d{8}_\d{6}_\d+_(\d+)_fc\b[^/\\]*$/i;

/** Ten groups' worth of blocks settle how a file is read. */
const ENOUGH_BLOCKS = 40;
/** IQ has to be clearly the better reading, since the angle between two channels of a multiplex can carry its RDS too. */
const IQ_MARGIN = 1.25;

export function iqOfName(fileName: string): { input: IqInput; rateHz?: number } | undefined {
  const rateHz = Number(GQRX_NAME.exec(fileName)?.[1]) || undefined;
  const input = ENDINGS.find(([ending]) => ending.test(fileName))?.[1] ?? (rateHz ? 'cf32' : undefined);
  return input && { input, rateHz };
}

/** What a WAV file may hold, the usual first. Only IQ can have the station off its center. */
export function readingsOfWav(wav: PcmFormat, offsetHz?: number): SignalFormat[] {
  const multiplex: SignalFormat = { type: 'multiplex', ...wav };
  const iq: SignalFormat = { type: 'iq', rateHz: wav.rateHz, offsetHz: offsetHz ?? 0, encoding: wav };
  if (wav.channels !== 2) return [multiplex];
  return offsetHz !== undefined || wav.rateHz > MAX_MULTIPLEX_RATE_HZ ? [iq] : [multiplex, iq];
}

interface Reading {
  format: SignalFormat;
  path: SignalPath;
  /** Held back until this reading is chosen. */
  groups: TimedGroup[];
  measurement?: Measurement;
}

/**
 * Reads samples each way that they may be meant, until one gives RDS, and from then on only that way. Nothing in a WAV
 * file's header tells IQ from stereo: SDR programs put the same `auxi` chunk in both, or in neither.
 */
export class LikeliestPath {
  #readings: Reading[];

  constructor(
    formats: SignalFormat[],
    private readonly onMeasurement?: (measurement: Measurement) => void,
  ) {
    this.#readings = formats.map((format) => {
      const measurement = onMeasurement && ((taken: Measurement) => void (reading.measurement = taken));
      const reading: Reading = { format, path: new SignalPath(format, { measurement }), groups: [] };
      return reading;
    });
  }

  get settled(): boolean {
    return this.#readings.length === 1;
  }

  /** The best so far. */
  get format(): SignalFormat {
    return this.#best().format;
  }

  push(bytes: Uint8Array): TimedGroup[] {
    for (const reading of this.#readings) reading.groups = reading.groups.concat(reading.path.push(bytes));
    return this.settled || blocksOf(this.#best()) >= ENOUGH_BLOCKS ? this.#release() : [];
  }

  flush(): TimedGroup[] {
    for (const reading of this.#readings) reading.groups.push(...reading.path.flush());
    return this.#release();
  }

  #best(): Reading {
    return this.#readings.reduce((best, other) => (blocksOf(other) > IQ_MARGIN * blocksOf(best) ? other : best));
  }

  #release(): TimedGroup[] {
    const best = this.#best();
    this.#readings = [best];
    if (best.measurement) this.onMeasurement?.(best.measurement);
    best.measurement = undefined;
    return best.groups.splice(0);
  }
}

function blocksOf({ groups }: Reading): number {
  return groups.flatMap(({ group }) => group).filter((block) => block !== null).length;
}

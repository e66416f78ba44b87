/** Measures a multiplex as a modulation monitor does. */
import type { Measurement } from '../../contracts/heard.js';
import { type Pilot, pilotCyclesAt, PilotTracker } from '../../dsp/pilot-tracker.js';
import { Spectrum } from '../../dsp/spectrum.js';
import { SUBCARRIER_HZ } from '../../protocol/rds/group.js';
import type { Carrier } from '../rds/carrier-recovery.js';
import { FULL_DEVIATION_HZ, hasCarrier, type RadioLevels } from './demodulator.js';
import { StereoMeter } from './stereo-meter.js';

const SPECTRUM_SIZE = 1024;
const SPECTRUM_TOP_HZ = 80_000;
const SPECTRA_PER_SECOND = 6;
const NOMINAL_PILOT = 0.09;
const SILENCE_DB = -90;
/** A peak counts if this many of a second's frames reach it, which a click does not. */
const PEAKS = { framesPerSecond: 20, recurring: 3 };
/** How far noise and echoes were found to lift the peaks at most, over the test channel's range of both. */
const DOUBT = { perRootFlutter: 110, perStereoNoise: 18 };

const MIN_MULTIPLEX_POWER = 10 ** (-70 / 10);
/** Below this Eb/N0 the subcarrier cannot be told from noise. */
const MIN_SIGNAL_TO_NOISE = 0.7;

interface Frame {
  samples: number;
  highest: number;
  lowest: number;
}

function emptySums() {
  return {
    samples: 0,
    sum: 0,
    squares: 0,
    frames: [] as Frame[],
    readings: 0,
    amplitude: 0,
    signalToNoise: 0,
    phaseRe: 0,
    phaseIm: 0,
  };
}

export class ModulationMeter {
  readonly #tracker: PilotTracker;
  readonly #stereo: StereoMeter;
  readonly #spectrum = new Spectrum(SPECTRUM_SIZE);
  /** The subcarrier is measured half a second late, so the pilot of that time is kept to compare it with. */
  readonly #pilots: Pilot[] = [];
  #sums = emptySums();
  #sinceSpectrum = Infinity;

  /** `fullScale` is the modulation that a sample of 1 stands for. Without it, the pilot serves as the yardstick. */
  constructor(
    private readonly rateHz: number,
    private readonly fullScale: number | undefined,
  ) {
    this.#tracker = new PilotTracker(rateHz);
    this.#stereo = new StereoMeter(rateHz);
  }

  push(multiplex: Float32Array, carrier: Carrier): void {
    const sums = this.#sums;
    if ((sums.frames.at(-1)?.samples ?? Infinity) >= this.rateHz / PEAKS.framesPerSecond)
      sums.frames.push({ samples: 0, highest: -Infinity, lowest: Infinity });
    const frame = sums.frames.at(-1)!;
    let { highest, lowest } = frame;
    let sum = 0;
    for (let i = 0; i < multiplex.length; i++) {
      const sample = multiplex[i]!;
      sum += sample;
      if (sample > highest) highest = sample;
      if (sample < lowest) lowest = sample;
    }
    for (let i = 0; i < multiplex.length; i += 16) sums.squares += 16 * multiplex[i]! ** 2;
    Object.assign(frame, { highest, lowest, samples: frame.samples + multiplex.length });
    Object.assign(sums, { sum: sums.sum + sum, samples: sums.samples + multiplex.length });

    this.#sinceSpectrum += multiplex.length;
    if (this.#sinceSpectrum >= this.rateHz / SPECTRA_PER_SECOND && multiplex.length >= SPECTRUM_SIZE) {
      this.#spectrum.add(multiplex);
      this.#sinceSpectrum = 0;
    }
    this.#tracker.push(multiplex);
    const { pilot } = this.#tracker;
    this.#stereo.push(multiplex, pilot);
    if (!pilot) this.#pilots.length = 0;
    else if (pilot !== this.#pilots.at(-1) && this.#pilots.push(pilot) > 12) this.#pilots.shift();
    this.#addSubcarrier(carrier);
  }

  /** Covers the samples since the last call. `radio` is absent for an input that is already a multiplex. */
  take(radio: RadioLevels | undefined, blockErrorPercent: number): Measurement {
    const { samples, sum, squares, frames, readings, amplitude, signalToNoise, phaseRe, phaseIm } = this.#sums;
    this.#sums = emptySums();
    const mean = sum / samples;
    const highest = Math.max(...frames.map((frame) => frame.highest));
    const lowest = Math.min(...frames.map((frame) => frame.lowest));
    const power = radio?.power ?? squares / samples - mean ** 2;
    const carrier = radio ? hasCarrier(radio) : power > MIN_MULTIPLEX_POWER;
    const pilot =
      this.#pilots.length > 0
        ? this.#pilots.reduce((total, one) => total + one.amplitude, 0) / this.#pilots.length
        : undefined;
    const scale = this.fullScale ?? (pilot && NOMINAL_PILOT / pilot);
    const percent = (value: number | undefined, decimals = 2) =>
      carrier && scale && value !== undefined ? round(100 * scale * value, decimals) : undefined;
    const hasRds = carrier && blockErrorPercent < 100 && signalToNoise / readings > MIN_SIGNAL_TO_NOISE;
    const phaseDegrees = (Math.atan2(phaseIm, phaseRe) * 90) / Math.PI;
    const peakPercent = percent(Math.max(highest - mean, mean - lowest));
    const binHz = this.rateHz / SPECTRUM_SIZE;
    const gainDb = 20 * Math.log10(scale ?? 1);
    const stereo = this.#stereo.take();
    const levelDb = (meanSquare: number) =>
      carrier && scale ? round(Math.max(SILENCE_DB, 10 * Math.log10(2 * meanSquare) + gainDb), 1) : undefined;
    return {
      carrier,
      signalDb: round(10 * Math.log10(Math.max(power, 1e-12)), 1),
      clippedPercent: round(100 * (radio?.clipped ?? Number(Math.max(highest, -lowest) > 0.999)), 2),
      frequencyErrorHz: radio && carrier ? Math.round(mean * FULL_DEVIATION_HZ) : undefined,
      deviationKhz: peakPercent && round((peakPercent * FULL_DEVIATION_HZ) / 1e5, 1),
      pilotPercent: percent(pilot),
      leftDb: levelDb(stereo.left),
      rightDb: levelDb(stereo.right),
      stereoNoiseDb: levelDb(stereo.noise),
      monoDb: levelDb(stereo.mono),
      peakPercent: percent(recurringPeak(frames, mean), 1),
      doubtPercent: radio
        ? round(DOUBT.perRootFlutter * Math.sqrt(Math.max(0, radio.flutter)), 1)
        : percent(DOUBT.perStereoNoise * Math.sqrt(stereo.noise), 1),
      multipathPercent: carrier ? radio?.multipathPercent : undefined,
      equalizing: radio?.equalizing,
      injectionPercent: hasRds ? percent(amplitude / readings) : undefined,
      phaseDegrees:
        hasRds && Math.hypot(phaseRe, phaseIm) > 0.8 * readings
          ? Math.round(phaseDegrees < -45 ? phaseDegrees + 180 : phaseDegrees)
          : undefined,
      ebN0Db: hasRds ? round(10 * Math.log10(signalToNoise / readings), 1) : undefined,
      blockErrorPercent: round(blockErrorPercent, 1),
      spectrum: {
        binHz,
        levelsDb: this.#spectrum
          .take()
          .slice(0, SPECTRUM_TOP_HZ / binHz)
          .map((level) => Math.max(-120, Math.round(level + gainDb))),
      },
    };
  }

  #addSubcarrier({ position, radians, amplitude, signalToNoise }: Carrier): void {
    const sums = this.#sums;
    sums.readings++;
    sums.amplitude += amplitude;
    sums.signalToNoise += signalToNoise;
    const pilot = this.#pilots.find(({ sample }) => sample >= position);
    if (!pilot) return;
    // Both as sines. The angle is doubled because the subcarrier's is known only to within half a turn.
    const cycles =
      (((position * SUBCARRIER_HZ) / this.rateHz) % 1) +
      radians / (2 * Math.PI) +
      0.25 -
      3 * pilotCyclesAt(pilot, position);
    sums.phaseRe += Math.cos(4 * Math.PI * cycles);
    sums.phaseIm += Math.sin(4 * Math.PI * cycles);
  }
}

function recurringPeak(frames: Frame[], mean: number): number | undefined {
  const peaks = frames.map(({ highest, lowest }) => Math.max(highest - mean, mean - lowest)).sort((a, b) => b - a);
  return peaks.slice(0, PEAKS.recurring).at(-1);
}

function round(value: number, decimals: number): number {
  return Number(value.toFixed(decimals));
}

/** The signal's past, as the store keeps it and the charts show it. */

export const SIGNAL_READINGS = [
  'injectionPercent',
  'blockErrorPercent',
  'signalDb',
  'multipathPercent',
  'pilotPercent',
  'peakPercent',
  'leftDb',
  'rightDb',
] as const;
export type SignalReading = (typeof SIGNAL_READINGS)[number];

export const SIGNAL_RANGES = {
  hour: { stepMs: 5000, points: 720 },
  day: { stepMs: 120_000, points: 720 },
  week: { stepMs: 900_000, points: 672 },
  month: { stepMs: 3_600_000, points: 744 },
} as const;
export type SignalRange = keyof typeof SIGNAL_RANGES;

/** The means of the step that starts at `atMs`. A reading that was never taken in it is absent. */
export interface SignalPoint extends Partial<Record<SignalReading, number>> {
  atMs: number;
  extremes?: Partial<Record<SignalReading, [least: number, most: number]>>;
}

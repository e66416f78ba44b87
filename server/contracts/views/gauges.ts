/** The gauges as the store keeps them and the dashboard shows them. */
import type { LinkCounts } from '../../protocol/alert2/readings.js';
import type { Light } from '../air.js';

/** A reading as it came, before scaling, so that a corrected scale corrects the history too. */
export type Sample = [atMs: number, raw: number];

export interface GaugeStore {
  add(key: number, sample: Sample, usable: boolean): void;
  /** The usable ones, oldest first. */
  between(key: number, fromMs: number, toMs: number): Sample[];
}

export interface GaugesView {
  links: ({ name: string; light: Light; detail: string } & LinkCounts)[];
  gauges: {
    name: string;
    place: string;
    kind: 'level' | 'rain';
    unit: string;
    light: Light;
    /** For rain, the depth in the last day. */
    value?: number;
    atMs?: number;
    ignored: number;
    rules: { when: 'level' | 'rise' | 'rain'; threshold: number; windowMinutes: number; firing: boolean }[];
  }[];
  /** Sensors that are heard and have no name yet, the latest first. */
  unnamed: { source?: number; sensor: number; value: number; atMs: number }[];
}

export interface Firing {
  fromMs: number;
  toMs?: number;
  peak: number;
}

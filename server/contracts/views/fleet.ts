/** The head-end as its pages show it. */
import type { Fault } from '../../core/report.js';
import type { Area } from '../../protocol/gss/areas.js';
import type { Light } from '../air.js';
import type { Outcome, StationReport } from '../fleet.js';
import type { SourceState } from '../source.js';

export interface HeadendStatus {
  nowMs: number;
  timeZone: string;
  faults: Fault[];
  sources: SourceState[];
  /** Absent where there is no comm server. */
  areas?: Pick<Area, 'name' | 'description'>[];
}

export interface FleetStation {
  name: string;
  light: Light;
  detail: string;
  /** The middle of its first county. */
  position?: [longitude: number, latitude: number];
}

export interface StationDetails extends FleetStation {
  online: boolean;
  bench: boolean;
  counties: string[];
  faults: StationReport['faults'];
  /** The relayed alerts that concern it, newest first. */
  alerts: (Pick<AlertRow, 'id' | 'name' | 'sentMs'> & Omit<StationOutcome, 'name'>)[];
}

export interface AlertRow {
  id: string;
  name: string;
  sentMs: number;
  expiresMs: number;
  /** How many stations it concerns, and of those, how many chose not to air it, aired it, and heard it. */
  expected: number;
  declined: number;
  aired: number;
  heard: number;
  /** How many of those that heard it did so through the simulated channel. */
  onBench: number;
}

export interface StationOutcome {
  name: string;
  outcome: Outcome['outcome'] | 'no-word';
  reason?: string;
  bench: boolean;
}

export interface PageResult {
  commands: number;
  warning?: string;
}

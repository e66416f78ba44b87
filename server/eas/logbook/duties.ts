/** What the station's settings have asked of it over time, so that each period is judged by what held then. */
import { isDeepStrictEqual } from 'node:util';
import { displayNames, isAudioOnly, isBench } from '../../config/derived.js';
import type { Config } from '../../config/schema.js';

export interface Duties {
  /** Live EAS is on, or the station has a certified unit, so it must send tests. */
  sends: boolean;
  /** The sources from which it must receive them. */
  sources: string[];
  /** The certified units among them. Absent from what earlier releases noted. */
  units?: string[];
}

interface Memory {
  recall(key: string): unknown;
  remember(key: string, value: unknown): void;
}

interface Spell extends Duties {
  fromMs: number;
  /** Whether RDS reached a transmitter. Absent from what earlier releases noted. */
  airsText?: boolean;
  /** The counties served. Empty where a contour gives them. */
  counties?: string[];
}

const KEY = 'duties';

/** Call it whenever the time is known. It writes only when they have changed. */
export function noteDuties(memory: Memory, config: Config, nowMs: number): void {
  const names = displayNames(config.sources);
  const named = (type: string) => names.filter((_, i) => config.sources[i]!.type === type);
  const units = named('eas-box');
  const monitors = config.eas.monitors.filter(({ role }) => role === 'source').map(({ name }) => name);
  const duties: Omit<Spell, 'fromMs'> = {
    sends: config.eas.enabled || units.length > 0,
    sources: [...monitors, ...named('ipaws'), ...units],
    units,
    airsText: !isBench(config) && !isAudioOnly(config),
    counties: config.coverage.contour ? [] : config.coverage.sameCodes,
  };
  // A clock that has gone back had dated these in the future.
  const spells = spellsOf(memory).filter(({ fromMs }) => fromMs <= nowMs);
  const last = spells.at(-1);
  if (last && isDeepStrictEqual(last, { fromMs: last.fromMs, ...duties })) return;
  memory.remember(KEY, [...spells, { fromMs: nowMs, ...duties }]);
}

export function hasNotedDuties(memory: Memory): boolean {
  return spellsOf(memory).length > 0;
}

/** Whatever held at any time in the period, so that switching EAS off hides nothing. Undefined before the station existed. */
export function dutiesBetween(memory: Pick<Memory, 'recall'>, fromMs: number, toMs: number): Duties | undefined {
  const held = spellsBetween(memory, fromMs, toMs);
  if (held.length === 0) return undefined;
  return {
    sends: held.some(({ sends }) => sends),
    sources: [...new Set(held.flatMap(({ sources }) => sources))],
    units: [...new Set(held.flatMap(({ units }) => units ?? []))],
  };
}

export function spellsBetween(memory: Pick<Memory, 'recall'>, fromMs: number, toMs: number): Spell[] {
  return spellsOf(memory).filter((spell, i, all) => spell.fromMs < toMs && (all[i + 1]?.fromMs ?? Infinity) > fromMs);
}

function spellsOf(memory: Pick<Memory, 'recall'>): Spell[] {
  return (memory.recall(KEY) ?? []) as Spell[];
}

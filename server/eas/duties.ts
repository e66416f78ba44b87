/** What the station's settings have asked of it over time, so that each period is judged by what held then. */
import { displayNames } from '../core/config/derived.js';
import type { Config } from '../core/config/schema.js';

export interface Duties {
  /** Live EAS is on, so it must send tests. */
  sends: boolean;
  /** The sources from which it must receive them. */
  sources: string[];
}

interface Memory {
  recall(key: string): unknown;
  remember(key: string, value: unknown): void;
}

type Spell = Duties & { fromMs: number };

const KEY = 'duties';

/** Call it whenever the time is known. It writes only when they have changed. */
export function noteDuties(memory: Memory, config: Config, nowMs: number): void {
  const names = displayNames(config.sources);
  const sends = config.eas.enabled;
  const sources = [
    ...config.eas.monitors.filter(({ role }) => role === 'source').map(({ name }) => name),
    ...names.filter((_, i) => config.sources[i]!.type === 'ipaws'),
  ];
  // A clock that has gone back had dated these in the future.
  const spells = spellsOf(memory).filter(({ fromMs }) => fromMs <= nowMs);
  const last = spells.at(-1);
  if (last?.sends === sends && JSON.stringify(last.sources) === JSON.stringify(sources)) return;
  memory.remember(KEY, [...spells, { fromMs: nowMs, sends, sources }]);
}

export function hasNotedDuties(memory: Memory): boolean {
  return spellsOf(memory).length > 0;
}

/** Whatever held at any time in the period, so that switching EAS off hides nothing. Undefined before the station existed. */
export function dutiesBetween(memory: Pick<Memory, 'recall'>, fromMs: number, toMs: number): Duties | undefined {
  const held = spellsOf(memory).filter(
    (spell, i, all) => spell.fromMs < toMs && (all[i + 1]?.fromMs ?? Infinity) > fromMs,
  );
  if (held.length === 0) return undefined;
  return { sends: held.some(({ sends }) => sends), sources: [...new Set(held.flatMap(({ sources }) => sources))] };
}

function spellsOf(memory: Pick<Memory, 'recall'>): Spell[] {
  return (memory.recall(KEY) ?? []) as Spell[];
}

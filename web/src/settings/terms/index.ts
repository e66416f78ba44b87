import { AIR_ALARMS } from './air-alarms.js';
import { AIR } from './air.js';
import { ALERTS } from './alerts.js';
import { COMMON } from './common.js';
import { PLANT } from './plant.js';
import { SYSTEM } from './system.js';
import type { Term, Terms } from './term.js';

const TERMS: Terms = { ...COMMON, ...ALERTS, ...AIR, ...AIR_ALARMS, ...PLANT, ...SYSTEM };

/** All that is said of a setting under either form of its name. What is more exact wins. */
export function termOf(untyped: string, typed: string): Term {
  const endings = (name: string) =>
    name.split('.').map((_, i, steps) => (i === 0 ? name : ['*', ...steps.slice(i)].join('.')));
  const exactness = (name: string) => name.split('.').length + (name.startsWith('*') ? 0 : 100);
  const entries = [...new Set([...endings(untyped), ...endings(typed)])]
    .sort((a, b) => exactness(a) - exactness(b))
    .map((name) => (Object.hasOwn(TERMS, name) ? TERMS[name]! : {}))
    .map((entry) =>
      typeof entry === 'string' ? { label: entry } : Array.isArray(entry) ? { label: entry[0], hint: entry[1] } : entry,
    );
  return Object.assign({}, ...entries) as Term;
}

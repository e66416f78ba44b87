/** How two configurations differ, in the page's own words. A value that only spells out its default is no change. */
import type { Choices } from '#http/backend.js';
import { TOPICS } from '../terms/system.js';
import type { Values } from '../terms/term.js';
import { childrenOf, isList, isOptional, isSection, itemOf, kindOf, listOf, type Node, trailOf } from './node.js';

export interface Change {
  what: string;
  how: string;
}

export const isHidden = (value: unknown) => /^\(hidden [\w-]{8}\)$/.test(String(value));

const ACTIONS: Values = { air: 'Air', hold: 'Hold', log: 'Log' };
const same = (a: unknown, b: unknown) => JSON.stringify(a) === JSON.stringify(b);

export function changesOf(node: Node, before: unknown, after: unknown, choices?: Choices): Change[] {
  if (same(before, after)) return [];
  const one = (how: string, at = node): Change[] => [{ what: trailOf(at).join(' › '), how }];
  const [was, is] = [before ?? node.schema.fallback, after ?? node.schema.fallback];

  if (isList(node.schema)) return listChanges(node, (was ?? []) as Values[], (is ?? []) as Values[], choices);
  if (isSection(node.schema)) {
    const [from, to] = [was, is].map((value) => kindOf(node, value)?.name ?? 'none');
    if (node.schema.oneOf && from !== to) return one(`from ${from} to ${to}`);
    if (isOptional(node) && !(was && is)) return one(is ? 'switched on' : 'switched off');
    return childrenOf(node, is).flatMap((child) => {
      const [a, b] = [was, is].map((section) => (section as Values | undefined)?.[child.path.at(-1)!]);
      return changesOf(child, a, b, choices);
    });
  }
  if (node.schema.additionalProperties) return tableChanges(node, (was ?? {}) as Values, (is ?? {}) as Values, choices);
  if (same(was, is)) return [];
  if (node.schema.secret || isHidden(was) || isHidden(is)) return one(!is ? 'removed' : was ? 'replaced' : 'set');
  if (node.schema.type === 'boolean' && is !== undefined) return one(is ? 'switched on' : 'switched off');
  if (was && is && node.schema.items && node.term.control !== 'lines') {
    const only = (a: unknown, b: unknown) => listOf(a).filter((item) => !listOf(b).includes(item));
    const parts = Object.entries({ added: only(is, was), removed: only(was, is) }).filter(([, items]) => items.length);
    if (parts.length > 0) return one(parts.map(([verb, items]) => `${verb} ${show(node, items, choices)}`).join('; '));
  }
  return one(
    was === undefined
      ? `set to ${show(node, is, choices)}`
      : `from ${show(node, was, choices)} to ${show(node, is, choices)}`,
  );
}

/** Items that are alike are set aside. The rest are paired by kind, in order. */
function listChanges(list: Node, before: Values[], after: Values[], choices?: Choices): Change[] {
  const gone = [...before.entries()];
  const take = (wanted: (item: Values) => boolean) => {
    const at = gone.findIndex(([, item]) => wanted(item));
    return at < 0 ? undefined : gone.splice(at, 1)[0]![1];
  };
  const named = (index: number, item: Values, how: string) => ({
    what: trailOf(itemOf(list, index, item)).join(' › '),
    how,
  });
  const changes = [...after.entries()]
    .filter(([, item]) => !take((other) => same(other, item)))
    .flatMap(([index, item]) => {
      const twin = take((other) => kindOf(list, other)?.id === kindOf(list, item)?.id);
      return twin ? changesOf(itemOf(list, index, item), twin, item, choices) : named(index, item, 'added');
    });
  return [...changes, ...gone.map(([index, item]) => named(index, item, 'removed'))];
}

function tableChanges(node: Node, before: Values, after: Values, choices?: Choices): Change[] {
  return Object.keys({ ...before, ...after }).flatMap((entry) => {
    const event =
      node.term.control === 'events' ? choices?.events.find(({ code }) => code === entry.toUpperCase()) : undefined;
    const [was, is] = [before, after].map(({ [entry]: value = event?.usual }) => {
      if (node.term.control === 'events') return String(ACTIONS[String(value)] ?? 'the default');
      if (!node.term.setBy) return value === undefined ? 'nothing' : `“${String(value)}”`;
      return value
        ? listOf(value)
            .map((topic) => (TOPICS as Values)[topic])
            .join(', ') || 'nothing'
        : 'everything';
    });
    return was === is
      ? []
      : { what: [...trailOf(node), event?.name ?? entry].join(' › '), how: `from ${was} to ${is}` };
  });
}

function show(node: Node, value: unknown, choices?: Choices): string {
  const { options, blank, control, stock } = node.term;
  if (value === undefined) return blank?.toLowerCase() ?? 'not set';
  if (Array.isArray(value))
    return options?.[value.join()] ?? (value.map((item) => show(node, item, choices)).join(', ') || 'none');
  if (control === 'event-list' || stock === 'event')
    return choices?.events.find(({ code }) => code === value)?.name ?? String(value);
  if (control === 'counties') return String(value);
  if (stock === 'program-type' && typeof value === 'number') return choices?.programTypes.rbds[value] ?? String(value);
  if (typeof value === 'boolean') return value ? 'on' : 'off';
  const text = options?.[String(value)] ?? String(value).replace(/^(?:plug)?hw:CARD=/, '');
  return typeof value === 'number' && !options ? text : `“${text}”`;
}

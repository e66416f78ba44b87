import type { Values } from '../terms/term.js';
import { isHidden } from './changes.js';
import type { Draft } from './draft.svelte.js';
import { childrenOf, kindOf, type Node } from './node.js';
import { offerFor } from './stock.js';

const TELLING = ['profile', 'format', 'relay', 'action', 'gauge', 'place', 'device', 'pin', 'path', 'url'];

/** A few words that tell one item of a list from the others, such as its address. */
export function summaryOf(item: Node, value: Values, draft: Draft): string {
  const kind = kindOf(item, value)?.name;
  const told = childrenOf(item, value).flatMap((child) => {
    const step = String(child.path.at(-1));
    const own = value[step];
    if (!TELLING.includes(step) || own === undefined || child.schema.secret || isHidden(own)) return [];
    return offerFor(child, draft)?.options.find((option) => option.value === String(own))?.label ?? String(own);
  });
  const place = value.address && [value.address, value.port].filter(Boolean).join(':');
  return [kind !== item.label && kind, ...told, place].filter(Boolean).join(' · ');
}

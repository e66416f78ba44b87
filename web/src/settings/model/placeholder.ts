import type { Values } from '../terms/term.js';
import type { Draft } from './draft.svelte.js';
import type { Node } from './node.js';
import { zoneLabel } from './stock.js';

/** What an empty setting comes to: its default, or the value that follows from other settings. */
export function placeholderOf({ name, schema, term, parent }: Node, draft: Draft): string {
  const [identity, choices] = [draft.identity.value, draft.choices.value];
  const profile = () => String((draft.get(parent!.path) as Values).profile);
  const derived: Record<string, () => string | number | undefined> = {
    'rds.pi': () => identity?.pi && `${identity.pi}, from the call sign`,
    'rds.ps': () => identity?.ps,
    'rds.radioText': () => identity?.radioText,
    'station.timeZone': () => choices && `This unit’s: ${zoneLabel(choices.systemZone)}`,
    timeZone: () => choices && `This unit’s: ${zoneLabel(choices.systemZone)}`,
    'outputs.encoder.port': () => choices?.encoderPorts[profile()],
  };
  return String(derived[name]?.() ?? term.blank ?? [schema.fallback ?? []].flat().join(', '));
}

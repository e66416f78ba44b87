/** The senders' own words for an event, each said once. */
import type { Passage } from '../../core/account.js';
import type { EventPart } from '../../core/event.js';
import { type Info, parameterValues } from '../../protocol/cap/alert.js';
import { reflow } from './reflow.js';

export function passagesOf(blocks: readonly { part: EventPart; info: Info }[]): Passage[] {
  const said = new Set<string>();
  const once = (text: string) => (said.has(text) ? '' : (said.add(text), text));
  return blocks
    .map(({ info }) => ({
      instruction: once(reflow(info.instruction)),
      description: once(reflow(descriptionOf(info))),
    }))
    .filter(({ instruction, description }) => instruction || description);
}

function descriptionOf(info: Info): string {
  const phoneText = ['CMAMlongtext', 'CMAMtext', 'EASText'].flatMap((name) => parameterValues(info, name))[0];
  return (
    info.description || phoneText || (info.headline.toLowerCase() === info.event.toLowerCase() ? '' : info.headline)
  );
}

/** The senders' own words for an event, each said once. */
import type { Passage } from '../../core/alert/account.js';
import type { EventPart } from '../../core/alert/event.js';
import { descriptionOf, type Info } from '../../protocol/cap/alert.js';
import { trim } from './trim.js';

/** The instruction is read first, so a paragraph that both have stays there. With `summarized`, a summary goes before. */
export function passagesOf(blocks: readonly { part: EventPart; info: Info }[], summarized: boolean): Passage[] {
  const said = new Set<string>();
  return blocks
    .map(({ part, info }) => {
      const [instruction = [], description = []] = [info.instruction, descriptionOf(info)].map((text) => {
        const paragraphs = trim(text, part, info, summarized).map((lines) => lines.join('\n'));
        const fresh = paragraphs.filter((paragraph) => !said.has(paragraph));
        fresh.forEach((paragraph) => said.add(paragraph));
        return fresh;
      });
      return { instruction: instruction.join('\n'), description: description.join('\n') };
    })
    .filter(({ instruction, description }) => instruction || description);
}

/** An alert's whole text, as a receiver will show it. */
import type { BulletinPart } from '../../core/bulletin.js';
import { type Info, parameterValues } from '../../protocol/cap/alert.js';
import { MAX_TEXT_LENGTH } from '../../protocol/oda/words.js';
import { toSevenBit } from '../../protocol/rds/charset.js';
import { phrasesFor } from './phrases.js';
import { cutAtSentence, reflow } from './reflow.js';
import { type Audience, nameOf, summaryLines, whereLine } from './summary.js';

/** One language of one message. */
interface Section {
  summary: string;
  instruction: string;
  description: string;
  cutMark: string;
}

const BETWEEN_SECTIONS = '\n\n';

export interface TextOptions extends Audience {
  summary: boolean;
  /** Counties that a partial cancel has just taken out. */
  cancelledCodes?: string[];
}

export function alertText(parts: readonly BulletinPart[], options: TextOptions): string {
  const said = new Set<string>();
  const once = (text: string) => (said.has(text) ? '' : (said.add(text), text));
  const sections = parts.flatMap((part, i) =>
    part.infos.map((info): Section => {
      const phrases = phrasesFor(info.language);
      const cancelled =
        i === 0 && options.cancelledCodes?.length
          ? whereLine(phrases.cancelledFor, options.cancelledCodes, info, options)
          : '';
      const description = descriptionOf(info);
      const summarised = options.summary || !(description || info.instruction);
      return {
        summary: toSevenBit(
          [...(summarised ? summaryLines(part, info, options) : []), cancelled].filter(Boolean).join('\n'),
        ),
        instruction: once(reflow(info.instruction)),
        description: once(reflow(description)),
        cutMark: phrases.cut,
      };
    }),
  );
  return fit(sections, options.summary);
}

/** `notice` is the Cancel's own block, if it has one. */
export function cancellationText(part: BulletinPart, notice: Info | undefined, options: TextOptions): string {
  const sections = part.infos.map((info, i): Section => {
    const phrases = phrasesFor(info.language);
    const summary = [
      `${phrases.cancelled}: ${nameOf(part, info)}`,
      whereLine(phrases.cancelledFor, part.sameCodes, info, options),
    ];
    // Some authors' Cancel repeats the alert's own words, which would read as the alert again.
    const description = i === 0 && notice && notice.description !== info.description ? reflow(notice.description) : '';
    return {
      summary: toSevenBit(summary.filter(Boolean).join('\n')),
      instruction: '',
      description,
      cutMark: phrases.cut,
    };
  });
  return fit(sections, true);
}

function descriptionOf(info: Info): string {
  const phoneText = ['CMAMlongtext', 'CMAMtext', 'EASText'].flatMap((name) => parameterValues(info, name))[0];
  return (
    info.description || phoneText || (info.headline.toLowerCase() === info.event.toLowerCase() ? '' : info.headline)
  );
}

/** Descriptions give way first, the longest of them first, and instructions only if that is not enough. */
function fit(sections: Section[], instructionFirst: boolean): string {
  const render = () =>
    sections
      .map(({ summary, instruction, description }) =>
        [summary, ...(instructionFirst ? [instruction, description] : [description, instruction])]
          .filter(Boolean)
          .join('\n'),
      )
      .filter(Boolean)
      .join(BETWEEN_SECTIONS);

  for (const field of ['description', 'instruction'] as const) {
    const excess = render().length - MAX_TEXT_LENGTH;
    if (excess <= 0) break;
    const byLength = sections.toSorted((a, b) => a[field].length - b[field].length);
    let room = byLength.reduce((sum, section) => sum + section[field].length, 0) - excess;
    byLength.forEach((section, i) => {
      const share = Math.max(section.cutMark.length, Math.floor(room / (byLength.length - i)));
      section[field] = cutAtSentence(section[field], share, section.cutMark);
      room -= section[field].length;
    });
  }
  return cutAtSentence(render(), MAX_TEXT_LENGTH, sections[0]?.cutMark ?? '');
}

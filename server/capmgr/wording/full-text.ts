/** An alert's whole text, as a receiver will show it. */
import type { Account } from '../../core/alert/account.js';
import { MAX_TEXT_LENGTH } from '../../protocol/oda/words.js';
import { toSevenBit } from '../../protocol/rds/charset.js';
import { phrasesFor } from './phrases.js';
import { cutAtSentence } from './reflow.js';

/** One language of one message. */
interface Section {
  summary: string;
  instruction: string;
  description: string;
  cutMark: string;
}

const BETWEEN_SECTIONS = '\n\n';

/** Each language opens with its summary, which may be empty. With `instructionFirst` false, CAP's own order is kept. */
export function fullTextOf(
  accounts: readonly (Pick<Account, 'language' | 'passages'> & { summary: string })[],
  instructionFirst: boolean,
): string {
  const sections = accounts.flatMap(({ language, passages, summary }) =>
    (passages.length > 0 ? passages : [{ instruction: '', description: '' }]).map(
      ({ instruction, description }, i): Section => ({
        summary: i === 0 ? toSevenBit(summary) : '',
        instruction: toSevenBit(instruction),
        description: toSevenBit(description),
        cutMark: phrasesFor(language).cut,
      }),
    ),
  );
  return fit(sections, instructionFirst);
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

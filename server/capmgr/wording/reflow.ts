/** Fits an alert's own words to a receiver's screen and the ODA's length, without changing one of them. */

/** A line that starts a list item or one of NWS's labeled sections keeps its break. */
const STARTS_ITEM = /^([*-] |\d{1,2}[.)] |(HAZARD|SOURCE|IMPACTS?)\.\.\.)/;

/** Joins lines that were wrapped for a teleprinter. Paragraphs and list items each get a line. */
export function reflow(text: string): string {
  let result = '';
  let paragraphEnded = false;
  for (const raw of text.split(/\r\n?|\n/)) {
    const line = raw.replace(/\s{2,}|[^\S ]/g, ' ').trim();
    if (line) result += (result && (paragraphEnded || STARTS_ITEM.test(line) ? '\n' : ' ')) + line;
    paragraphEnded = !line;
  }
  return result;
}

/** Cuts after the last whole sentence that fits, or failing that the last word, and adds `mark`. */
export function cutAtSentence(text: string, maxLength: number, mark: string): string {
  if (text.length <= maxLength) return text;
  const room = maxLength - mark.length - 1;
  if (room <= 0) return mark.length <= maxLength ? mark : '';
  const head = text.slice(0, room + 1);
  const sentence = Array.from(head.matchAll(/[.!?]["')]?(?=\s)/g)).at(-1);
  const end = sentence ? sentence.index + sentence[0].length : 0;
  const word = Math.max(head.lastIndexOf(' '), head.lastIndexOf('\n'));
  // One early full stop before pages of unpunctuated list is no place to cut.
  return `${text.slice(0, end > 0 && room - end < 1000 ? end : word > 0 ? word : room)} ${mark}`;
}

/** A quick pass over XML that checks its shape and limits before a parser sees it, and finds where its parts lie. */
import { InputError, quote } from '../input-error.js';
import { MAX_DEPTH, MAX_ELEMENTS, tooDeep } from './limits.js';

export interface Span {
  /** In lower case, without its prefix. */
  name: string;
  start: number;
  end: number;
}

/** Each part starts with a character that the one before it cannot hold, so a failed match never backtracks far. */
const TAG = /<(\/?)([A-Za-z_][\w.:-]{0,200})(?![\w.:-])[^<>"']*(?:(?:"[^<"]*"|'[^<']*')[^<>"']*){0,200}>/y;
const ENCLOSURES = [
  ['<!--', '-->'],
  ['<![CDATA[', ']]>'],
  ['<?', '?>'],
] as const;

export function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1).toLowerCase();
}

/**
 * Checks the first element at or after `from`, and returns it with the outermost `<alert>` elements in it.
 * A signature holds only on an alert's own text, so alerts are cut out of a feed rather than copied from its tree.
 */
export function scanElement(text: string, from = 0): { root: Span; alerts: Span[] } {
  const open: { name: string; start: number }[] = [];
  const alerts: Span[] = [];
  let alertDepth = -1;
  let elements = 0;

  for (let at = text.indexOf('<', from); at >= 0;) {
    const enclosure = text[at + 1] === '!' || text[at + 1] === '?' ? skipEnclosure(text, at) : undefined;
    if (enclosure !== undefined) {
      at = text.indexOf('<', enclosure);
      continue;
    }
    const { name, closing, empty, end } = readTag(text, at);
    if (!closing) {
      if (alertDepth < 0 && localName(name) === 'alert') alertDepth = open.length;
      if (open.push({ name, start: at }) > MAX_DEPTH) throw tooDeep();
      if (++elements > MAX_ELEMENTS) throw new InputError(`the document has more than ${MAX_ELEMENTS} elements`);
    }
    if (closing || empty) {
      const opened = open.pop();
      if (opened?.name !== name) {
        throw malformed(text, at, opened ? `</${name}> closes <${opened.name}>` : `</${name}> closes nothing`);
      }
      if (open.length === alertDepth) {
        alerts.push({ name: 'alert', start: opened.start, end });
        alertDepth = -1;
      }
      if (open.length === 0) return { root: { name: localName(name), start: opened.start, end }, alerts };
    }
    at = text.indexOf('<', end);
  }
  throw open.length > 0
    ? cutShort(`<${open.at(-1)!.name}> is never closed`)
    : new InputError('not XML: it has no element');
}

function readTag(text: string, at: number): { name: string; closing: boolean; empty: boolean; end: number } {
  TAG.lastIndex = at;
  const match = TAG.exec(text);
  if (match) return { name: match[2]!, closing: match[1] === '/', empty: match[0].endsWith('/>'), end: TAG.lastIndex };
  if (!text.includes('>', at)) throw cutShort('it ends inside a tag');
  throw malformed(text, at, `${quote(text.slice(at, at + 20))} is not a tag`);
}

/** Where the comment, CDATA section or processing instruction at `at` ends. */
function skipEnclosure(text: string, at: number): number | undefined {
  // A DOCTYPE can define entities that expand without bound or name local files. CAP never needs one.
  if (/^<!(DOCTYPE|ENTITY)/i.test(text.slice(at, at + 9))) {
    const hint = /^<!DOCTYPE\s+html/i.test(text.slice(at, at + 30)) ? ' (it is a web page)' : '';
    throw new InputError(`the document has a DOCTYPE, which is not allowed in an alert${hint}`);
  }
  const [opener, closer] = ENCLOSURES.find(([start]) => text.startsWith(start, at)) ?? [];
  if (!opener || !closer) return undefined;
  const end = text.indexOf(closer, at + opener.length);
  if (end < 0) throw cutShort(`${opener} is never closed`);
  return end + closer.length;
}

export function cutShort(detail: string): InputError {
  return new InputError(`the document is cut short: ${detail}`);
}

function malformed(text: string, at: number, detail: string): InputError {
  return new InputError(`the XML is malformed at line ${text.slice(0, at).split('\n').length}: ${detail}`);
}

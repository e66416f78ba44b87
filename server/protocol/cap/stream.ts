/** Cuts a byte stream into `<alert>` and `<inso>` documents, however they are split, run together or damaged. */
import { InputError, quote } from '../input-error.js';
import { type Refusal, refusal } from './document.js';
import { MAX_ALERT_BYTES, tooLarge } from './limits.js';
import { cutShort } from './xml-scan.js';

export type Piece = { type: 'document'; bytes: Uint8Array } | Refusal;

/** Matches a literal in UTF-8 and in UTF-16 alike, when the bytes are read as Latin-1. */
function either(literal: string): string {
  return Array.from(literal, (character) => `${character.replace(/[?[\]]/, '\\$&')}\\0?`).join('');
}

const ROOT = `(?:[\\w.\\0-]{1,40}:\\0?)?(?:${either('alert')}|${either('inso')})`;
const MARKS = {
  prolog: `${either('<?xml')}\\s|${either('<!DOCTYPE')}`,
  open: `<\\0?${ROOT}[\\s>]`,
  close: `${either('</')}${ROOT}[\\s\\0]{0,40}>`,
  cdata: either('<![CDATA['),
  comment: either('<!--'),
};
const MARK = new RegExp(
  Object.entries(MARKS)
    .map(([name, pattern]) => `(?<${name}>${pattern})`)
    .join('|'),
  'gi',
);
const START = new RegExp(`${MARKS.prolog}|${MARKS.open}`, 'gi');
const ENDS = { cdata: new RegExp(either(']]>'), 'g'), comment: new RegExp(either('-->'), 'g') };
/** No mark is longer, so one that a chunk boundary splits is found by scanning this much again. */
const LONGEST_MARK = 128;
/** Filler between documents: white space, byte-order marks, a WMO heading, the tags of a feed around its alerts. */
const FILLER =
  /[\s\p{Cc}\xef\xbb\xbf\xfe\xff]|[A-Z]{4}\d\d [A-Z]{4} \d{6}( [A-Z]{3})?|^\d{3} ?$|^[A-Z0-9]{4,6} *$|<\?xml[^>]{0,200}>|<\/?(\w+:)?alerts\b[^>]{0,400}>/gmu;

export class DocumentSplitter {
  #buffer = Buffer.alloc(0);
  #length = 0;
  /** Where the piece under way starts, and how far it has been scanned. */
  #start = 0;
  #scanned = 0;
  #state: 'between' | 'prolog' | 'inside' | 'cdata' | 'comment' = 'between';
  /** Where the open comment or CDATA section began. */
  #hiddenFrom = 0;
  /** After an oversized document was refused, its remainder needs no second refusal. */
  #discarding = false;

  push(chunk: Uint8Array): Piece[] {
    this.#append(chunk);
    const pieces = this.#scan();
    if (this.#length - this.#start <= MAX_ALERT_BYTES) return pieces;
    pieces.push(...this.rescue());
    if (this.#length - this.#start <= MAX_ALERT_BYTES) return pieces;
    const bytes = this.#take(this.#length - LONGEST_MARK);
    if (!this.#discarding) pieces.push(refusal(tooLarge(), bytes));
    this.#state = 'between';
    this.#discarding = true;
    return pieces;
  }

  /** For a stream that has paused: a document cut inside a comment or CDATA section hides those that came after it. */
  rescue(): Piece[] {
    const pieces: Piece[] = [];
    while (this.#state === 'cdata' || this.#state === 'comment') {
      START.lastIndex = 0;
      const next = START.exec(this.#buffer.toString('latin1', this.#hiddenFrom, this.#length));
      if (!next) break;
      this.#scanned = this.#hiddenFrom + next.index;
      this.#state = 'inside';
      pieces.push(...this.#scan());
    }
    return pieces;
  }

  /** For a stream that has closed or long been silent: what is unfinished is refused. */
  end(): Piece[] {
    const pieces = [...this.rescue(), ...this.#abandon(this.#length, 'nothing more arrived')];
    this.#buffer = Buffer.alloc(0);
    this.#start = this.#scanned = this.#length = 0;
    this.#state = 'between';
    this.#discarding = false;
    return pieces;
  }

  /** Whether a document is under way, as against bytes that have shown no start of one. */
  get midDocument(): boolean {
    return (
      this.#state !== 'between' ||
      this.#buffer.subarray(Math.max(this.#start, this.#length - LONGEST_MARK), this.#length).includes('<')
    );
  }

  #scan(): Piece[] {
    const pieces: Piece[] = [];
    const base = this.#scanned;
    const text = this.#buffer.toString('latin1', base, this.#length);
    for (;;) {
      const pattern = this.#state === 'cdata' || this.#state === 'comment' ? ENDS[this.#state] : MARK;
      pattern.lastIndex = this.#scanned - base;
      const match = pattern.exec(text);
      if (!match) break;
      this.#scanned = base + pattern.lastIndex;
      if (pattern === MARK) pieces.push(...this.#meet(match, base + match.index));
      else this.#state = 'inside';
    }
    this.#scanned = Math.max(this.#scanned, this.#length - LONGEST_MARK);
    return pieces;
  }

  #meet({ groups: mark = {}, 0: text }: RegExpExecArray, at: number): Piece[] {
    if (mark.prolog ?? mark.open) {
      const continues = this.#state === 'prolog' && !text.includes('?') && !this.#hasElement(at);
      const before = continues
        ? []
        : this.#abandon(this.#withByteOrderMark(at), 'the next document began before its end');
      this.#state = mark.open ? 'inside' : 'prolog';
      this.#discarding = false;
      return before;
    }
    if (this.#state !== 'inside') return [];
    if (!mark.close) {
      this.#state = mark.cdata ? 'cdata' : 'comment';
      this.#hiddenFrom = this.#scanned;
      return [];
    }
    this.#state = 'between';
    const bytes = this.#take(this.#scanned);
    // In little-endian UTF-16 the final ">" has a second byte, which may not have arrived yet.
    const padding = Buffer.alloc(text.includes('\0') ? bytes.length % 2 : 0);
    return [{ type: 'document', bytes: Buffer.concat([bytes, padding]) }];
  }

  /** An element after the prolog means that the prolog belonged to something else. */
  #hasElement(end: number): boolean {
    const prolog = this.#buffer.toString('latin1', this.#start, end).replaceAll('\0', '');
    return !/<!DOCTYPE\s+(\w+:)?(alert|inso)|<!ENTITY/i.test(prolog) && /<[A-Za-z]/.test(prolog);
  }

  #withByteOrderMark(at: number): number {
    const before = this.#buffer.toString('latin1', Math.max(this.#start, at - 3), at);
    return at - (['\xef\xbb\xbf', '\xfe\xff\0', '\xff\xfe'].find((mark) => before.endsWith(mark))?.length ?? 0);
  }

  #abandon(end: number, why: string): Refusal[] {
    const bytes = this.#take(end);
    if (this.#discarding) return [];
    if (this.#state !== 'between' && this.#state !== 'prolog') return [refusal(cutShort(why), bytes)];
    const text = bytes.toString('latin1', 0, 4096).replaceAll('\0', '');
    if (!text.replace(FILLER, '')) return [];
    const problem = text.includes('<') ? 'not a CAP alert' : 'not XML';
    return [refusal(new InputError(`${problem}: it starts ${quote(text.trim())}`), bytes)];
  }

  #take(end: number): Buffer {
    const bytes = Buffer.from(this.#buffer.subarray(this.#start, end));
    this.#start = end;
    return bytes;
  }

  #append(chunk: Uint8Array): void {
    if (this.#length + chunk.length > this.#buffer.length) {
      const kept = this.#buffer.subarray(this.#start, this.#length);
      this.#buffer = Buffer.concat([kept], Math.max(kept.length * 2, 16_384) + chunk.length);
      this.#scanned -= this.#start;
      this.#hiddenFrom -= this.#start;
      this.#length = kept.length;
      this.#start = 0;
    }
    this.#buffer.set(chunk, this.#length);
    this.#length += chunk.length;
  }
}

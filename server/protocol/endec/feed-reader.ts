/**
 * Bytes from a certified EAS unit's serial port in, its messages out. The forms are those of section 9 of the Sage 3644's
 * manual, and each is known by its own marks, so the port's type need not be configured:
 *
 *   decoder    local:ZCZC-…  (or match:, nomatch:, dup:), then lines of text, with no end mark
 *   news       <ENDECSTART>, a line that says what happened, lines of text, ZCZC-…, <ENDECEND>
 *   encoder    16 × AB before each of three headers and three NNNN, with no text
 */
import { formatHeader, MAX_HEADER_LENGTH, parseHeader } from '../same/header.js';

export const NEWS_START = '<ENDECSTART>';
export const NEWS_END = '<ENDECEND>';

export interface UnitMessage {
  /** The unit is putting it on the air. Otherwise it only heard it. */
  sent: boolean;
  header: string;
  text: string;
}

export type FeedItem = UnitMessage | { problem: string };

/** A noisy line can lose some of the sixteen, and no text has four in a row. */
const PREAMBLE = /\xab{4,}/;
/** Marks the line that followed a preamble. It is outside Latin-1, so no byte can pass for it. */
const BURST = '\u0100';
/** A header starts a line of its own wherever it is, so that whatever was cut short or garbled before it costs nothing. */
const HEADER_START = new RegExp(`(?<!${BURST}[^\\r\\n]{0,2})(?:[^\\s${BURST}]{0,8} ?: ?)?ZCZC`, 'g');
const HEADER_LINE = /^(?:(.{0,8}?) ?: ?)?(ZCZC.*)/;
const HEADER = /(ZCZC-[^+]+\+\d{4}-\d{7}-[^-]{1,8})(-|$)/;
const TYPE = /(local|match|dup)$/i;
/** What may be the start of the next message's mark. */
const MARK_BEGUN = /(^|\s)(<[A-Z]*|\w+: ?Z?C?Z?|l|lo|loca?l?|m|ma|matc?h?|n|no|nom|noma|nomatc?h?|d|dup?|ZC?Z?)$/;
/** Only "Local Alert sent at" is confirmed. Whatever else a first line says is taken as only heard, which is the safer. */
const NEWS_STATUS = /^((\w+ ){0,3}alert (\w+ ){1,2}(at|on)\b|matched filter\b)/i;
const NEWS_SENT = /^(\w+ ){0,3}alert (sent|forwarded|relayed) /i;
/** English and Spanish together come to about 2,000. */
const MAX_TEXT_LENGTH = 8000;
const CHARACTER_GENERATOR = /\x02[1-3]/; // eslint-disable-line no-control-regex

interface Open {
  form: 'decoder' | 'news';
  sent: boolean;
  header?: string;
  /** The start of a header that the unit may have wrapped. */
  stub?: string;
  text: string;
}

export class FeedReader {
  #line = '';
  #open: Open | undefined;
  /** The headers of the encoder feed's present transmission. */
  #bursts: string[] = [];

  push(bytes: Uint8Array): FeedItem[] {
    const lines = (this.#line + Buffer.from(bytes).toString('latin1'))
      .replace(new RegExp(`${BURST}\\xab+|${PREAMBLE.source}`, 'g'), `\n${BURST}`)
      .replace(new RegExp(`${NEWS_START}|${NEWS_END}`, 'g'), '\n$&\n')
      .replace(HEADER_START, '\n$&')
      // A burst has no line end, and must not wait for the next one.
      .replace(new RegExp(`${BURST}[^\\r\\n]*?(NNNN|\\+\\d{4}-\\d{7}-[^\\r\\n-]{1,8}-)`, 'g'), '$&\n')
      .split(/[\r\n]/);
    this.#line = lines.pop()!;
    if (this.#line.length > MAX_TEXT_LENGTH) lines.push(this.#takeLine());
    return lines.flatMap((line) => this.#read(line));
  }

  /** The message that is under way, as far as it has come. Nothing but silence ends one of the decoder feed. */
  get partial(): UnitMessage | undefined {
    const copy = new FeedReader();
    copy.#open = this.#open && { ...this.#open };
    // Of a line that is not over, only text or a header with its last dash can be believed.
    const line = this.#line;
    if (/ZCZC/.test(line) || copy.#open?.stub) copy.#read(/-$/.test(line) && !line.includes(BURST) ? line : '');
    else if (!line.includes(BURST)) copy.#read(line.replace(MARK_BEGUN, ''));
    const { header, sent = false, text = '' } = copy.#open ?? {};
    return header ? { sent, header, text } : undefined;
  }

  /** The feed has been silent for so long that nothing more belongs to what came before. */
  end(): FeedItem[] {
    // The news feed's header comes last, and is worth any wait.
    if (this.#open?.form === 'news' && !this.partial) return [];
    const items = [...this.#read(this.#takeLine()), ...this.#close()];
    this.#bursts = [];
    return items;
  }

  #takeLine(): string {
    const line = this.#line;
    this.#line = '';
    return line;
  }

  #read(raw: string): FeedItem[] {
    if (raw.startsWith(BURST)) return this.#readBurst(clean(raw.slice(1)));
    if (CHARACTER_GENERATOR.test(raw) && !raw.includes('ZCZC'))
      return [...this.#close(), { problem: 'the unit sends its character generator feed, which has no header' }];
    const line = clean(raw);
    if (line === NEWS_END) return this.#close();
    if (line === NEWS_START) return this.#begin({ form: 'news', sent: false, text: '' });
    const [, prefix = '', header] = HEADER_LINE.exec(line) ?? /^(local|nomatch|match|dup) ?:()$/i.exec(line) ?? [];
    const [type] = TYPE.exec(prefix) ?? [];
    const isAwaited = !type && this.#open && (this.#open.form === 'news' || !(this.#open.header ?? this.#open.stub));
    // A header whose mark was lost counts as only heard, which is the safer.
    const begins = header !== undefined && !isAwaited;
    const closed = begins ? this.#begin({ form: 'decoder', sent: type?.toLowerCase() === 'local', text: '' }) : [];
    if (this.#open) add(this.#open, header ?? line);
    else if (line) return [{ problem: 'the unit sends something that is not a decoder, news or encoder feed' }];
    return closed;
  }

  /** The first copy counts at once. One that differs from it was damaged on the cable, unless it comes twice. */
  #readBurst(line: string): FeedItem[] {
    if (line.includes('NNNN') && !line.includes('ZCZC')) this.#bursts = [];
    const header = headerIn(line);
    if (!header) return [];
    if (this.#bursts.length === 3) this.#bursts = [];
    const [first] = this.#bursts;
    const isNews = first === undefined || (header !== first && this.#bursts.includes(header));
    this.#bursts.push(header);
    return isNews ? [{ sent: true, header, text: '' }] : [];
  }

  #begin(open: Open): FeedItem[] {
    const closed = this.#close();
    this.#open = open;
    return closed;
  }

  #close(): FeedItem[] {
    const open = this.#open;
    this.#open = undefined;
    if (open?.header) return [{ sent: open.sent, header: open.header, text: open.text }];
    // The news feed also carries the unit's own notes, which have no header.
    return open?.stub ? [{ problem: `the unit sent a header that cannot be read: ${open.stub}` }] : [];
  }
}

function add(open: Open, line: string): void {
  const stub = line.startsWith('ZCZC') ? line : open.stub && open.stub + line;
  const header = stub && headerIn(stub);
  if (stub && !header) return void (open.stub = stub.slice(0, MAX_HEADER_LENGTH));
  if (header) Object.assign(open, { header, stub: undefined });
  const text = stub ? stub.replace(HEADER, '') : line;
  if (open.form === 'news' && !open.text && NEWS_STATUS.test(text)) open.sent ||= NEWS_SENT.test(text);
  else open.text = `${open.text} ${text.trim()}`.trim().slice(0, MAX_TEXT_LENGTH);
}

/** In the standard's own form, although a unit may leave the station ID unpadded, or its last dash off. */
function headerIn(line: string): string | undefined {
  const [, start] = HEADER.exec(line) ?? [];
  const header = start && parseHeader(`${start}-`);
  return header ? formatHeader(header) : undefined;
}

/** Spanish comes as UTF-8 from some units and as Latin-1 from others. */
function clean(latin1: string): string {
  const utf8 = Buffer.from(latin1, 'latin1').toString();
  return (utf8.includes('\ufffd') ? latin1 : utf8).replace(/[\p{Cc}\s]+/gu, ' ').trim();
}

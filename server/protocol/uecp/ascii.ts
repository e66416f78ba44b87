/** The `KEY=value` lines that automation systems send to encoders, in the dialects of the common makes. */
import { InputError, quote } from '../input-error.js';
import { encodeRdsText } from '../rds/charset.js';
import { afList, PS_LENGTH, RADIOTEXT_LENGTH } from '../rds/station-groups.js';
import { decodeNarrowText } from '../text-encoding.js';
import type { Element } from './element.js';
import { TelnetFilter } from './telnet.js';
import { readXCommand } from './x-command.js';

export type AsciiCommand =
  /** The first element is the command's own. The others, such as tags, may be refused without failing it. */
  | { type: 'set'; elements: Element[] }
  | { type: 'query'; key: string }
  /** 2wcom's form: the parts of a song arrive on lines of their own. */
  | { type: 'song'; part: 'artist' | 'title'; text: string }
  /** Nautel's form: one place in the list of alternative frequencies. No frequency empties it. */
  | { type: 'frequency'; place: number; mhz: number | undefined }
  /** Understood, and of no effect here. */
  | { type: 'ignored' };

const ALIASES: Record<string, string> = {
  RT: 'TEXT',
  RT1: 'TEXT',
  RT_TEXT: 'TEXT',
  DPS1: 'DPS',
  DPS1ENQ: 'DPS',
  PS_SCROLL: 'DPS',
  PS_TEXT: 'DPS',
  ARTISTNAME: 'ARTIST',
  SONGTITLE: 'TITLE',
  ALBUMNAME: 'ALBUM',
};

export const MAX_LINE_BYTES = 1024;

export function parseAsciiCommand(line: string): AsciiCommand {
  const [, name, query, value = ''] = /^\s*([A-Za-z][\w.]*)\s*(?:(\?)\s*|=(.*))$/s.exec(line) ?? [];
  if (!name) throw new InputError(`${quote(line)} is not a command. Expected KEY=value or KEY?`);
  const key = ALIASES[name.toUpperCase()] ?? name.toUpperCase();
  if (query) return { type: 'query', key };
  if (key === 'ARTIST' || key === 'TITLE')
    return { type: 'song', part: key === 'ARTIST' ? 'artist' : 'title', text: value.trim() };
  if (key === 'DURATION' || key === 'ALBUM') return { type: 'ignored' };
  const place = /^AF([1-9]|1\d|2[0-5])$/.exec(key)?.[1];
  if (place) return { type: 'frequency', place: Number(place), mhz: readFrequency(key, value.trim()) };
  return { type: 'set', elements: key === 'XCMD' ? readXCommand(value) : [readSetting(key, value)] };
}

function readSetting(key: string, value: string): Element {
  const expect = (pattern: RegExp, expected: string) => {
    if (!pattern.test(value.trim())) throw new InputError(`${key}=${quote(value)}: expected ${expected}`);
    return value.trim();
  };
  const flag = () => Number(expect(/^[01]$/, '0 or 1'));
  switch (key) {
    case 'TEXT':
      return {
        name: 'radioText',
        codes: encodeRdsText(value.trim()).slice(0, RADIOTEXT_LENGTH),
        append: false,
        times: 0,
      };
    case 'PS':
    case 'PTYN':
      return { name: key === 'PS' ? 'ps' : 'ptyn', codes: eightCharacters(value) };
    case 'DPS':
      return { name: 'dynamicPs', text: value.trim() };
    case 'PI':
      return { name: 'pi', value: parseInt(expect(/^[0-9a-f]{4}$/i, 'four hexadecimal digits'), 16) };
    case 'PTY':
      return { name: 'pty', value: Number(expect(/^([0-2]?\d|3[01])$/, '0 to 31')) };
    case 'DI':
      return { name: 'di', value: Number(expect(/^(\d|1[0-5])$/, '0 to 15')) };
    case 'MS':
      return { name: 'ms', value: flag() };
    case 'CT':
      return { name: 'clockTimeOn', value: flag() };
    case 'TA':
      return { name: 'traffic', ta: flag() === 1 };
    case 'TP':
      return { name: 'traffic', tp: flag() === 1 };
    case 'ECC':
      return { name: 'slowLabel', value: parseInt(expect(/^[0-9a-f]{2}$/i, 'two hexadecimal digits'), 16) };
    case 'AF':
      return readFrequencies(value);
    case 'RTP':
      return readTags(
        expect(
          /^(\d\d?\s*,\s*){2}\d\d?(\s*(,\s*\d\d?\s*){3})?(,\s*\d+\s*){0,2}$/,
          'type,start,length-1, once or twice',
        ),
      );
    case 'G': {
      const digits = expect(/^[0-9a-f]{12}$/i, 'blocks B, C and D as twelve hexadecimal digits');
      const [b = 0, c = 0, d = 0] = digits.match(/.{4}/g)!.map((block) => parseInt(block, 16));
      return { name: 'freeFormat', body: { type: b >> 11, tail: b & 0x1f, c, d }, buffering: 'once' };
    }
    default:
      throw new InputError(`${key} is not a command that this encoder knows`);
  }
}

export function eightCharacters(text: string): number[] {
  return encodeRdsText(text.padEnd(PS_LENGTH)).slice(0, PS_LENGTH);
}

function readFrequencies(value: string): Element {
  const frequencies = value
    .split(/[\s,]+/)
    .filter(Boolean)
    .map(Number);
  if (frequencies.length > 25 || !frequencies.every((mhz) => mhz >= 87.6 && mhz <= 107.9)) {
    throw new InputError(`AF=${quote(value)}: expected up to 25 frequencies from 87.6 to 107.9`);
  }
  return frequencyList(frequencies);
}

/** A whole number is the frequency's code (EN 50067, table 10), in which 1 is 87.6 MHz and 0 is none. */
function readFrequency(key: string, value: string): number | undefined {
  if (/^0*$/.test(value)) return undefined;
  const mhz = /^\d+$/.test(value) ? (875 + Number(value)) / 10 : Number(value);
  if (mhz >= 87.6 && mhz <= 107.9) return mhz;
  throw new InputError(`${key}=${quote(value)}: expected a code from 0 to 204, or a frequency from 87.6 to 107.9`);
}

export function frequencyList(frequencies: number[]): Element {
  return { name: 'af', start: 0, codes: [...afList(frequencies), 0] };
}

function readTags(value: string): Element {
  const numbers = value.split(',').map(Number);
  const tags = (numbers.length >= 6 ? [0, 3] : [0])
    .map((at) => ({ type: numbers[at]!, start: numbers[at + 1]!, length: numbers[at + 2]! + 1 }))
    .filter((tag) => tag.type !== 0);
  if (tags.some(({ type, start, length }) => type > 63 || start + length > RADIOTEXT_LENGTH)) {
    throw new InputError(
      `RTP=${quote(value)}: a tag lies outside the 64 characters of RadioText, or its type is over 63`,
    );
  }
  return { name: 'rtPlus', tags };
}

/** Lines end in CR, LF or both. A line over the limit is cut there, which no text of 64 characters notices. */
export class LineReader {
  readonly #telnet = new TelnetFilter();
  #pending: number[] = [];

  push(chunk: Uint8Array): string[] {
    const lines: string[] = [];
    for (const byte of this.#telnet.push(chunk)) {
      if (byte === 0x0d || byte === 0x0a || byte === 0) lines.push(...this.#finishLine());
      else if (this.#pending.length < MAX_LINE_BYTES) this.#pending.push(byte);
    }
    return lines;
  }

  end(): string[] {
    this.#pending.push(...this.#telnet.end());
    return this.#finishLine();
  }

  #finishLine(): string[] {
    const line = decodeNarrowText(Buffer.from(this.#pending));
    this.#pending = [];
    return line.trim() ? [line.trimStart()] : [];
  }
}

/** The `KEY=value` lines that automation systems send to encoders, in the dialects of the common makes. */
import { InputError, quote } from '../input-error.js';
import { encodeRdsText } from '../rds/charset.js';
import { afList, PS_LENGTH, RADIOTEXT_LENGTH } from '../rds/station-groups.js';
import { decodeNarrowText } from '../text-encoding.js';
import type { Element } from './element.js';

export type AsciiCommand =
  | { type: 'set'; element: Element }
  | { type: 'query'; key: string }
  /** 2wcom's form: the parts of a song arrive on lines of their own. */
  | { type: 'song'; part: 'artist' | 'title'; text: string }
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
  return { type: 'set', element: readSetting(key, value) };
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
  #pending: number[] = [];

  push(chunk: Uint8Array): string[] {
    const lines: string[] = [];
    for (const byte of chunk) {
      if (byte === 0x0d || byte === 0x0a || byte === 0) lines.push(...this.end());
      else if (this.#pending.length < MAX_LINE_BYTES) this.#pending.push(byte);
    }
    return lines;
  }

  end(): string[] {
    const line = decodeNarrowText(Buffer.from(this.#pending));
    this.#pending = [];
    return line.trim() ? [line.trimStart()] : [];
  }
}

import { isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import type Iconv from 'iconv-lite';
import { InputError, quote } from './input-error.js';

/** Loaded on use: nearly everything is UTF-8, and the commands that filter signals must start quickly. */
const iconv = () => createRequire(import.meta.url)('iconv-lite') as typeof Iconv;

const WESTERN = /^(utf-?(8|16.*)|(us-)?ascii|iso[-_]?8859-1|latin-?1|(windows|cp)-?1252)$/i;

/**
 * Turns a user's or a feed's bytes into text: the one place where encodings are told apart.
 *
 * The bytes outrank an XML declaration, because editors and gateways re-encode a file and leave the declaration alone.
 * Text that is not valid UTF-8 is Windows-1252, of which Latin-1's printable part is a subset.
 */
export function decodeText(input: Uint8Array): string {
  const bytes = Buffer.from(input.buffer, input.byteOffset, input.length);
  const wide = wideEncoding(bytes);
  if (wide) return iconv().decode(bytes, wide);

  const declared = /<\?xml[^>]*encoding\s*=\s*["']([^"']+)/i.exec(bytes.toString('latin1', 0, 400))?.[1];
  if (declared === undefined || WESTERN.test(declared) || isUtf8(bytes)) return decodeNarrowText(bytes);
  if (iconv().encodingExists(declared)) return iconv().decode(bytes, declared);
  throw new InputError(`the declared encoding ${quote(declared)} is unknown. Save the file as UTF-8.`);
}

/** UTF-8 if it is valid as such, and otherwise Windows-1252. */
export function decodeNarrowText(bytes: Buffer): string {
  return (isUtf8(bytes) ? bytes.toString('utf8') : iconv().decode(bytes, 'windows-1252')).replace(/^(\uFEFF|ï»¿)+/, '');
}

function wideEncoding([a, b, c, d]: Uint8Array): string | undefined {
  if (a === 0xff && b === 0xfe) return c === 0 && d === 0 ? 'utf-32le' : 'utf-16le';
  if (a === 0xfe && b === 0xff) return 'utf-16be';
  if (a === 0 && b === 0 && c === 0xfe && d === 0xff) return 'utf-32be';
  if (a && b === 0 && c && d === 0) return 'utf-16le';
  if (a === 0 && b && c === 0 && d) return 'utf-16be';
  return undefined;
}

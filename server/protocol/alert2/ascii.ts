/** The decoder's ASCII strings: P, N, C, A and S (IND API, section 5). */
import { InputError, quote } from '../input-error.js';
import type { Frame, LegacyMessage, Stamp } from './frame.js';

/** Between the time and the hop limit, by the table. The specification's own examples, and real decoders, vary by one. */
const HEADER_FIELDS = [9, 8, 10];
const TIME_FIELDS = 6;

function whole(field: string | undefined, most = 65_535, least = 0): number {
  if (!/^-?\d+$/.test(field ?? '') || Number(field) > most || Number(field) < least)
    throw new InputError(
      field === undefined ? 'the string is cut short' : `${quote(field)} is not a number from ${least} to ${most}`,
    );
  return Number(field);
}

function bytesOf(fields: string[], count: number): Buffer {
  if (fields.length !== count || !fields.every((field) => /^[0-9a-f]{2}$/i.test(field)))
    throw new InputError(`the payload is not ${count} bytes in hexadecimal`);
  return Buffer.from(fields.join(''), 'hex');
}

/** A decoder that has no time sends zeros. */
function stampOf(quality: string | undefined, fields: string[]): Stamp | undefined {
  const [year = 0, month = 0, day, hour, minute] = [9999, 12, 31, 23, 59].map((most, i) => whole(fields[i], most));
  if (!/^-?\d{1,3}(\.\d+)?$/.test(fields[5] ?? '')) throw new InputError('the time has no seconds');
  return year === 0
    ? undefined
    : {
        utcMs: Date.UTC(year, month - 1, day, hour, minute) + Math.round(Number(fields[5]) * 1000),
        locked: whole(quality, 1) === 1,
      };
}

/** `line` starts at ALERT2A. */
export function readAscii(line: string): Frame {
  const [, , decoder, , type, ...fields] = line.split(',').map((field) => field.trim());
  return readFields(type, fields, whole(decoder));
}

/** Decoders from before the IND API send the strings with no prefix, and N with no quality flag. */
export function readBareMant(line: string): Frame {
  const fields = line
    .split(',')
    .map((field) => field.trim())
    .slice(1);
  return readMant(/^[01]$/.test(fields[0] ?? '') && fields[1] !== '0' ? fields : ['0', ...fields]);
}

function readFields(type: string | undefined, fields: string[], decoder: number): Frame {
  if (type === 'P') return readAirLink(fields);
  if (type === 'N') return readMant(fields);
  if (type === 'S') return { type: 'status', code: whole(fields[0]), fields: fields.slice(1) };
  if (type === 'A') return { type: 'legacy', source: decoder, path: [], messages: readMessages(fields) };
  if (type !== 'C') throw new InputError(`${quote(type ?? '')} is not a type of string`);
  const count = whole(fields[0], 255, 1);
  const [source = 0, ...path] = fields.slice(1, 1 + count).map((field) => whole(field));
  return { type: 'legacy', source, path, messages: readMessages(fields.slice(1 + count)) };
}

function readAirLink([, quality, ...fields]: string[]): Frame {
  const stamp = stampOf(quality, fields.splice(0, TIME_FIELDS));
  const length = whole(fields.shift(), 1023);
  const blocks = [];
  // What follows the blocks is up to two processing times.
  do {
    // The specification's first example has two bytes fewer than its last block's length says.
    const promised = whole(fields.shift(), 32, 1);
    const size = [...fields, ''].findIndex((field, i) => i === promised || !/^[0-9a-f]{2}$/i.test(field));
    blocks.push({ bytes: bytesOf(fields.splice(0, size), size), corrected: whole(fields.shift(), 255, -255) });
  } while (fields.length > 2);
  return { type: 'airlink', stamp, length, blocks };
}

/** The header's length is whichever makes the payload's length come out right. */
function readMant([quality, ...fields]: string[]): Frame {
  const stamp = stampOf(quality, fields.splice(0, TIME_FIELDS));
  let firstError: unknown;
  for (const count of HEADER_FIELDS) {
    try {
      const [version = 0, protocol = 0, , addPath, addressed, port = 0, , ack] = fields
        .slice(0, count)
        .map((field) => whole(field, 15));
      const rest = fields.slice(count);
      const [hopLimit, length, source] = [whole(rest.shift(), 7), whole(rest.shift(), 4095, 1), whole(rest.shift())];
      const destination = addressed ? whole(rest.shift()) : undefined;
      const pduId = protocol === 1 || ack ? whole(rest.shift(), 255) : undefined;
      const path = addPath ? rest.splice(0, whole(rest.shift(), 255)).map((field) => whole(field)) : [];
      return {
        type: 'mant',
        stamp,
        version,
        protocol,
        port,
        hopLimit,
        source,
        destination,
        pduId,
        path,
        payload: bytesOf(rest, length),
      };
    } catch (error) {
      firstError ??= error;
    }
  }
  throw firstError;
}

/** The table repeats the quality flag for each message, and the examples do not, nor always every zero of a missing time. */
function readMessages(fields: string[]): LegacyMessage[] {
  const messages: LegacyMessage[] = [];
  let quality = fields.shift();
  do {
    if (messages.length > 0 && /^\d{4}$/.test(fields[1] ?? '') && /^[01]$/.test(fields[0]!)) quality = fields.shift();
    const zeros = fields.findIndex((field) => field !== '0');
    const time =
      zeros === 0
        ? { stamp: stampOf(quality, fields.splice(0, TIME_FIELDS)) }
        : {
            offsetSeconds: whole(fields.splice(0, zeros + Number(fields[zeros]?.startsWith('-') ?? 0)).at(-1), 0, -255),
          };
    messages.push({ id: whole(fields.shift(), 8191), value: whole(fields.shift(), 2047), ...time });
  } while (fields.length > 0);
  return messages;
}

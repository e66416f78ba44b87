/**
 * A page: up to 240 characters for one address, as one or more GSS messages.
 *
 * The manual says that long messages are spliced and not how, so the marking is Capstan's own: each part starts with one
 * control byte, 0x10 + 4 × (count − 1) + index, and the parts have consecutive sequence numbers. A call has 80 bytes in
 * all, so 240 characters take four parts, not the manual's three.
 */
import { InputError } from '../input-error.js';
import { toSevenBit } from '../rds/charset.js';
import { MAX_CALL_BYTES } from '../rds/paging.js';
import { addressNumber, encodeGssMessage, type GssAddress, type GssMessage, numericAddress } from './message.js';
import { decodeShape, encodeShape, type Shape } from './shape-address.js';

export const MAX_PAGE_LENGTH = 240;
const SPLICE = { first: 0x10, mostParts: 4 };

export type PageAddress = { number: bigint } | Shape | { broadcast: true };

export interface Page {
  originator: number;
  /** That of the first part. */
  sequence: number;
  type: number;
  address: PageAddress;
  text: string;
}

export function pageMessages({ originator, sequence, type, address, text }: Page): Uint8Array[] {
  const codes = [...Buffer.from(toSevenBit(text))];
  if (codes.length > MAX_PAGE_LENGTH)
    throw new InputError(`the text has ${codes.length} characters, and a page holds ${MAX_PAGE_LENGTH}`);
  const target: { address?: GssAddress; overflow: Iterable<number> } =
    'number' in address
      ? { address: numericAddress(address.number), overflow: [] }
      : 'broadcast' in address
        ? { overflow: [] }
        : encodeShape(address);
  const message = (index: number, data: number[]) => {
    // Only the first part needs a shape. Repeating it would leave the others little room for text.
    const addressed = index === 0 || 'number' in address;
    const head = addressed
      ? target
      : { address: target.address && { type: target.address.type, bytes: new Uint8Array() }, overflow: [] };
    return encodeGssMessage({
      originator,
      sequence: (sequence + index) % 256,
      type,
      ...head,
      data: Uint8Array.from([...head.overflow, ...data]),
    });
  };
  const room = (index: number) => MAX_CALL_BYTES - message(index, []).length;
  if (codes.length <= room(0)) return [message(0, codes)];

  const parts: number[][] = [];
  while (codes.length > 0) parts.push(codes.splice(0, room(parts.length) - 1));
  if (parts.length > SPLICE.mostParts) throw new InputError('the text is too long for a page with this address');
  return parts.map((part, index) =>
    message(index, [SPLICE.first + SPLICE.mostParts * (parts.length - 1) + index, ...part]),
  );
}

export interface PagePart {
  address?: string;
  shape?: Shape;
  index: number;
  count: number;
  text: string;
}

export function readPagePart({ address, data }: GssMessage): PagePart {
  const geographic = address && decodeShape(address, data);
  const body = geographic?.data ?? data;
  const mark = (body[0] ?? 0) - SPLICE.first;
  const [count, index] = [Math.floor(mark / SPLICE.mostParts) + 1, mark % SPLICE.mostParts];
  const spliced = count > 1 && count <= SPLICE.mostParts && index < count;
  return {
    address: address && addressNumber(address),
    shape: geographic?.shape,
    index: spliced ? index : 0,
    count: spliced ? count : 1,
    text: Buffer.from(body.subarray(Number(spliced))).toString('latin1'),
  };
}

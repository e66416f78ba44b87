/** Cuts a frame's message into elements. An element does not state its length, so every known code's shape is listed. */
import { ACK, type AckCode } from './frame.js';

export interface RawElement {
  code: number;
  dataSet?: number;
  service?: number;
  data: Uint8Array;
}

interface Shape {
  /** How many of the data set and program service numbers follow the code. */
  selectors: number;
  /** Undefined where a length byte comes first. */
  length?: number;
}

export const CODE = {
  pi: 0x01,
  ps: 0x02,
  traffic: 0x03,
  di: 0x04,
  ms: 0x05,
  pin: 0x06,
  pty: 0x07,
  radioText: 0x0a,
  clock: 0x0d,
  af: 0x13,
  request: 0x17,
  ack: 0x18,
  clockTimeOn: 0x19,
  slowLabel: 0x1a,
  page: 0x1b,
  freeFormat: 0x24,
  mode: 0x2c,
  ptyn: 0x3e,
  odaConfiguration: 0x40,
  odaFreeFormat: 0x42,
  odaData: 0x46,
} as const;

/** By the number of selectors: `code:length` for a fixed length, a bare code where a length byte follows. */
const SHAPES_BY_SELECTORS = [
  '17 1B 26 2D 30 33 34 35 43 46 48 AA DA 09:2 0D:8 0E:2 15:2 19:1 1C:1 1D:1 1E:1 22:2 23:3 24:6 25:6 27:2 2A:2 2B:5 ' +
    '2C:1 32:4 3A:3 3B:2 3C:2 3D:2 40:7 42:7 44:2 45:4 47:4 0C:3 08:8 10:8 11:12 20:12 0F:1 1F:2',
  '12:1 1A:2 31:5 0B 16 28 29 38 41',
  '01:2 02:8 03:1 04:1 05:1 06:2 07:1 2E:2 3E:8 3F:2 2F:1 0A 13 14 21',
];
const SHAPES = new Map<number, Shape>(
  SHAPES_BY_SELECTORS.flatMap((list, selectors) =>
    list.split(' ').map((entry): [number, Shape] => {
      const [code, length] = entry.split(':');
      return [parseInt(code!, 16), { selectors, length: length ? Number(length) : undefined }];
    }),
  ),
);

/** Sources disagree on these elements' lengths, so what follows one in a frame cannot be trusted. */
const DOUBTFUL_LENGTH = new Set([0x08, 0x0c, 0x10, 0x11, 0x20, 0x3f]);

/** `error` says why the rest of the message was dropped. The elements before it stand. */
export function splitMessage(message: Uint8Array): { elements: RawElement[]; error?: AckCode } {
  const elements: RawElement[] = [];
  for (let at = 0; at < message.length;) {
    const code = message[at++]!;
    const shape = code === CODE.ack ? { selectors: 0, length: message[at] === ACK.ok ? 1 : 2 } : SHAPES.get(code);
    if (!shape) return { elements, error: ACK.unknownElement };
    const [dataSet, service] = message.subarray(at, (at += shape.selectors));
    let length = shape.length ?? message[at++] ?? 1;
    // Some senders leave RadioText's configuration byte out of its length, and some pad a good acknowledgement.
    if ((code === CODE.radioText || code === CODE.ack) && at + length + 1 === message.length) length++;
    if (at + length > message.length) return { elements, error: ACK.badElementLength };
    elements.push({ code, dataSet, service, data: message.subarray(at, (at += length)) });
    if (DOUBTFUL_LENGTH.has(code) && at < message.length) return { elements, error: ACK.notInterpreted };
  }
  return { elements };
}

export function joinMessage(elements: readonly RawElement[]): Uint8Array {
  return Uint8Array.from(
    elements.flatMap(({ code, dataSet = 0, service = 0, data }) => {
      const shape = SHAPES.get(code) ?? { selectors: 0, length: data.length };
      return [
        code,
        ...[dataSet, service].slice(0, shape.selectors),
        ...(shape.length === undefined ? [data.length] : []),
        ...data,
      ];
    }),
  );
}

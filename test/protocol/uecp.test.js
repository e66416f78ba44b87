import fc from 'fast-check';
import t from 'tap';
import { crc16 } from '#server/protocol/crc16.js';
import { decodeGssMessage } from '#server/protocol/gss/message.js';
import { pageMessages } from '#server/protocol/gss/page.js';
import { isValidSystemCode, systemCode } from '#server/protocol/gss/system-code.js';
import { callGroups } from '#server/protocol/rds/paging.js';
import { parseAsciiCommand } from '#server/protocol/uecp/ascii.js';
import { readElement, writeElement } from '#server/protocol/uecp/element.js';
import { explainFrame } from '#server/protocol/uecp/explain.js';
import { encodeFrame, FrameReader } from '#server/protocol/uecp/frame.js';
import { joinMessage, splitMessage } from '#server/protocol/uecp/message.js';
import { capstan } from '../support/processes.js';
import { bytes, frame } from '../support/station.js';

const GSS_FRAME = 'FE 0D F7 01 12 1B 10 00 0F A0 00 01 81 20 C0 F8 04 54 45 53 54 00 AB 47 6F FF';
const FRAMES = {
  'FE 00 00 00 00 7B 3F FF': { elements: [] },
  'FE 00 00 2A 02 18 00 4A B0 FF': { sequence: 0x2a, elements: [{ name: 'ack', meaning: 'ok' }] },
  'FE 00 00 FD 01 05 01 00 00 00 FD 02 0D 3D FF': { sequence: 0xfe, elements: [{ pi: '00FF' }] },
  'FE 00 00 01 05 01 00 00 00 02 96 FD 01 FF': { elements: [{ pi: '0002' }] },
  'FE 0F 8E 0C 05 01 00 00 C2 01 C7 65 FF': { site: 62, encoder: 14, elements: [{ pi: 'C201' }] },
  'FE 0F 8E 0D 0A 0A 00 00 06 00 68 65 6C 6C 6F 1D DB FF': { elements: [{ name: 'radioText', text: 'hello' }] },
  'FE 00 00 07 10 01 00 00 C2 01 02 00 00 52 41 44 49 4F 20 31 20 53 5F FF': {
    elements: [{ pi: 'C201' }, { name: 'ps', text: 'RADIO 1 ' }],
  },
  [GSS_FRAME]: {
    site: 55,
    encoder: 55,
    elements: [{ page: { service: 40, slot: 0 }, gss: { address: '49400', text: 'TEST' } }],
  },
};

const ELEMENTS = {
  '01 00 01 C2 01': { pi: 'C201', service: 1 },
  '03 00 05 02': { ta: false, tp: true },
  '04 00 03 01': { name: 'di', value: 1 },
  '05 00 01 01': { name: 'ms', value: 1 },
  '06 00 06 71 5E': { day: 14, hour: 5, minute: 30 },
  '07 00 05 08': { name: 'pty', value: 8 },
  '0A 00 01 04 0B 52 44 53': { text: 'RDS', append: false, times: 5 },
  '0D 5C 09 0C 0A 12 21 0F 02': { time: '1992-09-12T10:18:33.150Z', offsetMinutes: 60 },
  '0D 1A 0C 14 00 00 00 00 2A': { offsetMinutes: -300 },
  '0E A3 11': { note: 'stepped over' },
  '13 00 01 07 00 00 E2 15 27 CD 00': { frequenciesMhz: [89.6, 91.4] },
  '41 00 04 16 16 16 12': { note: 'stepped over', data: '16 16 16 12' },
  '17 02 1A 01': { wanted: '1A' },
  '18 02 42': { meaning: 'frame missed', sequence: 0x42 },
  '19 01': { name: 'clockTimeOn', value: 1 },
  '1A 04 00 E2': { variant: 0, data: '0E2' },
  '22 45 4C': { note: 'stepped over' },
  '23 01 00 48': { note: 'stepped over' },
  '24 07 0C 00 00 AB DE': { group: '3B', tail: '0C', c: '0000', d: 'ABDE', buffering: 'once' },
  '2C 01': { name: 'mode', value: 1 },
  '40 16 12 34 02 AB CD 0A': { group: '11A', aid: '1234', message: 'ABCD', buffering: 'cycle', timeoutMinutes: 10 },
  '42 16 14 12 34 56 78 90': { group: '11A', tail: '12', c: '3456', d: '7890' },
  '46 08 01 23 00 1F 64 73 82 91': { aid: '0123', tail: '1F', c: '6473', d: '8291' },
};

const explain = (message) => explainFrame({ frame: { site: 0, encoder: 0, sequence: 0, message: bytes(message) } });

t.test(
  'frames from other implementations are read, written again byte for byte, and explained by decode uecp',
  async (t) => {
    t.equal(crc16(Buffer.from('123456789')), 0xd64e);
    for (const hex of Object.keys(FRAMES))
      t.same(Buffer.from(encodeFrame(new FrameReader().push(bytes(hex))[0].frame)), bytes(hex));
    for (const input of [bytes(Object.keys(FRAMES).join('')), Object.keys(FRAMES).join('\r\n')]) {
      const { json } = capstan(['decode', 'uecp', '-'], { input });
      t.equal(json.length, 8);
      t.has(json, Object.values(FRAMES));
    }
  },
);

t.test('each element of the fact sheet is read, and the one after it too', async (t) => {
  for (const [hex, meaning] of Object.entries(ELEMENTS))
    t.has(explain(`${hex} 19 00`), { elements: [meaning, { name: 'clockTimeOn' }] }, hex);
  for (const hex of [
    '0D 5C 09 0C 0A 12 21 0F 02',
    '24 07 0C 00 00 AB DE',
    '40 16 12 34 02 AB CD 0A',
    '46 08 01 23 00 1F 64 73 82 91',
  ]) {
    t.same(Buffer.from(joinMessage([writeElement(readElement(splitMessage(bytes(hex)).elements[0]))])), bytes(hex));
  }
});

t.test('an odd element costs only what follows it in its frame', async (t) => {
  t.has(explain('19 01 EE 00 19 00'), { elements: { length: 1 }, error: 'unknown element' });
  t.has(explain('19 01 02 00 00 41'), { elements: { length: 1 }, error: 'bad element length' });
  t.equal(
    explain('0A 00 00 03 00 52 44 53').elements[0].text,
    'RDS',
    'a RadioText length that leaves out the options byte',
  );
});

t.test('a corrupt frame is named by its code, and never costs the frame after it', async (t) => {
  const good = bytes(GSS_FRAME);
  const damaged = {
    'FE 00 00 05 00 7B 3F FF': 1,
    'FE 00 00 05 00 01 7B 3F FF': 8,
    'FE 00 00 05 09 01': 10,
    'FE 00 00 05 00 FD 07 3F FF': 12,
    'FE 00 00 05 09 01 7B 3F FF': 13,
  };
  for (const [hex, error] of Object.entries(damaged))
    t.has(new FrameReader().push(Buffer.concat([bytes(hex), good])), [{ error, sequence: 5 }, { frame: { site: 55 } }]);
  fc.assert(
    fc.property(
      fc.uint8Array({ maxLength: 900 }),
      fc.uint8Array({ maxLength: 255 }),
      fc.nat(),
      (noise, message, cut) => {
        const stream = Buffer.concat([noise, encodeFrame({ site: 1023, encoder: 63, sequence: 253, message })]);
        const reader = new FrameReader();
        const read = [stream.subarray(0, cut % stream.length), stream.subarray(cut % stream.length)].flatMap((chunk) =>
          reader.push(chunk),
        );
        read.forEach(explainFrame);
        return Buffer.from(read.at(-1).frame.message).equals(message);
      },
    ),
    { seed: 1, numRuns: 500 },
  );
});

t.test('the ALERT FM vectors hold', async (t) => {
  t.same(
    [Date.UTC(2026, 11, 20, 23, 59), Date.UTC(2027, 0), Date.UTC(2028, 1, 29)].map((utcMs) => systemCode(utcMs)),
    [0x10f, 0x6a0, 0x0ff],
  );
  t.same(
    [0.9, 1.1].map((hours) => isValidSystemCode(0x10f, Date.UTC(2026, 11, 21) + hours * 3_600_000)),
    [true, false],
    'one hour of grace',
  );
  const [message] = pageMessages({ originator: 0, sequence: 1, type: 1, address: { number: 49_400n }, text: 'TEST' });
  const call = { address: 4000, message };
  t.same(
    Buffer.from(frame({ name: 'page', call, repeats: 0 }, { site: 55, encoder: 55, sequence: 1 })),
    bytes(GSS_FRAME),
  );
  t.same(
    callGroups(call, 0).map(({ tail, c, d }) => [tail, c, d]),
    [
      [8, 0x0040, 0],
      [9, 0x0001, 0x8120],
      [10, 0xc0f8, 0x0454],
      [11, 0x4553, 0x5400],
      [15, 0xab20, 0x2020],
    ],
  );
  t.equal(decodeGssMessage(message.with(8, 0)), undefined, 'a changed byte fails the CRC');
  t.equal(readElement({ code: 0x1b, data: bytes('12 34 56 41') }, 'bcd').call.address, 123_456);
});

t.test('ASCII commands are read in every make’s dialect, or refused with the cause', async (t) => {
  for (const key of ['TEXT', 'rt', 'RT1', 'RT_TEXT'])
    t.same(parseAsciiCommand(`${key}=a=b`).elements[0].codes, [97, 61, 98]);
  t.same(parseAsciiCommand('RTP=04,13,08,01,25,14').elements[0].tags, [
    { type: 4, start: 13, length: 9 },
    { type: 1, start: 25, length: 15 },
  ]);
  t.same(parseAsciiCommand('G=8001123456AB').elements[0].body, { type: 16, tail: 1, c: 0x1234, d: 0x56ab });
  t.throws(() => parseAsciiCommand('PTY=32'), /PTY="32": expected 0 to 31/);
  const keys = fc.constantFrom('TEXT', 'PS', 'DPS', 'PI', 'PTY', 'AF', 'RTP', 'G', 'TA', 'ECC', 'constructor');
  fc.assert(
    fc.property(keys, fc.string(), (key, value) => {
      try {
        return parseAsciiCommand(`${key}=${value}`).type === 'set';
      } catch (error) {
        return error.name === 'InputError';
      }
    }),
    { seed: 1, numRuns: 1000 },
  );
});

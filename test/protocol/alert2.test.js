/** The bytes are those of the IND API's appendices and of real decoders' logs. */
import fc from 'fast-check';
import t from 'tap';
import { readPdu, timeInHalfDay } from '#server/protocol/alert2/application.js';
import { writeBinary } from '#server/protocol/alert2/binary.js';
import { LegacyReader, readLegacy } from '#server/protocol/alert2/legacy.js';
import { getTlv, setTlv } from '#server/protocol/alert2/parameters.js';
import { ReadingDecoder } from '#server/protocol/alert2/readings.js';
import { Alert2Reader } from '#server/protocol/alert2/stream.js';
import { tlv } from '#server/protocol/alert2/tlv.js';
import { capstan } from '../support/processes.js';
import { bytes } from '../support/station.js';

const commas = (hex) => hex.trim().replaceAll(' ', ',');
const line = (fields) => `ALERT2A,1,8000,SACCO,${fields}\r\n`;
function read(...chunks) {
  const reader = new Alert2Reader();
  return [...chunks.flatMap((chunk) => reader.push(Buffer.from(chunk))), ...reader.end()];
}
const values = (port, hex) =>
  readPdu(port, bytes(hex))
    .reports.map(({ sensor, value }) => `${sensor}=${value}`)
    .join(' ');
const readingsOf = (frames, decoder = new ReadingDecoder()) => frames.flatMap((frame) => decoder.push(frame));

const WHEN = '1,2009,11,25,13,45,04.076567';
const STAMP = { utcMs: Date.UTC(2009, 10, 25, 13, 45, 4, 77), locked: true };
const PAYLOAD = '08 3F 03 A3 08 3B 03 A5 28 0A 04 99';
const GENERAL = '70 01 0A 12 34 41 00 A3 D7 13 22 02 76';
const FROM_DECODER = '75 01 01 18 02 1F 40 77 05 53 41 43 43 4F';
const TIMED = '84 02 04 4D 1C 4A 10 84 03 01 31';
const binaryMant = (payload) =>
  bytes(`41 4C 45 52 54 32 42 34 ${FROM_DECODER} 14 24 84 00 06 00 00 70 0D 11 33 84 01 0D ${payload} ${TIMED}`);
const mant = (payload, flags = '0,0,0,0,0,0,0,0,0', after = '', when = WHEN) =>
  line(`N,${when},${flags},7,${bytes(payload).length},4403,${after}${commas(payload)}`);

t.test('appendix A: strings to an encoder, with their misprints put right', async (t) => {
  const pdu = '70 02 0A 01 14 00 00 00 68 14 0F 0A 02 01 08 12 12 03 24 13 22 02 76';
  t.same(
    writeBinary([setTlv(['source-address=4403']), tlv(0, bytes(pdu))]),
    bytes(`41 4C 45 52 54 32 42 22 75 01 01 0A 04 18 02 11 33 00 17 ${pdu}`),
  );
  t.equal(values(0, pdu), '1=104 18=804 19=630');
  t.same(
    writeBinary([setTlv(['frame-ms=60000', 'slot-offset-ms=30000', 'slot-ms=1000', 'save'])]),
    bytes('41 4C 45 52 54 32 42 16 75 01 01 0A 11 48 03 00 EA 60 4B 03 00 75 30 4A 03 00 03 E8 78 00'),
  );
  t.same(
    [getTlv(['baud', 'all']), setTlv(['carrier-ms=1000', 'address-range=5-9'])],
    [bytes('0B 05 90 00 00 79 00'), bytes('0A 0A 60 02 03 E8 36 04 00 05 00 09')],
  );
  for (const [wrong, cause] of [
    ['hop-limit=8', /0 to 7/],
    ['baud=2400', /one of/],
    ['frame-ms=7000', /twelve hours/],
    ['frame-ms=5000 slot-offset-ms=5000', /at most/],
    ['slot=1', /Did you mean "slot-ms"/],
    ['api-version=2', /only for get/],
  ])
    t.throws(() => setTlv(wrong.split(' ')), cause);
});

t.test('appendix B, and real legacy frames, each of which passes only its own check', async (t) => {
  // The example prints FF for its last byte, which by its own table is 2046.
  t.equal(readLegacy('alert-binary', bytes('7B 6F FC FF')).value, 2046);
  t.same(
    [readLegacy('alert-binary', bytes('7B 6F FC DF')), readLegacy('alert-ascii', bytes('35 33 35 36'))],
    [
      { id: 3067, value: 1022 },
      { id: 35, value: 65 },
    ],
  );
  t.same(
    Array.from({ length: 64 }, (_, check) => readLegacy('iflows', [0xfb, 0x2f, 0xff, (check << 2) | 1])).filter(
      Boolean,
    ),
    [{ id: 3067, value: 1022 }],
  );
  for (const [hex, id, value, format] of [
    ['EE 3F 08 01', 4078, 528],
    ['EF BF 87 53', 4079, 1807],
    ['F0 BF 3C 4C', 4080, 121],
    ['E0 AB 1F 7F', 2784, 1599, 'iflows-fields'],
  ]) {
    t.same(
      [readLegacy(format ?? 'iflows', bytes(hex)), readLegacy(format ? 'iflows' : 'iflows-fields', bytes(hex))],
      [{ id, value }, undefined],
    );
  }
  t.same(
    new LegacyReader('alert-binary').push(bytes('7B 6F 00 7B 6F FC FF')).map(({ type }) => type),
    ['refused', 'legacy'],
  );
});

t.test('appendix C: P, N, C, A and S strings', async (t) => {
  const first = '00 08 3F 03 A3 08 3B 03 A5 28 0A 04 99 85 A6 08 84 04 9F 08 02 05';
  const airLinks = read(
    line(`P,0,${WHEN},35,24,${commas(first)},A0,08,0,13,CA,05,F4,06,11,12,13,14,15,16,17,0,1196,1550`),
    line(
      `P,0,1,2009,12,02,23,28,59.979351,14,24,${commas('00 0E 00 DA 04 D0 A4 0C 04 D0 A5 0A 04 D0 A6 09')}${',55'.repeat(8)},4,1003`,
    ),
    line(`P,0,${WHEN},35,24,00,23,${commas(first)},2,13,A0,A1,BB,05,F4,06,CC,AB,99,10,10,10,1F,-1, 1196,2999`),
  );
  t.same(
    airLinks.map(({ length, blocks }) => [length, ...blocks.map(({ corrected }) => corrected)]),
    [
      [35, 0, 0],
      [14, 4],
      [35, 2, -1],
    ],
  );

  const mants = read(
    mant(`70 ${PAYLOAD}`, '0,0,0,0,0,0,0,0'),
    mant(`70 ${PAYLOAD}`, '0,0,0,1,0,0,0,0,0', '2,3303,3304,'),
    mant(`70 ${PAYLOAD}`, '0,0,1,0,0,0,0,0,0,0'),
    mant(`70 ${PAYLOAD}`, '0,1,0,1,1,0,0,0,0', '9,77,1,3303,'),
  );
  t.has(
    mants,
    [{ path: [] }, { path: [3303, 3304] }, { path: [] }, { destination: 9, pduId: 77, path: [3303] }].map((own) => ({
      type: 'mant',
      stamp: STAMP,
      source: 4403,
      hopLimit: 7,
      payload: bytes(`70 ${PAYLOAD}`),
      ...own,
    })),
  );

  const at = (second) => `2008,10,17,09,53,${second}`;
  const timed = [
    [2192, 80, 36],
    [2191, 42, 38],
    [2187, 51, 37],
  ];
  const expected = timed.map(([sensor, value, second]) => ({
    source: 8002,
    sensor,
    value,
    timeMs: Date.UTC(2008, 9, 17, 9, 53, second),
  }));
  for (const between of [',', ',1,']) {
    const readings = readingsOf(
      read(
        line(`C,2,8002,9003,1,${timed.map(([id, value, second]) => `${at(second)},${id},${value}`).join(between)}`),
        ...timed.map(([id, value, second]) => line(`A,1,${at(second)},${id},${value}`)),
      ),
    );
    t.has([readings.length, readings], [3, expected], 'the A strings repeat the C string');
  }
  const untimed = read(
    line('C,2,8002,9003,0,0,0,0,0,0,-12,2192,80,0,0,0,0,-10,2191,42,0,0,0,0,0,-11,2187,51'),
    line('A,0,0,0,0,0,0,-4,2192,80'),
    line('A,0,0,0,0,0,0,-2,2191,42'),
    line('A,0,0,0,0,0,0,-3,2187,51'),
  );
  t.same(
    untimed.flatMap(({ messages }) => messages.map(({ id, value, offsetSeconds }) => `${id}=${value}${offsetSeconds}`)),
    ['2192=80-12', '2191=42-10', '2187=51-11', '2192=80-4', '2191=42-2', '2187=51-3'],
  );
  t.has(
    read(
      line('S,1,139,46,1,2010,09,01,00,08,16.674973,469,17,B9,D5,-1,*Bad First Block'),
      line('S,10,1,2010,9,1,1,0,1,tpackts = 201'),
    ),
    [{ code: 1 }, { code: 10 }],
  );
});

t.test('appendix D: binary strings', async (t) => {
  const stamp = { utcMs: Date.UTC(2010, 11, 30, 9), locked: true };
  t.has(read(binaryMant(`A4 ${PAYLOAD}`)), [
    { type: 'mant', stamp, source: 4403, hopLimit: 7, payload: bytes(`A4 ${PAYLOAD}`) },
  ]);
  t.has(
    read(
      bytes(
        `41 4C 45 52 54 32 42 3F ${FROM_DECODER} 15 2F 84 10 02 00 13 84 11 18 00 13 00 0D 11 33 A4 ${PAYLOAD} 55 55 55 55 55 84 12 01 00 ${TIMED}`,
      ),
    ),
    [{ type: 'airlink', stamp, length: 19, blocks: [{ corrected: 0 }] }],
  );
});

t.test('payloads', async (t) => {
  t.equal(values(0, GENERAL), '18=8.04 19=630');
  t.has(readPdu(0, bytes('50 02 0A 00 14 00 00 00 68 14 0F 0A 02')), {
    id: 5,
    reports: [{ value: 104, tips: [20, 15, 10, 2] }],
  });
  t.same(
    [values(0, '78 03 08 9B 00 EA 29 08 01 09 7F'), readPdu(0, bytes('78')).test],
    ['1=23.4 2=41 4=8 5=265 8=12.7', true],
  );
  t.equal(
    values(
      0,
      '14 52 AF 02 04 00 12 07 2C 01 18 0A 11 00 0B 34 42 8B 1A 65 07 34 40 47 AE 14 08 34 41 55 99 9A 47 11 00',
    ),
    '0=1836 10=0 11=69.55155 7=3.12 8=13.35 71=0',
  );
  t.same(
    [values(1, '74 64 F0 7E 18 15 00'), values(1, '74 69 20 2D 13 8A 00 2C 13 0C 00')],
    ['6270=21', '4909=138 4908=12'],
  );
  t.equal(
    values(0, '70 63 01 00 01 14 01 32 C4 D2 02 32 1F 3F 03 32 1F FF 04 32 9F FF 05 32 9F FE 04 06 41 FF 9C FF FC 18'),
    '1=-12.34 2=7999 1=-10 7=-1',
  );
  t.same(
    [Date.UTC(2026, 0, 2, 17, 53, 3), Date.UTC(2026, 0, 3, 0, 0, 5)].map((heardMs) => timeInHalfDay(21_167, heardMs)),
    Array(2).fill(Date.UTC(2026, 0, 2, 17, 52, 47)),
  );
});

t.test('a repeat counts once, and a damaged copy does not hide a good one', async (t) => {
  const damaged = line(`P,0,${WHEN},2,2,00,02,-1`);
  const later = '1,2009,11,25,13,45,19.0';
  const decoder = new ReadingDecoder();
  const readings = readingsOf(
    read(
      damaged,
      mant(GENERAL),
      ...['1,3303,', '1,3304,'].map((path) => mant(GENERAL, '0,0,0,1,0,0,0,0,0', path, later)),
    ),
    decoder,
  );
  t.same(
    readings.map(({ uncorrectable }) => uncorrectable),
    [true, true, false, false],
  );
  t.has(decoder.counts, { repeats: 1, uncorrectableBlocks: 1 });
});

t.test('whatever comes before a string, and however it is split, the string is read', async (t) => {
  const strings = [Buffer.from(mant(GENERAL)), binaryMant(GENERAL)];
  const junk = fc.oneof(
    fc.uint8Array(),
    fc.tuple(fc.constantFrom(...strings), fc.nat(58)).map(([string, length]) => string.subarray(0, length)),
    fc.constant(Buffer.from(line('Q,1'))),
  );
  const property = fc.property(
    fc.array(junk, { maxLength: 3 }),
    fc.constantFrom(...strings),
    fc.nat(200),
    (before, string, cut) => {
      const stream = Buffer.concat([...before, string]);
      const last = read(stream.subarray(0, cut), stream.subarray(cut)).at(-1);
      return last.source === 4403 && last.payload.equals(bytes(GENERAL));
    },
  );
  t.doesNotThrow(() => fc.assert(property, { seed: 1, numRuns: 2000 }));
});

t.test('capstan decode alert2 reads both interfaces', async (t) => {
  const { json, status, stderr } = capstan(['decode', 'alert2', '-'], {
    input: Buffer.concat([Buffer.from(`noise${mant(GENERAL)}`), binaryMant(GENERAL)]),
  });
  t.same(
    json.map(({ source, sensor, value, time }) => [source, sensor, value, time.slice(0, 4)]),
    ['2009', '2010'].flatMap((year) => [
      [4403, 18, 8.04, year],
      [4403, 19, 630, year],
    ]),
  );
  t.same([status, stderr], [0, 'capstan: passed over: line noise\n']);
  t.equal(capstan(['decode', 'alert2', '-'], { input: 'nothing' }).status, 1);
});

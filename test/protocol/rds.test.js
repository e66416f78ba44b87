import fc from 'fast-check';
import t from 'tap';
import { bitLayout } from '#server/protocol/bit-layout.js';
import { callSignFromPi, piFromCallSign } from '#server/protocol/rds/call-sign.js';
import { decodeRdsText, encodeRdsText, toSevenBit } from '#server/protocol/rds/charset.js';
import { encodeBlocks, syndrome } from '#server/protocol/rds/checkword.js';
import { clockTimeGroup, readClockTime } from '#server/protocol/rds/clock-time.js';
import { assembleGroup } from '#server/protocol/rds/group.js';
import { callGroups, intervalTail } from '#server/protocol/rds/paging.js';
import { readRtPlus, rtPlusGroup } from '#server/protocol/rds/rt-plus.js';
import { formatSpyLine, parseSpyLog } from '#server/protocol/rds/spy.js';

const blocks = (body) => formatSpyLine(assembleGroup(body, 0, false, 0)).slice(5);

t.test('a value that does not fit its field is refused, not wrapped', async (t) => {
  t.equal(bitLayout({ high: 4, low: 4 }).pack({ high: 1, low: 2 }), 0x12);
  t.throws(() => bitLayout({ high: 4, low: 4 }).pack({ low: 16 }), /low must be a whole number from 0 to 15/);
});

t.test('checkwords are those of EN 50067, annex B', async (t) => {
  t.equal(syndrome(1 << 10), 0b0110111001);
  t.equal(syndrome(0xffff << 10), 0b0011001101);
  t.same(
    encodeBlocks([1, 0x0800, 1, 1]).map(syndrome),
    [0x0fc, 0x198, 0x350, 0x1b4],
    'a version B group has offset C′',
  );
});

t.test('call signs give their PI codes, with every special case', async (t) => {
  const vectors = {
    KUFX: 0x4569,
    WPOZ: 0x7dc9,
    KGTB: 0x21c7,
    WKTI: 0x7106,
    WZZZ: 0x994f,
    KACR: 0xa145,
    KEOE: 0xaf1c,
    KAAA: 0xafa1,
    KEX: 0x9950,
    KOA: 0x9960,
    WLW: 0x997e,
    KDF: 0x99a7,
    WRC: 0x99b9,
  };
  for (const [call, pi] of Object.entries(vectors)) t.same([piFromCallSign(call), callSignFromPi(pi)], [pi, call]);
  t.equal(piFromCallSign(' kufx-fm'), 0x4569);
  t.equal(piFromCallSign('W275AB'), undefined, 'a translator has none');
});

t.test('clock time matches a group heard off air, with all 17 bits of the day', async (t) => {
  const time = { utcMs: Date.UTC(2020, 7, 20, 3, 46), offsetMinutes: -420 };
  t.equal(formatSpyLine(assembleGroup(clockTimeGroup(time), 0x4569, false, 6)), '4569 40C1 CD92 3BAE');
  t.same(readClockTime({ type: 8, tail: 0x1d, c: 0xcd92, d: 0x3bae }), time, 'spare bits are ignored');
  t.equal(clockTimeGroup({ utcMs: Date.UTC(2040, 0), offsetMinutes: 0 }).tail, 2);
});

t.test('RT+ matches the published vector', async (t) => {
  const item = {
    toggle: 0,
    running: true,
    tags: [
      { type: 1, start: 9, length: 17 },
      { type: 4, start: 0, length: 6 },
    ],
  };
  t.equal(blocks(rtPlusGroup(0x16, item)), 'B008 24A0 2005');
  t.same(readRtPlus({ type: 0x16, tail: 8, c: 0x24a0, d: 0x2005 }), item);
  const long = { ...item, tags: [item.tags[1], { type: 1, start: 9, length: 50 }] };
  t.same(readRtPlus(rtPlusGroup(0x16, long)).tags, long.tags.toReversed(), 'a long tag takes the longer field');
});

t.test('paging intervals and calls follow annex M', async (t) => {
  const spelt = (interval) =>
    [0, 1, 2, 3, 4, 5]
      .map((second) => (intervalTail(1, 6 * interval + second) & 3).toString(2).padStart(2, '0'))
      .join(' ');
  t.same([spelt(0).slice(3), spelt(5), spelt(9)], ['10 00 00 00 01', '10 10 01 00 01 01', '10 11 00 00 01 01']);
  t.same(callGroups({ address: 123_456, message: Buffer.from('HELLO') }, 0).map(blocks), [
    '7008 1234 5600',
    '7009 4845 4C4C',
    '700F 4F20 2020',
  ]);
  t.equal(
    callGroups({ address: 0, message: Buffer.alloc(80) }, 0)
      .map(({ tail }) => tail.toString(16))
      .join(''),
    '89abcde9abcde9abcde9f',
  );
});

t.test('accented letters use the RDS character set, and are transliterated for the ODA', async (t) => {
  t.same(encodeRdsText('éñÖ$ß'), [0x82, 0x9a, 0xd7, 0xab, 0x8d]);
  t.equal(decodeRdsText(encodeRdsText('Bjo\u0308rk – “Jóga”')), 'Björk - "Jóga"');
  t.equal(toSevenBit('¡Evacúe ya, Doña Ana!\t5½'), 'Evacue ya, Donya Ana! 51/2');
  fc.assert(
    fc.property(fc.string({ unit: 'binary' }), (text) => /^[\n -~]*$/.test(toSevenBit(text))),
    { seed: 1 },
  );
});

t.test('RDS Spy logs are read with their headers, time stamps and lost blocks', async (t) => {
  t.same(parseSpyLog('<recorder="RDS Spy">\r\n4569 ---- 860c 19BC @2020/08/19\r\n\r\n'), [
    [0x4569, null, 0x860c, 0x19bc],
  ]);
  t.throws(() => parseSpyLog('1000 0008 E0CD 4D69\n1000 0008'), /line 2: "1000 0008" is not an RDS group/);
});

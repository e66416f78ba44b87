import fc from 'fast-check';
import iconv from 'iconv-lite';
import t from 'tap';
import { readDocument } from '#server/protocol/cap/document.js';
import { DocumentSplitter } from '#server/protocol/cap/stream.js';
import { cap, nwsFeature, T0 } from '../support/alerts.js';

const read = (document) => [...readDocument(Buffer.from(document))];
const CLEAN = cap({ id: 'one', description: 'Doña Ana’s café – 5 &lt; 6', polygon: '30,-90 30.1,-90 30,-90.1 30,-90' });
const [{ alert: expected }] = read(CLEAN);
const utf16 = (text, order) => iconv.encode(text.replace('UTF-8', 'UTF-16'), order, { addBOM: true });

const FORMS = {
  'a byte-order mark': `\uFEFF${CLEAN}`,
  'UTF-16, little-endian': utf16(CLEAN, 'utf-16le'),
  'UTF-16, big-endian': utf16(CLEAN, 'utf-16be'),
  'Windows-1252, declared': iconv.encode(CLEAN.replace('UTF-8', 'windows-1252'), 'windows-1252'),
  'Windows-1252 under a UTF-8 declaration': iconv.encode(CLEAN, 'windows-1252'),
  'UTF-8 under a Latin-1 declaration': CLEAN.replace('UTF-8', 'ISO-8859-1'),
  'a namespace prefix': CLEAN.replace(/<(\/?)(\w)/g, '<$1cap:$2').replace('xmlns=', 'xmlns:cap='),
  CDATA: CLEAN.replace('5 &lt; 6', '<![CDATA[5 < 6]]>'),
  'character references': CLEAN.replace('ñ', '&#241;').replace('’', '&#x2019;').replace('>TOR<', '>T&#79;R<'),
  'padded values': CLEAN.replace(/>([^<\n]+)</g, '>\r\n  $1\t<'),
  'empty elements': CLEAN.replace(
    '<area>',
    '<headline/><onset></onset><area><circle/><polygon> </polygon><geocode><valueName>SAME</valueName><value/></geocode>',
  ),
  'Z times': CLEAN.replaceAll('-00:00', '.000Z'),
  'other letter case': CLEAN.replace(/>(Actual|Public|Immediate|SAME|TOR)</g, (value) =>
    value.toLowerCase(),
  ).replaceAll('msgType', 'MSGTYPE'),
  'a five-digit code': CLEAN.replace('022071', '22071'),
  'a comment inside a value': CLEAN.replace('022071', '022<!-- </alert> -->071'),
  'a WMO heading': `\x01\r\r\n123 \r\r\nXOUS54 KWBC 201830\r\r\nCAPLIX\r\r\n${CLEAN}\r\r\n\x03`,
};

t.test('a file as it really comes gives the same alert as a clean one', async (t) => {
  t.has(expected, {
    sentMs: T0,
    infos: [
      {
        eventCode: 'TOR',
        description: 'Doña Ana’s café – 5 < 6',
        areas: [{ sameCodes: ['022071'], polygons: [{ length: 3 }] }],
      },
    ],
  });
  for (const [form, document] of Object.entries(FORMS))
    t.same(
      read(document).map(({ alert }) => alert),
      [expected],
      form,
    );
});

t.test('CAP 1.0, 1.1 and GeoJSON become the same shape', async (t) => {
  const old = CLEAN.replace(/xmlns="[^"]+"/, 'xmlns="http://www.incident.com/cap/1.0"').replace(
    /<valueName>(\w+)<\/valueName><value>(\w+)<\/value>/g,
    '$1=$2',
  );
  t.same(read(old)[0].alert, { ...expected, format: 'cap1.0' });
  t.same(
    read(CLEAN.replace('cap:1.2', 'cap:1.1').replace('SAME</valueName><value>022', 'FIPS6</valueName><value>022'))[0]
      .alert,
    { ...expected, format: 'cap1.1' },
  );
  const geometry = {
    type: 'Polygon',
    coordinates: [
      [
        [-90, 30],
        [-90, 30.1],
        [-90.1, 30],
        [-90, 30],
      ],
    ],
  };
  t.same(
    read(JSON.stringify({ ...nwsFeature(), geometry }))[0].alert.infos[0].areas[0].polygons,
    expected.infos[0].areas[0].polygons,
    'longitude comes first there',
  );
});

const BAD = [
  ['This is not XML', /^not XML/],
  [CLEAN.slice(0, 500), /cut short/],
  [CLEAN.replace('<alert', '<!DOCTYPE alert [<!ENTITY a "b">]><alert'), /DOCTYPE/],
  [CLEAN.replace('Doña', 'x'.repeat(5_100_000)), /too large: over 5 MB/],
  [CLEAN.replace('Doña', '<a>'.repeat(70) + '</a>'.repeat(70)), /nested more than 64 deep/],
  [CLEAN.replace('</event>', '</evnt>'), /line \d: <\/evnt> closes <event>/],
  [CLEAN.replace('-00:00</sent>', '</sent>'), /sent: .* has no time zone, so it is ambiguous/],
  [CLEAN.replace('12-20T18', '02-30T18'), /not a real date/],
  [CLEAN.replace('Actual', 'Real'), /<status> is "Real", and must be one of/],
  ['<html><body>502 Bad Gateway</body></html>', /not a CAP alert/],
];

t.test('bad input is refused with its cause', async (t) => {
  for (const [document, cause] of [...BAD, ['', /empty/], ['['.repeat(100), /nested/], ['{"type": "Fea', /cut short/]])
    t.match(read(document), [{ type: 'refused', cause }]);
  const feed = `<alerts>${[CLEAN.replace('Actual', 'Real'), CLEAN].join('').replace(/<\?xml.*?>/g, '')}</alerts>`;
  t.same(
    read(feed).map(({ type }) => type),
    ['refused', 'alert'],
    'and costs no other alert in its feed',
  );
});

t.test('a heartbeat gives the time, and its unsigned offsets are west', async (t) => {
  const [{ heartbeat }] = read(
    '<inso><time><utc>2014-05-24T09:00:32.35Z</utc><tz><name>US/Eastern</name><offset>04:00</offset></tz></time></inso>',
  );
  t.same(heartbeat, {
    utcMs: Date.UTC(2014, 4, 24, 9, 0, 32, 350),
    zones: [{ name: 'US/Eastern', offsetMinutes: -240 }],
  });
});

function split(stream, sizes) {
  const splitter = new DocumentSplitter();
  const pieces = [];
  for (let at = 0, i = 0; at < stream.length;)
    pieces.push(...splitter.push(stream.subarray(at, (at += sizes[i++ % sizes.length]))));
  return [...pieces, ...splitter.end()].flatMap((piece) => (piece.type === 'document' ? read(piece.bytes) : piece));
}

t.test('a stream gives the same documents however it is cut', async (t) => {
  const documents = [...Object.values(FORMS), CLEAN.replace(/<\?xml.*?>/, ''), '<inso></inso>'];
  const stream = Buffer.concat(documents.map((document) => Buffer.from(document)));
  const wanted = documents.map((document) => read(document)[0].alert);
  t.same(
    split(stream, [1]).map(({ alert }) => alert),
    wanted,
  );
  fc.assert(
    fc.property(
      fc.array(fc.integer({ min: 1, max: 3000 }), { minLength: 1 }),
      (sizes) => JSON.stringify(split(stream, sizes).map(({ alert }) => alert)) === JSON.stringify(wanted),
    ),
    { seed: 1, numRuns: 40 },
  );
  t.equal(
    split(Buffer.from(CLEAN.replace('Doña', '<![CDATA[</alert><alert >]]>')), [7])[0].type,
    'alert',
    'tags inside CDATA are text',
  );
});

t.test('after bad input, a stream goes on with the next document', async (t) => {
  for (const [document, cause] of BAD)
    t.match(split(Buffer.from(document + CLEAN), [60_000]), { length: 2, 0: { cause }, 1: { alert: expected } });
  const whole = Buffer.from(FORMS.CDATA.replace('<info>', '<!-- a comment --><info>'));
  for (let cut = 1; cut < whole.length; cut += 3) {
    const last = split(Buffer.concat([whole.subarray(0, cut), Buffer.from(CLEAN)]), [999]).at(-1);
    if (last.type !== 'alert') t.fail(`cut at ${cut}: ${last.cause}`);
  }
});

t.test('no damage to a document makes the reader fail in a way that it cannot name', async (t) => {
  const damage = fc.array(
    fc.tuple(fc.nat(), fc.constantFrom('<', '>', '"', '&', '/', ',', ']', '{', '', '<!--', '\0', '-')),
    { maxLength: 5 },
  );
  fc.assert(
    fc.property(fc.constantFrom(CLEAN, JSON.stringify(nwsFeature())), damage, (document, edits) => {
      const damaged = edits.reduce(
        (text, [at, insert]) => text.slice(0, at % text.length) + insert + text.slice((at % text.length) + 1),
        document,
      );
      return read(damaged).every(({ cause }) => !cause?.includes('could not be read'));
    }),
    { seed: 1, numRuns: 1500 },
  );
  t.pass();
});

t.test('long text reads the same beside references, CDATA, comments and NULs', async (t) => {
  const long = 'word '.repeat(60);
  const description = `${long}&amp;<!-- >${long}< --><![CDATA[<b>${long}&amp;</b>]]>${long}\u00000\u0000.`;
  const [{ alert }] = readDocument(Buffer.from(cap({ description })));
  t.equal(alert.infos[0].description, `${long}&<b>${long}&amp;</b>${long}0.`);
});

/** Each of the project's own parsers, with good input to spoil. It may refuse, but with nothing other than its own error. */
import { createHash, generateKeyPairSync, sign } from 'node:crypto';
import { readContour } from '#server/capmgr/screening/contour.js';
import { capOf } from '#server/capmgr/sources/nwws/product.js';
import { encodeWav, readWavHeader, WavError } from '#server/dsp/wav.js';
import { alertFromHeader } from '#server/eas/header-alert.js';
import { LegacyReader } from '#server/protocol/alert2/legacy.js';
import { readParameters } from '#server/protocol/alert2/parameters.js';
import { ReadingDecoder } from '#server/protocol/alert2/readings.js';
import { Alert2Reader } from '#server/protocol/alert2/stream.js';
import { readDocument } from '#server/protocol/cap/document.js';
import { checkSignature } from '#server/protocol/cap/signature.js';
import { DocumentSplitter } from '#server/protocol/cap/stream.js';
import { FeedReader } from '#server/protocol/endec/feed-reader.js';
import { pageMessages } from '#server/protocol/gss/page.js';
import { InputError } from '#server/protocol/input-error.js';
import { parseLine } from '#server/protocol/lwrp.js';
import { parseSpyLog } from '#server/protocol/rds/spy.js';
import { formatHeader, issuedMs, parseHeader } from '#server/protocol/same/header.js';
import { LineReader, parseAsciiCommand } from '#server/protocol/uecp/ascii.js';
import { explainFrame } from '#server/protocol/uecp/explain.js';
import { encodeFrame, FrameReader } from '#server/protocol/uecp/frame.js';
import { RecordingDecoder } from '#server/sdr/files/recording-decoder.js';
import { cap, nwsFeature, T0, vtec } from '../test/support/alerts.js';
import { bytes, frame, radioText, TestStation } from '../test/support/station.js';

const ALERTS = [
  cap({ polygon: '30,-90 30.1,-90 30,-90.1 30,-90', circle: '30,-90 5', vtec: vtec('NEW'), zones: ['LAC071'] }),
  cap({ type: 'Cancel', references: ['alert-1'] }),
];
const HEARTBEAT =
  '<inso><time><utc>2026-12-20T18:30:00Z</utc><tz><name>US/Central</name><offset>06:00</offset></tz></time></inso>';
const UNIT_HEADER = 'ZCZC-WXR-TOR-022071-022051+0045-3541830-WWNO    -';
const SQUARE = [
  [-90, 30],
  [-90, 31],
  [-91, 31],
  [-90, 30],
];
const page = (address) =>
  pageMessages({ originator: 0, sequence: 1, type: 1, address, text: 'Boil water. '.repeat(9) }).map((message) =>
    frame({ name: 'page', repeats: 0, call: { address: 4000, message } }),
  );

function recording() {
  const station = new TestStation({ gss: {}, rds: { af: [90.1], ptyn: 'News' } });
  station.send(ALERTS[0]);
  station.deliverUecp(Buffer.concat(page({ circle: { latitude: 30, longitude: -90, radiusKm: 5 } })));
  return Buffer.from(Uint16Array.from(station.run(40).flat()).buffer);
}

const SIGNED_BODIES = ['Take cover.', 'Leave now.'].map((description) => cap({ description }).replace(/^<\?.*\n/, ''));
const KEYS = generateKeyPairSync('rsa', { modulusLength: 1024 });

/** In canonical form as written, as IPAWS signs. */
function signed(body) {
  const [dsig, w3] = ['http://www.w3.org/2000/09/xmldsig#', 'http://www.w3.org/2001'];
  const method = (name, algorithm) => `<${name} Algorithm="${algorithm}"></${name}>`;
  const signedInfo = [
    `<SignedInfo xmlns="${dsig}">`,
    method('CanonicalizationMethod', `${w3}/10/xml-exc-c14n#`),
    method('SignatureMethod', `${w3}/04/xmldsig-more#rsa-sha256`),
    `<Reference URI=""><Transforms>${method('Transform', `${dsig}enveloped-signature`)}</Transforms>`,
    method('DigestMethod', `${w3}/04/xmlenc#sha256`),
    `<DigestValue>${createHash('sha256').update(body).digest('base64')}</DigestValue></Reference></SignedInfo>`,
  ].join('');
  const value = sign('sha256', Buffer.from(signedInfo), KEYS.privateKey).toString('base64');
  const modulus = Buffer.from(KEYS.publicKey.export({ format: 'jwk' }).n, 'base64url').toString('base64');
  const key = `<KeyValue><RSAKeyValue><Modulus>${modulus}</Modulus><Exponent>AQAB</Exponent></RSAKeyValue></KeyValue>`;
  const xml = body.replace(
    '</alert>',
    `<Signature xmlns="${dsig}">${signedInfo}<SignatureValue>${value}</SignatureValue><KeyInfo>${key}</KeyInfo></Signature>$&`,
  );
  if (checkSignature(xml).signature.state !== 'intact') throw new Error('the seed’s own signature does not hold');
  return xml;
}

/** A station that takes one input after another, and is replaced before its history grows. */
function withStation(use) {
  let [station, uses] = [undefined, 0];
  return (input) => {
    if (uses++ % 50 === 0) {
      station?.station.close();
      station = new TestStation({ gss: {} });
    }
    use(station, input);
    station.run(0.3);
  };
}

export const PARSERS = {
  'stream framing': {
    seeds: [ALERTS[0] + HEARTBEAT, `<!-- <alert> -->${HEARTBEAT}<alert><![CDATA[</alert>]]></alert>`],
    parse(input) {
      const splitter = new DocumentSplitter();
      [input.subarray(0, input.length / 3), input.subarray(input.length / 3)].forEach((chunk) => splitter.push(chunk));
      splitter.rescue();
      splitter.end();
    },
  },
  'CAP mapping': {
    seeds: [
      ...ALERTS,
      HEARTBEAT,
      JSON.stringify({ ...nwsFeature(), geometry: { type: 'Polygon', coordinates: [SQUARE] } }),
    ],
    parse: withStation((station, input) => {
      const undecided = station.sendAll(input).find(({ decision }) => decision.reason.includes('could not be decided'));
      if (undecided) throw new Error(undecided.decision.reason);
    }),
  },
  signatures: {
    seeds: SIGNED_BODIES.map(signed),
    parse(input) {
      const { signature, xml } = checkSignature(input.toString());
      if (signature.state === 'intact' && !SIGNED_BODIES.includes(xml))
        throw new Error('unsigned text passed as signed');
    },
  },
  /** The message is spoilt and then framed, or the CRC would stop nearly everything. */
  UECP: {
    seeds: [frame(radioText('A song')), ...page({ number: 7n })]
      .map((whole) => Buffer.from(whole).subarray(5, -3))
      .concat(
        [
          '01 00 00 12 34 07 00 00 05 13 00 00 05 00 00 E1 20 00',
          '0D 1A 0C 14 12 1E 00 00 2C',
          '40 10 CD 46 02 06 46 00 42 10 00 01 12 34 56 78',
          '24 16 00 12 34 56 78 17 01 0A',
          '46 08 CD 46 00 01 12 34 56 78',
        ].map(bytes),
      ),
    parse: withStation((station, input) => {
      const stream = Buffer.concat([
        encodeFrame({ site: 0, encoder: 0, sequence: 1, message: input.subarray(0, 255) }),
        input,
      ]);
      new FrameReader().push(stream).forEach(explainFrame);
      station.deliverUecp(stream);
    }),
  },
  'ASCII commands': {
    seeds: [
      'TEXT=A song\r\n',
      'PS=WWNO\r',
      'RTP=04,00,05,01,08,10\n',
      'PI=A920\n',
      'AF=90.1,104.9\n',
      'PTY=1\n',
      'DPS=Long text\n',
      'TA=1\n',
    ],
    parse: (input) => new LineReader().push(input).forEach(parseAsciiCommand),
  },
  ALERT2: {
    seeds: [
      'ALERT2A,1,8,X,N,1,2009,11,25,13,45,04.07,0,0,0,1,0,0,0,0,0,7,13,4403,1,9,70,01,0A,12,34,41,00,A3,D7,13,22,02,76\r\n',
      'ALERT2A,1,8,X,C,1,9,1,2008,10,17,09,53,36,2192,80,0,0,0,0,-4,21,4\r\nALERT2A,1,8,X,P,0,1,2009,1,1,1,1,1,2,2,00,02,-1,9\r\n',
      bytes(
        '41 4C 45 52 54 32 42 1D 75 01 01 14 18 84 00 06 00 00 70 0C 11 33 84 01 0C 74 00 09 04 07 C1 00 10 00 01 00 7F',
      ),
    ],
    parse(input) {
      const [reader, decoder] = [new Alert2Reader(), new ReadingDecoder()];
      const frames = [...reader.push(input), ...reader.end(), ...new LegacyReader('iflows').push(input)];
      frames.forEach((one) => decoder.push(one, T0));
      frames.forEach((one) => one.type === 'other' && readParameters(one.tlvs));
    },
  },
  SAME: {
    seeds: ['ZCZC-WXR-TOR-022071-022051+0045-3541830-KLIX/NWS-'],
    parse(input) {
      const header = parseHeader(input.toString('latin1'));
      if (header) void [formatHeader(header), issuedMs(header.issued, T0)];
    },
  },
  'Certified units and Livewire': {
    seeds: [
      `local:${UNIT_HEADER}\r\nA Tornado Warning\r\n`,
      `<ENDECSTART>\r\nLocal Alert sent at 12/20/26\r\nText\r\n${UNIT_HEADER}\r\n<ENDECEND>\r\n`,
      Buffer.from(`${'\xab'.repeat(16)}${UNIT_HEADER}${'\xab'.repeat(16)}NNNN`, 'latin1'),
      'VER LWRP:1.4.2 NGPI:2 NGPO:2\r\nGPI 1 hLhhh\r\n',
    ],
    parse(input) {
      const reader = new FeedReader();
      for (const item of [...reader.push(input), reader.partial, ...reader.end()])
        if (item?.header) alertFromHeader(item.header, { now: () => T0, trusted: true }, item);
      input.toString('latin1').split('\n').forEach(parseLine);
    },
  },
  'NWWS-OI products': {
    seeds: [`\n123\n\nXOUS54 KWBC 201830\n\nCAPLIX\n\n${ALERTS[0]}`],
    parse: (input) => [...readDocument(capOf({ awipsId: 'CAPLIX', text: String(input) }) ?? input)],
  },
  WAV: { seeds: [encodeWav(new Int16Array(8), 48_000)], parse: readWavHeader },
  'KML and GeoJSON': {
    seeds: [
      `<kml><Placemark><Polygon><outerBoundaryIs><LinearRing><coordinates>${SQUARE.join(' ')}</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark></kml>`,
      JSON.stringify({
        type: 'FeatureCollection',
        features: [{ type: 'Feature', geometry: { type: 'MultiPolygon', coordinates: [[SQUARE]] } }],
      }),
    ],
    parse: readContour,
  },
  'RDS groups': {
    seeds: [recording()],
    parse(input) {
      const decoder = new RecordingDecoder(() => undefined);
      for (let at = 0; at + 8 <= input.length; at += 8)
        decoder.push(
          [0, 2, 4, 6].map((i) => (input[at + i] === 0xff ? null : input.readUInt16LE(at + i))),
          at * 11,
        );
      decoder.flush();
      parseSpyLog(`A920 0000 E0CD 5757\n${input.toString('latin1', 0, 40)}`);
    },
  },
};

const TOKENS = [
  '-1',
  '0',
  '1e309',
  '99999999999',
  'NaN',
  'null',
  '[]',
  '{}',
  '<',
  '&#0;',
  '"',
  ',',
  '\0',
  '\xff',
  '\n',
  '__proto__',
];

function spoil(seed, random) {
  const below = (count) => Math.floor(random() * count);
  let input = Buffer.from(seed);
  for (let edits = 1 + below(3 + input.length / 300); edits > 0; edits--) {
    const [at, from] = [below(input.length), below(input.length)];
    const piece = [
      [],
      [below(256)],
      Buffer.from(TOKENS[below(TOKENS.length)], 'latin1'),
      input.subarray(from, from + below(24)),
    ][below(4)];
    const removed = [piece.length, piece.length, 0, below(12)][below(4)];
    input = Buffer.concat([input.subarray(0, at), Buffer.from(piece), input.subarray(at + removed)]);
  }
  return input;
}

/** Gives how many inputs were tried, and one input for each kind of failure. */
export function fuzz({ seeds, parse }, random, goOn) {
  const failures = new Map();
  let runs = 0;
  for (; goOn(runs); runs++) {
    const input = spoil(seeds[runs % seeds.length], random);
    try {
      parse(input);
    } catch (error) {
      if (!(error instanceof InputError || error instanceof WavError))
        failures.set(
          error.stack
            .split('\n', 2)
            .join(' ')
            .replace(/-?\d+(?![\d:]*\)?$)/g, 'N'),
          input,
        );
    }
  }
  return { runs, failures };
}

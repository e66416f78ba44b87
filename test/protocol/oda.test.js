import t from 'tap';
import { circleGeoCode, geoWords, polygonGeoCodes, readGeoCode, sameGeoCode } from '#server/protocol/oda/geo.js';
import { odaTiming } from '#server/protocol/oda/message.js';
import { cap, minutes, T0, words } from '../support/alerts.js';
import { isBeacon, odaOf, TestStation } from '../support/station.js';

/** The expected words are written out bit by bit from the report's tables. */
const bits = (text) => parseInt(text.replaceAll(' ', ''), 2);
const ascii = (text) => Buffer.from(text).readUInt32BE();

function transmission(options, settings) {
  const station = new TestStation(settings);
  station.send(cap(options));
  station.until(() => station.bulletins[0].transmissions === 1);
  return { station, oda: odaOf(station.groups), message: station.bulletins[0].message };
}

t.test('every address has the layout that NPR’s receiver reads', async (t) => {
  const { station, oda, message } = transmission({ expires: T0 + minutes(26 * 60 + 31) }, { rds: { alertAf: [88.1] } });
  const word = (address) => oda.find((one) => one.address === address).word;
  t.same(station.groups.find(isBeacon).slice(1), [0x3012, 0x0081, 0xe911]);
  t.equal(word(0), bits('1 001 000000000001') * 0x10000 + message.digest);
  t.equal(word(1), bits('0 0001 00010 11 101100010 10010 011110'), '1 day 2:45, from day 354 at 18:30');
  t.equal(word(2), bits('00 001 010 001 00010 0001 000010 000000'));
  t.equal(word(3), bits('0 010 0000') * 2 ** 24 + (ascii(' TOR') & 0xffffff));
  t.equal(word(4), bits('0 000 0000010110 0001000111 00110000'));
  t.equal(word(7), 0xe106a920);
  t.same([word(8), word(9), word(16)], ['NOAA', '-NWS', 'Torn'].map(ascii));
});

t.test('circles and polygons round down to whole degrees and add a fraction', async (t) => {
  const circle = circleGeoCode({ latitude: 29.9511, longitude: -90.25, radiusKm: 3.2 });
  t.same(
    geoWords(circle, 1).map(({ word }) => word),
    [bits('1 010 00000000111 110100101 00011101'), bits('1 010') * 2 ** 28 + 7500 * 2 ** 14 + 9511],
  );
  t.same(readGeoCode(circle).circle, { latitude: 29.9511, longitude: -90.25, radiusKm: 3.5 });
  const points = polygonGeoCodes([
    { latitude: 1, longitude: 1 },
    { latitude: 2, longitude: 1 },
    { latitude: -0.00001, longitude: 179.99999 },
  ]);
  t.same(
    [points[2].data, points[2].fraction],
    [bits('1 0000011 010 010110100 00000000'), 0],
    'a fraction that rounds up carries',
  );
  t.same(readGeoCode(sameGeoCode('922071')), { type: 'same', code: '922071' });
});

t.test('the duration rounds up, and stops at the longest that the word holds', async (t) => {
  t.same(
    [1, 15, 15.02, 1e6].map((length) => odaTiming(0, minutes(length)).durationMinutes),
    [15, 15, 30, 23_025],
  );
});

t.test('a transmission has its four parts in order, as the NPR receiver needs them', async (t) => {
  const { station, oda, message } = transmission({
    codes: ['022075', '022051'],
    polygon: '30,-90 30.1,-90 30,-90.1 30,-90',
    circle: '30,-90 5',
    description: words(100),
  });
  const firstGeo = oda.findIndex(({ address }) => address === 4);
  const firstText = oda.findIndex(({ address }) => address === 16);
  t.ok(oda[firstGeo].slot - oda[0].slot >= 115, 'ten seconds of preamble');
  t.same([...new Set(oda.slice(0, firstGeo).map(({ address }) => address))].sort(), [0, 1, 2, 3]);

  const geo = oda.slice(0, firstText).filter(({ address }) => address === 4);
  t.same(
    geo.map(({ word }) => (word >>> 28) & 7),
    [0, 0, 2, 3, 3, 3, 0, 0, 2, 3, 3, 3],
    'each geo code twice',
  );
  t.same(
    geo.map(({ word }) => word >>> 31),
    geo.map((_, i) => i % 2),
    'the toggle changes with each',
  );
  t.same(station.alerts[0].sameCodes, ['022051', '022075'], 'the station’s own county first');

  const repeats = oda.flatMap(({ address }, i) => (address === 16 ? [oda.slice(i - 1, i + 16)] : []));
  t.same(
    repeats.map(([identity]) => identity.word & 63),
    [1, 1, 1, 2, 2, 2, 3, 3, 3, 4, 4, 4],
  );
  t.ok(repeats.every((repeat) => repeat.every(({ address }, i) => address === (i === 0 ? 2 : 15 + i))));
  const sent = repeats
    .filter((_, i) => i % 3 === 0)
    .flatMap((repeat) => repeat.slice(1).map(({ word }) => Buffer.from(word.toString(16).padStart(8, '0'), 'hex')));
  t.equal(Buffer.concat(sent).toString(), `${message.text}\r`.padEnd(256));
  t.same(
    oda.slice(-3).map(({ type }) => type),
    [0, 0, 0],
  );
  t.same(odaOf(station.run(50)), [], 'and then the group is silent');
});

import t from 'tap';
import { Feeds } from '#server/app/inputs/feeds.js';
import { countiesSharingGround } from '#server/capmgr/screening/coverage.js';
import { circleShape, holds, outlineShapes, toShape } from '#server/capmgr/screening/shapes.js';
import { countyOutline } from '#server/core/places.js';
import { cap, nwsFeature } from '../support/alerts.js';
import { webServer } from '../support/eas.js';
import { eventually } from '../support/processes.js';
import { TestStation } from '../support/station.js';

/** Hinds County's own outline, a little off, as another map would draw it. It overlaps every neighbor to the east. */
const shifted = (coordinates) =>
  typeof coordinates[0] === 'number' ? [coordinates[0] + 0.004, coordinates[1]] : coordinates.map(shifted);
const { type, coordinates } = countyOutline('028049').geometry;
const ZONE = { type: 'Feature', geometry: { type, coordinates: shifted(coordinates) }, properties: { id: 'MSZ048' } };

t.test(
  'an alert with only forecast zones is placed by NWS’s outline of them, asked for until it comes and then kept',
  async (t) => {
    const asked = [];
    const features = [
      nwsFeature({ id: 'zones', geocode: { UGC: ['MSZ048', 'ALZ001'] } }),
      nwsFeature({ id: 'plain', codes: ['028121'] }),
    ];
    const url = await webServer(t, ({ url: path }, response) => {
      if (path.startsWith('/alerts'))
        return response.end(JSON.stringify({ features: path.includes('/active') ? features : [] }));
      response.writeHead(asked.push(path) === 1 ? 503 : 200).end(JSON.stringify(ZONE));
    });
    const station = new TestStation({ coverage: { sameCodes: ['028049', '028121'] }, sources: [{ type: 'nws', url }] });
    const decided = [];
    station.station.on('decided', ({ record }) =>
      decided.push(`${record.identifier} ${record.decision.why} ${record.sameCodes}`),
    );
    const feeds = new Feeds(station.station);
    t.teardown(() => feeds.stop());
    feeds.sync();
    await eventually(() => (station.skip(5000), decided.length >= 3));
    t.same(decided, ['plain new 028121', 'zones outside-coverage ', 'zones new 028049']);
    t.same(asked, Array(2).fill('/zones/forecast/MSZ048'), 'and only for the station’s own states');
    t.has(
      station.send(cap({ code: 'SVR', codes: [], zones: ['MSZ048'] })),
      { air: true, sameCodes: ['028049'] },
      'for any source',
    );
  },
);

t.test('a shape holds the points in its ring, and none in its hole or beyond its sides', async (t) => {
  const square = (side) => [
    [-side, -side],
    [side, -side],
    [side, side],
    [-side, side],
  ];
  const frame = toShape([square(2), square(1)]);
  const around = (far) =>
    [
      [far, 0],
      [-far, 0],
      [0, far],
      [0, -far],
    ].map((point) => holds(frame, point));
  t.same(
    [0.5, 1.5, 2.5].map(around),
    [false, true, false].map((inside) => Array(4).fill(inside)),
  );
});

t.test('a zone in two parts is placed in the counties of both', async (t) => {
  const [hinds, lee] = ['028049', '028081'].map((code) => outlineShapes(countyOutline(code)));
  const small = (longitude, latitude) => circleShape({ longitude, latitude, radiusKm: 8 });
  t.same(countiesSharingGround([...hinds, ...lee]), ['028049', '028081']);
  t.same(countiesSharingGround([small(-90.45, 32.25), small(-89.95, 32.27)]), ['028049', '028121']);
});

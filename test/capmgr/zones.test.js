import t from 'tap';
import { Feeds } from '#server/app/feeds.js';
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

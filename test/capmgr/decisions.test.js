import t from 'tap';
import { cap, info, minutes, T0, vtec } from '../support/alerts.js';
import { write } from '../support/processes.js';
import { tempFolder, TestStation } from '../support/station.js';

const decide = (options, settings) => new TestStation(settings).send(cap(options));
const COUNTY = 'county@example.org';

t.test('only Actual, Public, unexpired alerts air', async (t) => {
  t.has(decide({}), {
    air: true,
    reason: 'covers Orleans, LA (022071)',
    easHeader: 'ZCZC-WXR-TOR-022071+0045-3541830-WWNO    -',
  });
  t.has(decide({ status: 'Exercise' }), { air: false, why: 'not-actual' });
  t.has(decide({ scope: 'Restricted' }), { air: false, why: 'not-public' });
  t.has(decide({ sent: T0 - minutes(45) }), { air: false, why: 'expired' });
  t.has(decide({ vtec: vtec('NEW').replace('/O.', '/T.') }), { air: false, why: 'not-actual' });
});

t.test('Ack and Error never air, and a Cancel only for something aired', async (t) => {
  t.same(
    ['Ack', 'Error', 'Cancel'].map((type) => decide({ type }).why),
    ['not-an-alert', 'not-an-alert', 'nothing-to-cancel'],
  );
});

t.test('state wildcards work both ways and match no more than their state', async (t) => {
  const cases = [
    ['051179', '051000', true],
    ['051000', '051179', true],
    ['051179', '000000', true],
    ['051179', '051177', false],
    ['051179', '052179', false],
    ['051179', '052000', false],
    ['051000', '024031', false],
    ['151179', '051179', true],
    ['051179', '951179', true],
    ['151179', '151179', true],
    ['151179', '251179', false],
  ];
  for (const [own, code, airs] of cases)
    t.equal(decide({ codes: [code] }, { coverage: { sameCodes: [own] } }).air, airs, `${own} and ${code}`);
  const exact = (code) => decide({ codes: [code] }, { coverage: { sameCodes: ['051179'], wildcards: false } }).air;
  t.same(['051000', '000000', '151179'].map(exact), [false, false, true]);
  const many = Array.from({ length: 254 }, (_, i) => `048${String(2 * i + 1).padStart(3, '0')}`);
  t.equal(decide({ codes: ['048507'] }, { coverage: { sameCodes: many } }).air, true, 'the 254th code counts');
});

t.test('the SAME code decides the event, and a name only where there is no code and it is exact', async (t) => {
  t.match(decide({ sender: COUNTY, code: 'SPW', event: 'Severe Thunderstorm Warning' }), {
    event: 'SPW',
    text: /^Shelter in Place Warning\n/,
  });
  t.has(decide({ code: null, event: 'tornado  WARNING' }), { air: true, event: 'TOR' });
  t.has(decide({ code: null, event: 'Tornado Warning Drill' }), { air: false, event: undefined });
});

t.test('each kind of event has its default, and an unknown code goes by its last letter', async (t) => {
  const airs = (code) => decide({ code }).air;
  t.same(
    ['TOR', 'TOA', 'CEM', 'MEP', 'BLU', 'EWW', 'SSA', 'NPT', 'RMT', 'SQW'].filter((code) => !airs(code)),
    [],
  );
  t.same(['RWT', 'DMO', 'ADR', 'NMN', 'SPS', 'NWS', 'XYS'].filter(airs), []);
  t.equal(decide({ code: 'RWT' }, { policy: { events: { RWT: 'air' } } }).air, true);
  t.equal(decide({}, { policy: { events: { TOR: 'log' } } }).why, 'policy');
});

t.test('the alarm is for warnings and for Severe alerts that are Immediate, never for tests', async (t) => {
  const alarm = (options) => {
    const station = new TestStation();
    station.send(cap(options));
    return station.bulletins[0].message.alarm;
  };
  t.same(
    [
      { code: 'WSW', urgency: 'Expected' },
      { code: 'CEM' },
      { code: 'CEM', severity: 'Moderate' },
      { code: 'TOA' },
      { code: 'NPT', severity: 'Extreme' },
    ].map(alarm),
    [true, true, false, false, false],
  );
});

t.test('BLOCKCHANNEL=EAS is ignored from NWS and obeyed from everyone else', async (t) => {
  const parameters = { BLOCKCHANNEL: 'EAS' };
  const carrying = { policy: { phoneOnlyAlerts: true } };
  t.equal(decide({ parameters }).air, true);
  t.has(decide({ parameters, sender: COUNTY }), { why: 'blocked', easHeader: undefined });
  t.equal(decide({ parameters, sender: 'me@not-noaa.gov' }).why, 'blocked');
  t.has(decide({ parameters, sender: COUNTY }, carrying), { air: true, easHeader: undefined });
  t.same(
    ['EAN', 'RMT'].map((code) => decide({ parameters, sender: COUNTY, code }, carrying).air),
    [false, false],
  );
  const phoneOnly = (more) => decide({ parameters: { ...parameters, ...more }, sender: COUNTY }, carrying).air;
  t.same(
    [{ WEAHandling: 'WEA Test' }, { WEAHandling: 'Imminent Threat' }, { CMAMtext: 'Do not test the water.' }].map(
      phoneOnly,
    ),
    [false, true, true],
    'a phone test never airs, and only WEAHandling marks one',
  );
});

t.test('an alert with no expiry gets the default lifetime, and claims no end in its text', async (t) => {
  const record = decide({ expires: null }, { policy: { defaultLifetimeMinutes: 20 } });
  t.equal(record.expiresMs, T0 + minutes(20));
  t.notMatch(record.text, /Until/);
});

t.test('a held alert waits for an operator, or for its time-out action', async (t) => {
  const hold = (holdTimeout) => {
    const station = new TestStation({ policy: { events: { TOR: 'hold' }, holdMinutes: 2, holdTimeout } });
    const { why, bulletinId } = station.send(cap());
    station.run(110);
    t.same([why, station.alerts], ['held', []]);
    return { station, bulletinId };
  };
  for (const [action, count] of [
    ['air', 1],
    ['drop', 0],
  ]) {
    const { station } = hold(action);
    station.run(60);
    t.equal(station.alerts.length, count, `the time-out action is ${action}`);
  }
  const { station, bulletinId } = hold('drop');
  t.same(
    [station.station.act(bulletinId, 'approve', 'me'), station.station.act(bulletinId, 'approve', 'me')],
    [true, false],
  );
  station.run(60);
  t.equal(station.alerts.length, 1);
});

const box = (south, west, size = 0.05) => [
  [south, west],
  [south + size, west],
  [south + size, west + size],
  [south, west + size],
  [south, west],
];
const capPolygon = (points) => points.map((point) => point.join()).join(' ');
const lonLat = (points) => points.map((point) => point.toReversed());

t.test('with a contour, a shape must touch it, and codes decide where there is none', async (t) => {
  const folder = tempFolder();
  const [outer, hole] = [box(29.8, -90.2, 0.4), box(29.9, -90.1, 0.2)].map(lonLat);
  const coordinates = (ring) => `<coordinates>${ring.map((point) => `${point},0`).join('\n')}</coordinates>`;
  const files = {
    'a.geojson': {
      type: 'FeatureCollection',
      features: [{ type: 'Feature', geometry: { type: 'Polygon', coordinates: [outer, hole] } }],
    },
    'a.kml': `<kml><Placemark><Polygon><outerBoundaryIs>${coordinates(outer)}</outerBoundaryIs><innerBoundaryIs>${coordinates(hole)}</innerBoundaryIs></Polygon></Placemark></kml>`,
  };
  for (const [name, content] of Object.entries(files)) {
    const airs = (options) =>
      decide(options, { coverage: { sameCodes: ['022071'], contour: { file: write(folder, name, content) } } }).air;
    t.equal(airs({ polygon: capPolygon(box(29.82, -90.18)) }), true, `${name}: inside`);
    t.equal(airs({ polygon: capPolygon(box(29.5, -90.5, 1)) }), true, 'all round it');
    t.equal(airs({ polygon: capPolygon(box(30.05, -89.7)) }), false, 'outside');
    t.equal(airs({ polygon: capPolygon(box(29.95, -90.05)) }), false, 'in the hole');
    t.same(
      [airs({ circle: '30,-89.7 5' }), airs({ circle: '30,-89.7 12' })],
      [false, true],
      'a circle reaches it or not',
    );
    t.equal(airs({ code: 'TOA' }), true, 'a watch has no polygon');
    for (const polygon of [
      '30,-89.7 30.1',
      capPolygon(box(40, -90)),
      capPolygon(lonLat(box(30.05, -89.7))),
      '95,0 96,1 97,3 95,0',
    ])
      t.equal(airs({ polygon }), true, `doubt about "${polygon}" falls back on the codes`);
  }
  const line = write(
    folder,
    'fcc.kml',
    `<kml><Placemark><Point><coordinates>-90,30</coordinates></Point></Placemark><Placemark><LineString>${coordinates(outer)}</LineString></Placemark></kml>`,
  );
  t.ok(
    new TestStation({ coverage: { contour: { file: line } } }).station.manager.coverage.sameCodes.includes('022071'),
    'the FCC’s closed line suggests the counties',
  );
  const swapped = write(folder, 'b.json', { type: 'Polygon', coordinates: [box(30, -95)] });
  t.throws(() => new TestStation({ coverage: { contour: { file: swapped } } }), /Longitude comes first/);
  for (const gap of [null, '']) {
    const file = write(folder, 'gap.json', { type: 'Polygon', coordinates: [outer.with(1, [gap, 30])] });
    t.throws(() => new TestStation({ coverage: { contour: { file } } }), /not a pair of numbers/);
  }
});

t.test('an alert with only a shape is placed by county outlines, across the date line too', async (t) => {
  t.has(decide({ codes: [], circle: '29.98,-90.07 1' }), { air: true, sameCodes: ['022071'] });
  t.equal(decide({ codes: [], circle: '30.45,-91.15 1' }).air, false);
  for (const circle of ['89.9,0 50', '-89.9,0 50']) t.equal(decide({ codes: [], circle }).air, false, 'round a pole');
  const adak = { coverage: { sameCodes: ['002016'], contour: { latitude: 51.9, longitude: -179.9, radiusKm: 40 } } };
  const airs = (polygon) => decide({ codes: ['002016'], polygon }, adak).air;
  t.same(
    [
      airs('51.5,179.7 52.2,179.7 52.2,179.9 51.5,179.7'),
      airs('51,179 53,179 53,-179 51,-179 51,179'),
      airs('51.5,177 52,177 52,178 51.5,177'),
    ],
    [true, true, false],
  );
});

t.test('with neither counties nor a contour, a bench takes the whole country', async (t) => {
  t.has(decide({ codes: ['053033'] }, { coverage: {} }), { air: true });
});

t.test('of several blocks in one language, the one for the station’s counties airs', async (t) => {
  t.match(
    decide({ infos: [info({ codes: ['022033'], description: 'Far.' }), info({ description: 'Near.' })] }).text,
    /Near\.$/,
  );
});

/** An EAS header on the station's own air: whose it is, and when that is known. */
import t from 'tap';
import { loopbackSettings } from '#server/sdr/loopback-settings.js';
import { cap, minutes } from '../support/alerts.js';
import { EasStation, HEARD, MONITOR, NO_SPEECH, RELAYED, thrice } from '../support/eas.js';
import { requires } from '../support/processes.js';

requires(t, 'aplay');

const UNIT = { sources: [{ type: 'eas-box', name: 'Sage', port: 4001 }] };
const AIR_CHECK = { ...MONITOR, name: 'Air check', role: 'air-check' };

function site(t, { eas, foreignEas, receiver, ...settings } = {}) {
  const station = new EasStation(t, {
    eas: { enabled: false, ...NO_SPEECH, ...eas },
    receiver: { tuner: { type: 'rtl-tcp' }, alarms: { foreignEas }, ...receiver },
    ...settings,
  });
  const raised = [];
  station.station.faults.on('raised', (fault) => fault.id === 'foreign-eas' && raised.push(fault));
  return Object.assign(station, {
    raised,
    stands: () => station.faults.includes('foreign-eas'),
    airs: (header, seconds = 0) => (station.eas.hearReceiver(header), station.skip(1000 * seconds)),
    reports: (header, seconds = 0) => (station.eas.encoder.noteUnitSent(header, 'Sage'), station.skip(1000 * seconds)),
  });
}

t.test('the unit’s report may come before its header is heard, or as late as its end', async (t) => {
  const station = site(t, UNIT);
  station.reports(RELAYED, 20);
  station.airs(RELAYED, 3600);
  const later = RELAYED.replace('TOR', 'SVR');
  station.airs(later, 170);
  station.reports(later, 3600);
  t.same(station.raised, []);
});

t.test(
  'a header that the unit never reports is named, even with the station’s ID, until it is acknowledged',
  async (t) => {
    const station = site(t, UNIT);
    station.airs(RELAYED, 195);
    t.same(station.raised, []);
    station.skip(minutes(60));
    t.match(station.raised, [
      { summary: /neither Capstan nor the certified unit sent: Tornado Warning for Orleans.*WWNO$/ },
    ]);
    t.same([station.stands(), station.eas.foreignState], [true, 'raised']);
    station.station.acknowledge();
    station.skip(minutes(10));
    t.same([station.stands(), station.raised.length], [false, 1]);
    t.equal(station.log.filter(({ text }) => text.endsWith(`not the station’s: ${RELAYED}`)).length, 1);
  },
);

t.test('it clears by itself after its time, or when the unit reports it after all', async (t) => {
  const station = site(t, { ...UNIT, foreignEas: { raiseSeconds: 5, clearSeconds: 600 } });
  station.airs(HEARD, 600);
  t.ok(station.stands());
  station.skip(10_000);
  t.notOk(station.stands());
  const national = RELAYED.replace('WXR-TOR', 'PEP-EAN');
  station.airs(national, 500);
  t.ok(station.stands());
  station.reports(national, 2);
  t.notOk(station.stands());
});

t.test('a report with a damaged byte still accounts for its header', async (t) => {
  const station = site(t, UNIT);
  station.reports(RELAYED.replace('022071', '022079'), 3);
  station.airs(RELAYED, 600);
  t.same(station.raised, []);
});

t.test('a unit that is not connected, or whose link is down, is known by its ID', async (t) => {
  const down = site(t, UNIT);
  down.station.faults.set('source:Sage', { part: 'sources', summary: 'Sage: refused', advice: '' });
  const unconnected = site(t, { eas: { enabled: true }, foreignEas: { stationIds: ['Cluster'] } });
  unconnected.airs(RELAYED.replace('WWNO    ', 'CLUSTER1'), 600);
  for (const station of [down, unconnected]) {
    station.airs(RELAYED.replace('WWNO    ', 'WWNO/FM '), 600);
    t.same(station.raised, []);
    station.airs(HEARD, 600);
    t.match(station.raised, [{ summary: /signed KLIX\/NWS$/ }]);
  }
});

t.test('Capstan’s own header is its own, and a recording of it an hour later is not', async (t) => {
  const station = site(t, { eas: { enabled: true }, foreignEas: { mode: 'on' } });
  await station.holdAfter(3, () => station.send(cap()));
  station.airs(RELAYED, 2);
  t.ok(station.eas.isOnAir);
  await station.release();
  station.airs(RELAYED, 3600);
  t.same([station.states, station.raised, station.eas.isOnAir], [['TOR sent'], [], false]);
  station.airs(RELAYED, 2);
  t.match(station.raised, [{ summary: /Capstan did not send/ }]);
  t.ok(station.eas.isOnAir);
});

t.test('an air-check monitor hears the station’s own air, and a monitored source does not', async (t) => {
  const station = site(t, { eas: { monitors: [MONITOR, AIR_CHECK] }, foreignEas: { mode: 'on' } });
  station.hear(thrice(HEARD));
  t.same(station.raised, []);
  station.hear(thrice(HEARD), AIR_CHECK.name);
  station.airs(HEARD, 5);
  t.equal(station.raised.length, 1);
  t.equal(station.log.filter(({ text }) => text.includes('not the station’s')).length, 1, 'once for both listeners');
});

t.test('nothing is raised where the header says nothing of this station', async (t) => {
  for (const settings of [
    {},
    { ...UNIT, foreignEas: { mode: 'off' } },
    { ...UNIT, receiver: { only: true } },
    { ...UNIT, receiver: { tuner: { type: 'file', path: 'air.wav' } } },
  ]) {
    const station = site(t, settings);
    station.airs(HEARD, 600);
    t.same([station.raised, station.eas.foreignState], [[], 'off']);
  }
  const decodes = (settings) => loopbackSettings(site(t, settings).station.config).decodeSame;
  t.same([decodes({}), decodes({ foreignEas: { mode: 'on' } })], [false, true]);
});

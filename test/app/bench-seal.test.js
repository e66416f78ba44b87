/** Nothing from the bench reaches anything real. `format-4/sample.db.gz` is the released format with a sample in force. */
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import t from 'tap';
import { Originator } from '#server/app/inputs/originator.js';
import { FleetReporter } from '#server/capmgr/fleet-reporter.js';
import { parseConfig } from '#server/config/load.js';
import { RecordingDecoder } from '#server/sdr/files/recording-decoder.js';
import { Records } from '#server/store/records.js';
import { cap, minutes, T0, vtec } from '../support/alerts.js';
import { eventually, freePort, needs, sendUdp, serve, sleep } from '../support/processes.js';
import { textOf } from '../support/servers.js';
import { odaOf, tempFolder, TestStation, WWNO } from '../support/station.js';

const LIVE = { outputs: [{ type: 'dac', device: 'hw:CARD=dac' }], receiver: { tuner: { type: 'none' } } };
const configure = ({ station }, settings) => station.configure(parseConfig({ ...WWNO, ...settings }));
const WAYS_IN = {
  'the sample': (originator) => originator.sendSample(),
  'a file': (originator) => originator.sendFile(Buffer.from(cap()), false),
  'a replay': (originator) => originator.sendFile(Buffer.from(cap({ sent: T0 - minutes(9000) })), true),
  'an operator’s own': (originator) =>
    originator.send({ event: 'TOR', description: 'Try.', durationMinutes: 60 }, 'pat'),
};

/** What a radio that is switched on for these groups alone makes of any alert. */
function tracesIn(groups) {
  const texts = [];
  const decoder = new RecordingDecoder(({ radioText = '' }) => /tornado/i.test(radioText) && texts.push(radioText));
  groups.forEach((group, i) => decoder.push(group, i * 87.58));
  const alarmed = groups.filter(([, b]) => ((b >> 5) & 31) === 31);
  return { alertGroups: odaOf(groups).length, alarmed: alarmed.length, texts };
}
const NONE = { alertGroups: 0, alarmed: 0, texts: [] };

for (const [name, send] of Object.entries(WAYS_IN)) {
  t.test(`${name} ends when the station leaves the bench, at any moment, and never returns`, async (t) => {
    for (const seconds of [0, 0.3, 15, 45]) {
      const station = new TestStation();
      void send(new Originator(station.station));
      if (seconds > 0) t.notSame(tracesIn(station.run(seconds)), NONE, 'it airs on the bench');
      configure(station, LIVE);
      t.same(tracesIn(station.run(40)), NONE);
      configure(station, {});
      t.same([tracesIn(station.run(10)), station.bulletins], [NONE, []]);
    }
  });

  t.test(`${name} outlasts a restart on the bench, and not one with a real output`, async (t) => {
    const options = { databasePath: join(tempFolder(), 'capstan.db') };
    const first = new TestStation({}, options);
    void send(new Originator(first.station));
    first.run(5);
    first.station.close();
    const second = new TestStation({}, options);
    t.notSame(tracesIn(second.run(10)), NONE);
    second.station.close();
    t.same(tracesIn(new TestStation(LIVE, options).run(40)), NONE);
  });
}

t.test('a sample that the released format stored is sealed too, and the real alert beside it goes on', async (t) => {
  const open = (settings) => {
    const databasePath = join(tempFolder(), 'capstan.db');
    writeFileSync(databasePath, gunzipSync(readFileSync(new URL('../store/format-4/sample.db.gz', import.meta.url))));
    const station = new TestStation(settings, { databasePath, startMs: T0 + minutes(1) });
    station.run(200);
    return station;
  };
  const eventsOf = ({ alerts }) => [...new Set(alerts.map(({ event }) => event))].sort();
  const [bench, live] = [open({}), open(LIVE)];
  t.same([eventsOf(bench), eventsOf(live)], [['FFW', 'SVR', 'TOR'], ['SVR']]);
  t.same(
    bench.station.real.open.map(({ eventCode }) => eventCode),
    ['SVR'],
  );
  t.same(
    new Records(live.station.store.database).receivedBetween(0, T0 + minutes(60)).map(({ event }) => event),
    ['SVR'],
  );
});

t.test(
  'a replay neither cancels a real alert nor makes it a duplicate, and the fleet hears only of the real one',
  async (t) => {
    const station = new TestStation();
    const reporter = new FleetReporter(station.station);
    const warning = cap({ id: 'warning', vtec: vtec('NEW') });
    station.send(warning, { bench: 'sample' });
    station.run(40);
    t.same(reporter.report.alerts, []);
    t.equal(station.send(warning).why, 'new');
    station.send(cap({ type: 'Cancel', references: ['warning'], vtec: vtec('CAN'), sent: T0 + 30_000 }), {
      bench: 'sample',
    });
    configure(station, LIVE);
    station.run(60);
    t.match(station.bulletins, [{ state: 'active' }]);
    t.match([station.bulletins.length, reporter.report.alerts.length], [1, 1]);
  },
);

t.test(
  'a real alert that had run its course on the bench is told again on air, with no proof carried over',
  async (t) => {
    const air = { repeatLimit: 0 };
    const station = new TestStation({ air });
    station.send(cap());
    station.run(120);
    t.same(odaOf(station.run(30)), []);
    configure(station, { ...LIVE, air });
    t.match(station.bulletins, [{ proof: 'waiting', transmissions: 0 }]);
    const before = station.alerts.length;
    station.run(120);
    t.match(station.alerts.slice(before), [{ complete: true, alarm: true, event: 'TOR' }]);
  },
);

t.test('so is one that went to no transmitter because the station had only EAS, and the fleet is told', async (t) => {
  const more = { air: { repeatLimit: 0 }, eas: { enabled: true, device: 'null' } };
  const station = new TestStation(more);
  const reporter = new FleetReporter(station.station);
  station.send(cap());
  station.run(120);
  t.notMatch(station.log.map(({ text }) => text).join(), /on air/);
  configure(station, { ...LIVE, ...more });
  t.match(reporter.report.alerts, [{ outcome: 'waiting' }]);
  t.notSame(odaOf(station.run(5)), []);
});

t.test('what came to the bench under a clock that was set for old alerts stays there', async (t) => {
  const station = new TestStation({}, { replaying: true });
  station.send(cap());
  t.notSame(tracesIn(station.run(5)), NONE);
  configure(station, LIVE);
  t.same(tracesIn(station.run(20)), NONE);
});

t.test('a station that is live airs what comes, whatever its clock was set to', async (t) => {
  t.ok(new TestStation(LIVE, { replaying: true }).send(cap()).air);
});

t.test('those who act on alerts are told of a real one, and not of a sample', async (t) => {
  const station = new TestStation();
  const news = [];
  station.station.real.on('news', ({ eventCode }) => news.push(eventCode));
  station.send(cap(), { bench: 'sample' });
  station.send(cap({ code: 'FFW' }));
  t.same(news, ['FFW']);
});

t.test('a change of policy credits the real record of an alert, and not its replay’s', async (t) => {
  const station = new TestStation({ policy: { events: { TOR: 'log' } } });
  const warning = cap();
  station.send(warning);
  station.send(warning, { name: 'bench file', bench: 'sample' });
  configure(station, LIVE);
  t.same(
    new Records(station.station.store.database).messages({ limit: 9 }).map(({ source, air }) => [source, air]),
    [
      ['bench file', false],
      ['test', true],
    ],
  );
});

t.test('`serve`: the sample closes no relay and sends no notice, and set-up ends it', needs('aplay'), async (t) => {
  const notices = [];
  const hook = createServer(async (request, response) => {
    notices.push(JSON.parse(await textOf(request)));
    response.end();
  }).listen(0, '127.0.0.1');
  await once(hook, 'listening');
  t.teardown(() => (hook.closeAllConnections(), hook.close()));
  const port = await freePort();
  const bench = {
    ...WWNO,
    sources: [{ type: 'prss-udp', address: '127.0.0.1', port }],
    monitor: { webhooks: [{ url: `http://127.0.0.1:${hook.address().port}/` }] },
  };
  const station = await serve(t, bench);
  await station.api('POST /bench/sample', {});
  await station.when(({ onAir }) => onAir?.phase === 'text');
  t.has((await station.api('GET /panel')).relays, { alert: false, strobe: false });

  const offer = await station.api('POST /originate/preview', {
    event: 'EVI',
    description: 'Try.',
    durationMinutes: 15,
  });
  await station.when(({ receiver }) => receiver.alert);

  const outputs = [
    { type: 'dac', device: 'null' },
    { type: 'groups-file', path: 'air.spy' },
  ];
  await station.api('PUT /config', { ...bench, outputs });
  const { receiver } = await station.status();
  t.same([receiver.alert, receiver.measurement, receiver.beacon], [undefined, undefined, false]);
  await t.rejects(station.api('POST /originate', { id: offer.id, confirmation: 'WWNO' }), /409.*outputs have changed/);
  await eventually(() => station.groups().length > 60);
  t.same(tracesIn(station.groups()), NONE);

  await sendUdp(port, cap({ sent: Date.now(), code: 'FFW', event: 'Flash Flood Warning' }));
  await eventually(() => notices.some(({ type }) => type === 'alert-on-air'));
  await sleep(500);
  t.notMatch(JSON.stringify(notices), /Tornado Warning/);
});

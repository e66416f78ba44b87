import { join } from 'node:path';
import t from 'tap';
import { AirTime } from '#server/capmgr/plan/air-time.js';
import { parseConfig } from '#server/config/load.js';
import { cap, minutes, T0, vtec, words } from '../support/alerts.js';
import { COUNTIES, listen, outbreak, WMPN, worstOf } from '../support/outbreak.js';
import { odaOf, RAE_SEQUENCE, tempFolder, TestStation } from '../support/station.js';
import { giveWay } from '../support/processes.js';

giveWay();

const outcome = ({ event, complete }) => `${event}${complete ? '' : ' cut'}`;

t.test('a warning ends a watch cleanly and starts at once, and the watch returns', async (t) => {
  const station = new TestStation({ air: { repeatLimit: 0 } });
  station.send(cap({ code: 'TOA', description: words(3900) }));
  station.run(40);
  station.send(cap());
  t.same(
    odaOf(station.run(1))
      .slice(0, 3)
      .map(({ type, id }) => [type, id]),
    [
      [0, 1],
      [0, 1],
      [1, 2],
    ],
  );
  station.run(2);
  t.match(station.radio.radioText, /^Tornado Warning/);
  station.run(620);
  t.same(station.alerts.map(outcome), ['TOA cut', 'TOR', 'TOA', 'TOA']);
  const [cut, , brief, whole] = station.alerts;
  t.ok(
    whole.text.startsWith(brief.text) && whole.text.length > 3900,
    'first its brief, and then all of it from the top',
  );
  t.not(whole.digest, cut.digest, 'under a digest that no receiver has already met');
});

t.test('an alert is repeated after the delay, up to the limit, with nothing changed', async (t) => {
  const station = new TestStation({ air: { repeatDelaySeconds: 30, repeatLimit: 2 } });
  station.send(cap());
  const oda = odaOf(station.run(400));
  const gaps = oda.flatMap(({ slot }, i) =>
    slot - oda[i - 1]?.slot > 50 ? Math.floor((slot - oda[i - 1].slot) / 11.42) : [],
  );
  t.match(gaps.join(), /^3[01],3[01]$/);
  t.equal(new Set(oda.filter(({ type }) => type === 1).map(({ word }) => word)).size, 1);
});

t.test('everyone is told briefly first, the most dangerous first, and the full texts follow as updates', async (t) => {
  const station = new TestStation({ air: { repeatLimit: 0 } });
  const long = { description: words(500), polygon: '30,-90 30.1,-90 30.1,-90.1 30,-90', codes: ['028045', '022071'] };
  for (const code of ['TOA', 'FLW', 'SVR', 'TOR']) void station.deliver(Buffer.from(cap({ ...long, code })));
  station.run(620);
  const heard = station.alerts.map(
    ({ event, messageType, text }) => `${event} ${messageType} ${text.length > 192 ? 'full' : 'brief'}`,
  );
  const order = ['TOR', 'SVR', 'FLW', 'TOA'];
  t.same(heard, [...order.map((code) => `${code} new brief`), ...order.map((code) => `${code} update full`)]);
  const [brief, full] = station.alerts.filter(({ event }) => event === 'TOR');
  t.strictSame(
    [brief.text, brief.sameCodes, brief.polygons],
    ['Tornado Warning\nFor parts of Orleans, LA\nUntil 1:15 PM CST Sun Dec 20\nTake shelter.', ['022071'], []],
  );
  t.same([full.messageId, full.sameCodes, full.polygons.length], [brief.messageId, ['022071', '028045'], 1]);
  t.ok(brief.seconds < 31 && full.digest !== brief.digest);
});

t.test('with the air to itself an alert goes out in full at once, and never goes back to its brief', async (t) => {
  const station = new TestStation();
  const { text } = station.send(cap({ description: words(900) }));
  station.run(1500);
  t.ok(station.alerts.length > 5);
  t.same([...new Set(station.alerts.map((alert) => `${alert.messageType} ${alert.text}`))], [`new ${text}`]);
});

t.test('a warning and a watch both get their full texts, and keep them', async (t) => {
  const station = new TestStation();
  station.send(cap({ description: words(900) }));
  station.run(30);
  station.send(cap({ code: 'TOA', description: words(1700) }));
  station.run(2000);
  const lengths = (code) =>
    station.alerts
      .filter(({ event, complete }) => event === code && complete)
      .map(({ text }) => (text.length > 192 ? 'F' : 'b'))
      .join('');
  t.match([lengths('TOR'), lengths('TOA')], [/^F{4,}$/, /^bF+$/]);
  t.same(station.faults, []);
});

t.test('a second warning is in RadioText at once, and follows the first one’s summary on the ODA', async (t) => {
  const station = new TestStation();
  station.send(cap({ description: words(900) }));
  station.run(15);
  station.send(cap({ codes: ['022051'], description: words(800) }));
  station.run(3);
  t.match(station.radio.radioText, /Jefferson/);
  station.run(45);
  t.match(station.alerts, [
    { messageId: 1, complete: false, text: /Orleans.*\nUntil.*\nTake shelter/ },
    { messageId: 2, complete: true, text: /Jefferson/ },
  ]);
});

t.test('a long watch gets through although warnings keep interrupting it', async (t) => {
  const station = new TestStation({ air: { repeatLimit: 0 } });
  station.send(cap({ code: 'TOA', description: words(2500), expires: T0 + minutes(300) }));
  for (let i = 0; i < 4; i++) {
    station.run(120);
    station.send(cap({ sent: station.clock.now(), description: `Storm ${i}.` }));
  }
  t.ok(station.alerts.some(({ event, complete }) => event === 'TOA' && complete));
});

t.test('a routine follow-up waits for its turn, and does not cut the text that is going out', async (t) => {
  const station = new TestStation();
  station.send(cap({ vtec: vtec('NEW'), description: words(600) }));
  station.run(40);
  station.send(
    cap({ type: 'Update', code: 'SVS', vtec: vtec('CON'), sent: T0 + 40_000, description: 'It has moved.' }),
  );
  station.run(120);
  t.match(station.alerts, [
    { complete: true, text: /bridge/ },
    { messageId: 1, messageType: 'update', text: /It has moved/ },
  ]);
});

t.test('an evacuation is repeated until it ends, six hours on', async (t) => {
  const station = new TestStation();
  station.send(cap({ code: 'EVI', response: 'Evacuate', expires: T0 + minutes(360) }));
  station.run(6.2 * 3600);
  const times = [0, ...station.alerts.map(({ seconds }) => seconds), 6 * 3600];
  t.ok(times.slice(1).every((seconds, i) => seconds - times[i] < 120));
  t.ok(station.alerts.at(-1).seconds < 6 * 3600 + 2);
  t.same([station.radio.radioText, station.faults], ['WWNO 89.9 FM', []]);
});

t.test('in a fixed sequence, beside ALERT FM and through an external encoder, briefs still go first', async (t) => {
  const external = { outputs: [{ type: 'encoder', address: '127.0.0.1', port: 9 }] };
  for (const settings of [{ rds: { alertGroupSequence: RAE_SEQUENCE } }, { gss: {} }, external]) {
    const station = new TestStation(settings);
    for (const code of ['FLW', 'SVR', 'TOR']) void station.deliver(Buffer.from(cap({ code, description: words(400) })));
    station.run(1500);
    const whole = station.alerts.filter(({ complete }) => complete);
    t.same(
      whole.slice(0, 3).map(({ event, text }) => [event, text.length <= 128]),
      [
        ['TOR', true],
        ['SVR', true],
        ['FLW', true],
      ],
    );
    t.equal(new Set(whole.filter(({ text }) => text.length > 400).map(({ event }) => event)).size, 3);
    const ends = whole.filter(({ event }) => event === 'TOR').map(({ seconds }) => seconds);
    t.ok(ends[0] < 90 && ends.slice(1).every((seconds, i) => seconds - ends[i] < 480));
    t.same(station.faults, []);
  }
});

t.test('an event that misses its deadline raises a fault that names it, until that is acknowledged', async (t) => {
  const station = new TestStation({ coverage: { sameCodes: COUNTIES } });
  for (const county of COUNTIES.slice(0, 5))
    void station.deliver(Buffer.from(cap({ codes: [county], description: words(300) })));
  station.run(89);
  t.same(station.faults, []);
  station.run(120);
  t.match(station.station.faults.active, [
    {
      id: 'late',
      severity: 'fault',
      summary: /^The Tornado Warning for Hinds, MS was not sent within 90 s\. .*Holmes/,
    },
  ]);
  t.same(
    station.bulletins.map(({ times }) => times.lateMs !== undefined),
    [false, false, false, true, true],
  );
  station.station.acknowledge();
  station.run(60);
  t.same(station.faults, []);
});

t.test('a made-up hour of severe weather meets every deadline', async (t) => {
  const station = new TestStation(WMPN);
  const worst = worstOf(listen(station, outbreak(101)));
  const limits = {
    tornadoFirst: 90,
    otherFirst: 240,
    tornadoSwitchedOn: 480,
    otherSwitchedOn: 1320,
    tornadoUnnamed: 45,
    otherUnnamed: 180,
  };
  for (const [measure, limit] of Object.entries(limits))
    t.ok(worst[measure] > 0 && worst[measure] <= limit, `${measure}: ${worst[measure]}`);
  t.ok(worst.tornadoShare >= 60);
  t.same(station.faults, []);
});

t.test('in a burst, the tornado warning at the end airs first', async (t) => {
  const station = new TestStation();
  for (let i = 0; i < 200; i++)
    void station.deliver(Buffer.from(cap({ code: i === 199 ? 'TOR' : 'EVI', description: `Number ${i}.` })));
  t.equal(odaOf(station.run(1))[0].id, 200);
});

t.test('a text too long to be repeated in time is sent once, and then its brief is', async (t) => {
  const station = new TestStation({ rds: { alertGroupSequence: RAE_SEQUENCE } });
  station.send(cap({ description: words(2500) }));
  station.run(1500);
  t.match(station.alerts.map(({ text }) => (text.length > 2500 ? 'F' : 'b')).join(''), /^Fb{4,}$/);
});

t.test('a restart does not hide that an event is late', async (t) => {
  const databasePath = join(tempFolder(), 'capstan.db');
  new TestStation({}, { databasePath }).send(cap());
  const station = new TestStation({}, { databasePath, startMs: T0 + minutes(5) });
  t.same([station.faults, station.bulletins[0].times.lateMs], [['late'], T0 + minutes(5)]);
});

t.test('a change that comes while the old summary is going out is still owed after it', async (t) => {
  const station = new TestStation();
  station.send(cap({ vtec: vtec('NEW') }));
  station.run(12);
  station.send(
    cap({ type: 'Update', sent: T0 + 10_000, vtec: vtec('EXT', { end: '261220T1945Z' }), expires: T0 + minutes(75) }),
  );
  station.until(() => station.bulletins[0].times.briefSentMs);
  t.equal(station.bulletins[0].audiences[0].owed, 'update');
});

t.test('air time is reckoned from the alert group’s share of the sequence', async (t) => {
  const content = { text: words(400), sameCodes: ['022071'], circles: [], polygons: [] };
  const estimate = (alertGroupSequence) => new AirTime(parseConfig({ rds: { alertGroupSequence } })).of(content);
  t.equal(estimate('0A 2A 3A 9A'), estimate('0A 2A 3A 9A 0A 2A 3A 9A'));
  t.ok(estimate('0A 2A 3A 9A 9A 9A') < 0.6 * estimate('0A 2A 3A 9A'));
});

t.test('a long text whose event is due again gives way to its own brief, and then to lesser news', async (t) => {
  const station = new TestStation({ rds: { alertGroupSequence: '0A 2A 3A 9A' } });
  station.send(cap({ description: words(3000) }));
  station.run(900);
  station.send(cap({ code: 'SVR' }));
  station.run(120);
  t.same(station.alerts.map(outcome), ['TOR cut', 'TOR', 'SVR']);
});

t.test('a slow warning is repeated ten times a minute apart, and then every ten minutes', async (t) => {
  const station = new TestStation();
  station.send(cap({ code: 'FLW', expires: T0 + minutes(120) }));
  const oda = odaOf(station.run(2400));
  const pauses = oda.flatMap(({ slot }, i) =>
    slot - oda[i - 1]?.slot > 50 ? Math.round((slot - oda[i - 1].slot) / 685) : [],
  );
  t.same(pauses.slice(0, 12), [...Array(10).fill(1), 10, 10]);
  t.equal(
    station.log.filter(({ text }) => /sent (in full|again)/.test(text)).length,
    10,
    'and only the first ten are logged',
  );
});

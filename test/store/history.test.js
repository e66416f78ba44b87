/** The history by event, and the air log, as a station on a virtual clock writes them. */
import { join } from 'node:path';
import t from 'tap';
import { keepAirLog } from '#server/app/air/air-log.js';
import { OutbreakPlayer } from '#server/app/inputs/outbreak-player.js';
import { parseConfig } from '#server/config/load.js';
import { History } from '#server/store/history.js';
import { prune } from '#server/store/retention.js';
import { cap, minutes, T0, vtec, words } from '../support/alerts.js';
import { tempFolder, TestStation, WWNO } from '../support/station.js';

const LIVE = { outputs: [{ type: 'dac', device: 'hw:CARD=dac' }] };
const OFF_AIR = { ...LIVE, receiver: { tuner: { type: 'rtl-sdr' } } };
const BENCH = { receiver: { tuner: { type: 'bench' } } };
const DAY_MS = minutes(1440);

/** While it is `listening`, the station's verifier gets every group that leaves. */
class Recorded extends TestStation {
  listening = true;
  flowing = true;

  constructor(settings, options) {
    super(settings, options);
    this.airLog = keepAirLog(this.station, () => this.flowing);
    this.history = new History(this.station.store.database, () => this.station.manager.coverage.sameCodes);
  }

  next() {
    const group = super.next();
    if (this.listening) this.station.verifier.hear({ type: 'groups', groups: [{ group, endMs: this.elapsedMs }] });
    return group;
  }

  rows(query) {
    return this.history.rows({ limit: 50, ...query });
  }

  get outcome() {
    return this.history.outcomeOf(1);
  }

  untilVerified() {
    this.until(() => this.bulletins[0].proof === 'verified');
  }
}

const warning = (options) => cap({ id: 'first', vtec: vtec('NEW'), ...options });
const followUp = (options) =>
  cap({ type: 'Update', code: 'SVS', vtec: vtec('CON'), sent: T0 + minutes(1), ...options });

t.test('an event is one row, with its messages and their repeats folded in', async (t) => {
  const station = new Recorded(OFF_AIR);
  const advisory = cap({ id: 'advisory', code: 'SPS' });
  for (const document of [warning(), advisory, warning(), advisory, cap({ codes: ['039063'] })]) station.send(document);
  station.send(cap({ codes: ['039063'], sent: T0 - DAY_MS }));
  station.send(cap({ code: 'FFW', sent: T0 - DAY_MS }));
  station.untilVerified();
  station.send(followUp({ description: 'It has moved.' }));
  station.untilVerified();
  const brief = ({ first, event, messages, repeats }) => [event?.name ?? first.why, messages, repeats];
  t.same(station.rows().map(brief), [
    ['expired', 1, 0],
    ['policy', 1, 1],
    ['Tornado Warning', 2, 1],
  ]);
  t.equal(station.rows({ filter: 'all' }).length, 5, 'what was for other places is there when asked for');
  t.same(station.rows({ filter: 'aired' }).map(brief), [['Tornado Warning', 2, 1]]);
  t.equal(station.rows({ filter: 'not-aired' }).length, 2);
  t.equal(station.rows({ search: 'torn ORLEANS' }).length, 1);
  t.same(station.rows({ search: '%' }), []);
  t.same(
    station.history.folded(1).map(({ why }) => why),
    ['new', 'duplicate', 'update'],
  );
  const [newest] = station.rows({ limit: 1 });
  t.same(station.rows({ before: newest.first.id }), station.rows().slice(1));
  t.strictSame(station.outcome, {
    ...{ proof: 'verified', bench: false, heardMs: station.history.events.details(1).wordings[0].heardMs },
    ...{ unheardPlaces: [], unheardUpdate: undefined, eas: undefined },
  });
});

t.test('an event is found by any of its counties, and by a name that it took later', async (t) => {
  const codes = ['022071', '022051', '022075', '022087', '022103'];
  const station = new Recorded({ ...OFF_AIR, coverage: { sameCodes: codes } });
  station.send(warning({ codes }));
  station.send(cap({ code: 'FFW' }));
  station.send(followUp({ codes, parameters: { tornadoDamageThreat: 'CATASTROPHIC' } }));
  for (const search of ['tammany', 'emergency', 'tor', 'first'])
    t.match(station.rows({ search }), { length: 1, 0: { event: { id: 1 } } }, search);
});

t.test('a span of time gives what arrived in it and what was still in force', async (t) => {
  const station = new Recorded(OFF_AIR);
  station.send(cap({ code: 'FLW', event: 'Flood Warning', expires: T0 + 3 * DAY_MS }));
  station.send(cap());
  const names = (fromMs) => station.rows({ fromMs, toMs: fromMs + DAY_MS }).map(({ event }) => event.name);
  t.same(names(T0), ['Tornado Warning', 'Flood Warning']);
  t.same(names(T0 + DAY_MS), ['Flood Warning']);
  t.same([names(T0 - DAY_MS), names(T0 + 4 * DAY_MS)], [[], []]);
});

t.test('an event that was reworded with no message, and then heard, is verified', async (t) => {
  const station = new Recorded(OFF_AIR);
  station.send(warning());
  station.run(3);
  station.station.configure(parseConfig({ ...WWNO, ...OFF_AIR, station: { ...WWNO.station, timeZone: 'UTC' } }));
  station.listening = false;
  station.until(() => station.station.plan.oda.onAir?.transmission.message.text.includes('UTC'));
  station.listening = true;
  station.untilVerified();
  const [{ first, event }] = station.rows();
  t.not(first.proof, 'verified', 'the message’s own revision was never heard');
  t.match(event.outcome, { proof: 'verified', unheardUpdate: undefined });
});

t.test('so is one that came back after a step of the clock', async (t) => {
  const station = new Recorded(OFF_AIR);
  station.send(warning());
  station.run(3);
  for (const stepMs of [DAY_MS, -DAY_MS]) {
    station.clock.set(station.clock.now() + stepMs);
    station.run(3);
  }
  station.untilVerified();
  const [{ first, event }] = station.rows();
  t.equal(first.proof, 'waiting');
  t.match(event, { state: 'active', outcome: { proof: 'verified', unheardUpdate: undefined } });
  const [{ airings }] = station.history.events.lanes(T0 - 1, T0 + minutes(5));
  t.ok(airings[0].endedMs - airings[0].startedMs < 10_000, 'the step stretches no transmission');
});

t.test('a cancellation that was heard does not prove the alert', async (t) => {
  const station = new Recorded(OFF_AIR);
  station.listening = false;
  station.send(warning());
  station.until(() => station.bulletins[0].transmissions > 0);
  station.listening = true;
  station.station.act(1, 'cancel', 'engineer');
  station.untilVerified();
  const expected = { cancelled: true, outcome: { proof: 'sent' }, evidence: undefined };
  t.match(station.history.events.details(1), { ...expected, transmissions: 1 });
  station.station.store.database.run('DELETE FROM wordings');
  t.match(station.history.events.details(1), expected, 'nor in records from before the air log');
});

t.test('a rise in the danger, a new county or an update that was not heard is said to be so', async (t) => {
  const after = (options) => {
    const station = new Recorded(OFF_AIR);
    station.send(warning());
    station.untilVerified();
    station.send(followUp(options));
    const before = station.outcome;
    station.untilVerified();
    return [before, station.outcome].map(({ unheardUpdate, unheardPlaces }) => [unheardUpdate, ...unheardPlaces]);
  };
  t.same(after({ parameters: { tornadoDamageThreat: 'CATASTROPHIC' } }), [['renamed'], [undefined]]);
  t.same(after({ description: 'It has moved.' }), [['routine'], [undefined]]);
  t.same(after({ code: 'TOR', vtec: vtec('EXA'), codes: ['022071', '022051'] }), [
    ['routine', 'Jefferson, LA'],
    [undefined],
  ]);
});

t.test('what the bench heard stops counting when the station goes live', async (t) => {
  const station = new Recorded(BENCH);
  station.send(warning());
  station.untilVerified();
  t.match(station.outcome, { proof: 'verified', bench: true });
  station.run(5);
  station.listening = false;
  station.station.configure(parseConfig({ ...WWNO, ...LIVE }));
  t.equal(station.outcome.proof, 'waiting');
  station.until(() => station.bulletins[0].transmissions > 0);
  t.match(station.outcome, { proof: 'sent', bench: false });

  const deaf = Object.assign(new Recorded({}), { listening: false });
  deaf.send(warning());
  deaf.run(40);
  t.match(deaf.outcome, { proof: 'sent', bench: true }, 'and what is sent there reached no transmitter');
});

t.test('the timeline shows what was cut short, outlasts a restart, and is pruned with its event', async (t) => {
  const databasePath = join(tempFolder(), 'capstan.db');
  const station = new Recorded(OFF_AIR, { databasePath });
  station.send(cap({ code: 'TOA', description: words(1500) }));
  station.run(40);
  station.send(warning());
  station.run(40);
  station.flowing = false;
  station.run(10);
  station.flowing = true;
  station.run(5);
  station.airLog.close();
  station.station.close();

  const again = new Recorded(OFF_AIR, { databasePath, startMs: T0 + minutes(2) });
  const [tornado, watch] = again.history.events.lanes(T0, T0 + minutes(2));
  t.match(tornado, { name: 'Tornado Warning', airings: [{ edition: 'full', whole: true }], heardMs: { length: 1 } });
  t.match(watch.airings[0], { edition: 'full', whole: false });
  t.ok(watch.airings[0].startedMs < T0 + 1000 && watch.airings[0].endedMs <= tornado.airings[0].startedMs);
  const covers = (atMs) => (airing) => airing.startedMs < atMs && airing.endedMs > atMs;
  const onAirAt = (seconds) => [...watch.airings, ...tornado.airings].some(covers(T0 + seconds * 1000));
  t.same([78, 85, 93].map(onAirAt), [true, false, true], 'nothing is on air while the output is down');

  again.skip(minutes(60));
  again.send(cap({ sent: T0 + minutes(62), code: 'FFW' }));
  const { database } = again.station.store;
  const left = () => ['wordings', 'airings'].map((table) => database.all(`SELECT 1 FROM ${table}`).length);
  prune(database, T0 + 700 * DAY_MS, false);
  t.ok(left().every((count) => count >= 2));
  prune(database, T0 + 800 * DAY_MS, false);
  t.same(left(), [0, 0]);
});

t.test('the made-up outbreak is all samples, and stops when told', async (t) => {
  const station = new Recorded(BENCH);
  const player = new OutbreakPlayer(station.station);
  const real = [];
  station.station.real.on('news', (bulletin) => real.push(bulletin));
  player.play();
  station.run(280);
  t.same(
    station
      .rows()
      .map(({ event }) => `${event.name}${event.cancelled ? ', cancelled' : ''}`)
      .sort(),
    [
      'Destructive Severe Thunderstorm Warning',
      'Flash Flood Warning',
      'Severe Thunderstorm Warning',
      'Severe Thunderstorm Warning, cancelled',
      'Tornado Emergency',
      'Tornado Warning, Tornado Observed',
      'Tornado Watch',
    ],
  );
  t.same([real, station.rows().every(({ event }) => event.sample)], [[], true]);
  t.same(new OutbreakPlayer(station.station).state, { playing: true, toCome: 0 }, 'it is found again after a restart');

  const other = station.send(cap({ code: 'CEM', sent: station.clock.now() })).bulletinId;
  const inForce = () => station.bulletins.flatMap(({ id, state }) => (state === 'active' ? id : []));
  player.stop('engineer');
  t.same(inForce(), [other]);
  player.play();
  station.run(5);
  t.equal(inForce().length, 4, 'a second run is news again');
  player.stop('engineer');
  station.run(60);
  t.same([inForce(), player.state], [[other], { playing: false, toCome: 0 }]);
});

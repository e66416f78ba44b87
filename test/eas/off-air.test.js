import t from 'tap';
import { withNoise } from '../../bench/signals.js';
import { cap, minutes, T0, vtec } from '../support/alerts.js';
import {
  broadcast,
  concat,
  decode,
  EasStation,
  HEARD,
  MONITOR,
  NO_SPEECH,
  quiet,
  RELAYED,
  secondsOf,
  thrice,
  tone,
  VOICE_HZ,
} from '../support/eas.js';
import { eventually, requires } from '../support/processes.js';

requires(t, 'aplay');

const FEED = { sources: [{ type: 'http', token: 'a-token-that-is-long-enough' }] };
const listener = (t, eas, settings) =>
  new EasStation(t, { ...settings, eas: { ...NO_SPEECH, monitors: [MONITOR], ...eas } });
const decisions = (station) =>
  station.records
    .messages({ limit: 10 })
    .reverse()
    .map((row) => `${row.source} ${row.why ?? row.decision.why}`);
const carried = (station) => [VOICE_HZ, 1050].map((hz) => secondsOf(station.deck.audio, hz));

t.test('with no feed at all, a warning heard goes out as RDS text and with its recorded message', async (t) => {
  const station = listener(t);
  station.hear(broadcast(HEARD));
  await station.idle();
  t.strictSame(decode(station.deck.audio), [RELAYED, 'NNNN']);
  t.strictSame(carried(station), [4, 0], 'without the sender’s own tone');
  station.until(() => station.alerts.length > 0);
  t.match(JSON.stringify(station.alerts[0]), /Tornado Warning/i);
});

t.test('a CAP twin that comes 5 s later is preferred, and the header is its duplicate', async (t) => {
  const station = listener(t, {}, FEED);
  station.hear(concat(thrice(HEARD), tone(2, 1050)));
  t.equal(station.send(cap({ sent: T0 + 4000, vtec: vtec('NEW') })).why, 'new');
  station.hear(concat(tone(8, VOICE_HZ), thrice('NNNN')));
  await station.idle();
  t.strictSame(decisions(station), ['test new', 'Weather radio duplicate']);
  t.strictSame([station.states, station.bulletins.length, station.polls], [['TOR sent'], 1, 1]);
});

t.test(
  'a CAP twin that comes too late does not sound as well, nor does the same alert from a second source',
  async (t) => {
    const station = listener(t, { monitors: [MONITOR, { ...MONITOR, name: 'WWL' }] }, FEED);
    station.hear(broadcast(HEARD, 8));
    t.equal(station.send(cap({ vtec: vtec('NEW') })).why, 'update');
    station.hear(broadcast(HEARD.replace('KLIX/NWS', 'WWL/AM  '), 6), 'WWL');
    await station.idle();
    t.strictSame([station.states, station.bulletins.length, carried(station)], [['TOR sent'], 1, [8, 0]]);
  },
);

t.test('the station’s own activation, heard back, is proof and not an alert', async (t) => {
  const station = listener(t, { originator: 'EAS' });
  station.send(cap());
  await station.idle();
  station.hear(station.deck.audio);
  t.ok(station.activations[0].verifiedMs);
  t.strictSame(decisions(station), ['test new']);
  station.hear(broadcast('ZCZC-EAS-TOR-022071+0045-3541830-WTUL    -'));
  await station.idle();
  t.strictSame([station.states, station.bulletins.length], [['TOR sent'], 1], 'nor is another station’s relay of it');
});

t.test('an air check never relays, and an activation that it does not hear is a fault', async (t) => {
  const station = listener(t, { monitors: [{ ...MONITOR, role: 'air-check' }] });
  station.hear(broadcast(HEARD));
  t.strictSame(decisions(station), []);
  station.send(cap());
  await station.idle();
  station.hear(concat(thrice(HEARD), quiet(50)));
  t.strictSame([station.faults, station.activations[0].verifiedMs], [['foreign-eas', 'eas-not-heard'], undefined]);
});

t.test('a header that is old, ahead of its time, for elsewhere or a weekly test does not air', async (t) => {
  const station = listener(t);
  for (const [from, to] of [
    ['3541830', '3531830'],
    ['3541830', '3541930'],
    ['3541830', '3542599'],
    ['022071', '028001'],
    ['TOR', 'RWT'],
  ])
    station.hear(concat(thrice(HEARD.replace(from, to)), thrice('NNNN')));
  t.strictSame(
    decisions(station).map((line) => line.split(' ').at(-1)),
    ['expired', 'unreadable', 'unreadable', 'outside-coverage', 'policy'],
  );
  t.strictSame([station.activations, station.bulletins], [[], []]);
});

t.test('in hiss the sender’s tone is still left out, and hiss alone is no message', async (t) => {
  const noisy = (audio) => withNoise(audio, { ebN0Db: 22, rateHz: 22_050, bitRate: 520.83, power: 0.045 });
  const station = listener(t);
  station.hear(noisy(concat(thrice(HEARD), quiet(1), tone(8, 1050), tone(4, VOICE_HZ), thrice('NNNN'))));
  await station.idle();
  t.strictSame(carried(station), [4, 0]);
  station.hear(noisy(concat(thrice(HEARD.replace('TOR', 'SVR')), thrice('NNNN'))));
  t.match((await station.idle())[1], { state: 'sent', detail: 'codes only' });
});

t.test('with no end marker a message ends at two minutes, at the next header, or when its audio stops', async (t) => {
  for (const [seconds, finish, kept] of [
    [125, () => undefined, 120],
    [5, (station) => station.hear(thrice(HEARD.replace('022071', '028001'))), 5],
    [5.5, (station) => station.skip(12_000), 5],
  ]) {
    const station = listener(t);
    station.hear(concat(thrice(HEARD), tone(seconds, VOICE_HZ)));
    finish(station);
    await station.idle();
    t.strictSame(
      [decode(station.deck.audio), carried(station)],
      [
        [RELAYED, 'NNNN'],
        [kept, 0],
      ],
    );
  }
});

t.test('the national message is relayed at once, live, for as long as it lasts', async (t) => {
  const station = listener(t, {}, FEED);
  station.hear(concat(thrice('ZCZC-PEP-EAN-000000+0100-3541830-WWL/AM  -'), tone(8, 853, 960), tone(5, VOICE_HZ)));
  await eventually(() => station.deck.seconds > 16);
  t.strictSame(station.states, ['EAN on-air']);
  station.hear(concat(tone(125, VOICE_HZ), thrice('NNNN')));
  await station.idle();
  const { audio } = station.deck;
  t.strictSame(decode(audio), ['ZCZC-PEP-EAN-000000+0100-3541830-WWNO    -', 'NNNN']);
  t.strictSame([secondsOf(audio, 853), secondsOf(audio, VOICE_HZ)], [8, 130]);
  t.ok(await eventually(() => station.activations[0].file));
});

t.test('a national message with no end marker runs until it is aborted, and is stored', async (t) => {
  const station = listener(t);
  station.hear(concat(thrice('ZCZC-PEP-EAN-000000+0100-3541830-WWL/AM  -'), tone(5, VOICE_HZ)));
  await eventually(() => station.deck.seconds > 16);
  station.eas.encoder.playout.abort('aborted');
  await station.idle();
  t.strictSame([station.states, decode(station.deck.audio).at(-1)], [['EAN aborted'], 'NNNN']);
  t.ok(await eventually(() => station.activations[0].file));
});

t.test('a change of settings spoils no later recording, and loses no header that waits', async (t) => {
  const station = listener(t, {}, FEED);
  station.hear(quiet(60));
  station.configure({ capWaitSeconds: 5 });
  station.hear(broadcast(HEARD));
  await station.idle();
  t.strictSame(carried(station), [4, 0]);
  station.hear(thrice(HEARD.replace('TOR', 'SVR')));
  await station.eas.close();
  station.station.intake.drain();
  t.equal(station.bulletins.length, 2);
});

t.test('a monitor is green only while audio comes, and red when its decoder stops', async (t) => {
  const station = listener(t);
  const light = () => station.eas.offAir.states[0].light;
  station.eas.offAir.hear({
    type: 'state',
    monitor: MONITOR.name,
    input: 0,
    levelDb: -120,
    problems: [],
    working: true,
  });
  t.equal(light(), 'yellow');
  station.hear(tone(1, VOICE_HZ));
  t.equal(light(), 'green');
  station.skip(minutes(1));
  t.strictSame([light(), station.faults], ['red', ['monitor:Weather radio']]);
  station.hear(tone(1, VOICE_HZ));
  t.strictSame([light(), station.faults], ['green', []]);
});

t.test('a late CAP twin that names more of the station’s counties updates the text', async (t) => {
  const station = listener(t, {}, FEED);
  station.hear(broadcast(HEARD, 8));
  t.equal(station.send(cap({ vtec: vtec('NEW'), codes: ['022071', '022051'] })).why, 'update');
  await station.idle();
  t.match([station.bulletins.length, station.bulletins[0].message.text], [1, /Jefferson/]);
});

t.test('a snow squall warning is known by its header', async (t) => {
  const station = listener(t);
  station.hear(broadcast(HEARD.replace('TOR', 'SQW')));
  t.match(station.bulletins[0].text, /^Snow Squall Warning\nFor Orleans, LA\nUntil .*\nAvoid travel\./);
});

t.test('a header with no last dash is read, in noise too, however long its station ID', async (t) => {
  for (const id of ['WXYZ', 'KLIX/NWS'])
    for (const ebN0Db of [40, 14]) {
      const header = HEARD.replace('KLIX/NWS', id);
      const audio = withNoise(concat(thrice(header.slice(0, -1)), quiet(1)), {
        ebN0Db,
        rateHz: 22_050,
        bitRate: 520.83,
        power: 0.045,
      });
      t.same(decode(audio), [header]);
    }
});

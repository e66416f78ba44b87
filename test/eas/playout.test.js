import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { cap, info, minutes, shared, T0, vtec } from '../support/alerts.js';
import {
  decode,
  EasStation,
  floats,
  multimon,
  NO_SPEECH,
  RELAYED,
  resource,
  secondsOf,
  timesOf,
  tone,
  VOICE_HZ,
  wav,
} from '../support/eas.js';
import { capstan, eventually, needs, requires, write } from '../support/processes.js';
import { tempFolder } from '../support/station.js';

requires(t, 'aplay', 'pgrep');

t.jobs = 4;
const voiced = (seconds, options) => cap({ resource: resource(wav(tone(seconds, VOICE_HZ))), ...options });
const EAN = { code: 'EAN', codes: ['000000'], sender: 'fema@example.org', parameters: { 'EAS-ORG': 'PEP' } };
const NATIONAL = 'ZCZC-PEP-EAN-000000+0045-3541830-WWNO    -';

t.test('a device that hangs is given up, the relay opens, and it is tried again', async (t) => {
  const station = new EasStation(t);
  await station.holdAfter(0, () => station.send(voiced(45)));
  await eventually(() => station.faults.length > 0);
  await station.release();
  t.strictSame(station.states, ['TOR queued']);
  t.match(station.log.findLast(({ text }) => text.startsWith('EAS')).text, /stopped taking audio/);
  t.strictSame([station.relay, station.faults], [[true, false], ['eas-playout']]);
});

t.test(
  'multimon-ng decodes an activation, which has the tone and the message in order',
  needs('multimon-ng'),
  async (t) => {
    const station = new EasStation(t);
    station.send(voiced(3));
    await station.idle();
    const { audio } = station.deck;
    t.strictSame(multimon(audio), [RELAYED, 'NNNN']);
    t.strictSame(
      [853, 960, VOICE_HZ].map((hz) => secondsOf(audio, hz)),
      [8, 8, 3],
    );
    t.ok(timesOf(audio, 853).at(-1) < timesOf(audio, VOICE_HZ)[0]);
    t.equal(audio.reduce((peak, sample) => Math.max(peak, sample)).toFixed(2), '0.50');
    t.strictSame([station.relay, station.states, station.faults], [[true, false], ['TOR sent'], []]);
    const file = await eventually(() => station.activations[0].file);
    t.strictSame(multimon(floats(readFileSync(join(station.audioFolder, file)).subarray(44))), [RELAYED, 'NNNN']);
  },
);

t.test(
  'the Indiana test gives its originator’s own header',
  { skip: shared.needed.skip || needs('multimon-ng').skip },
  async (t) => {
    const folder = tempFolder();
    const name = 'cap/ipaws-rwt-2026-indiana-statewide-eastext-easheader.xml';
    const config = write(folder, 'station.json', {
      station: { callSign: 'WFYI', frequencyMhz: 90.1, timeZone: 'America/Indiana/Indianapolis' },
      coverage: { sameCodes: ['018097'] },
      policy: { events: { RWT: 'air' } },
    });
    const file = join(folder, 'eas.wav');
    t.equal(capstan(['render', shared.path(name), '--config', config, '--now', 'sent', '--eas', file]).status, 0);
    const [own] = /ZCZC-[^+]+\+\d{4}-\d{7}-/.exec(String(shared.read(name)));
    t.strictSame(multimon(floats(readFileSync(file).subarray(44))), [`${own}WFYI    -`, 'NNNN']);
  },
);

t.test('past 31 locations the station’s own go first', needs('multimon-ng'), async (t) => {
  const station = new EasStation(t, { eas: NO_SPEECH });
  const others = Array.from({ length: 31 }, (_, i) => `028${String(2 * i + 1).padStart(3, '0')}`);
  station.send(cap({ codes: [...others, '022071'] }));
  await station.idle();
  t.strictSame(multimon(station.deck.audio), [
    RELAYED.replace('022071', ['022071', ...others.slice(0, 30)].join('-')),
    'NNNN',
  ]);
  t.equal(secondsOf(station.deck.audio, 853), 0, 'codes only have no attention tone');
});

t.test('live output is off until switched on, and some alerts are text only', async (t) => {
  const off = new EasStation(t, { eas: { enabled: undefined } });
  t.ok(off.send(cap()).air);
  t.strictSame(off.activations, []);

  const station = new EasStation(t, {
    eas: { ...NO_SPEECH, skipEvents: ['SVR', 'EAN'] },
    policy: { phoneOnlyAlerts: true },
  });
  t.ok(station.send(cap({ code: 'SVR' })).air);
  t.ok(station.send(cap({ code: 'EVI', sender: 'county@example.org', parameters: { BLOCKCHANNEL: 'EAS' } })).air);
  station.send(cap({ status: 'Test' }));
  station.send(cap({ codes: ['028001'] }));
  station.send(cap(EAN));
  await station.idle();
  t.strictSame(station.states, ['EAN sent']);
});

t.test('an alert that can have no header airs as text, and the log says why it has no audio', async (t) => {
  const station = new EasStation(t, { policy: { noEventCode: 'air' } });
  t.ok(station.send(cap({ code: '' })).air);
  t.strictSame(station.activations, []);
  t.match(station.log.find(({ level }) => level === 'warning').text, /^No EAS audio: the alert lacks/);
});

t.test('the originator is replaced only by a setting', async (t) => {
  const station = new EasStation(t, { eas: { ...NO_SPEECH, originator: 'EAS' } });
  station.send(cap());
  t.equal((await station.idle())[0].header, RELAYED.replace('WXR', 'EAS'));
});

t.test('a routine follow-up sounds no tones, and a second warning of the same kind does', async (t) => {
  const station = new EasStation(t, { eas: NO_SPEECH });
  station.send(cap({ vtec: vtec('NEW') }));
  await station.idle();
  station.skip(minutes(3));
  t.equal(station.send(cap({ sent: T0 + minutes(2), type: 'Update', code: 'SVS', vtec: vtec('CON') })).why, 'update');
  station.send(cap({ sent: T0 + minutes(3), vtec: vtec('NEW', { number: '0002' }) }));
  await station.idle();
  t.strictSame(station.states, ['TOR sent', 'TOR sent']);
});

t.test('a held alert sounds only once it is approved, with its own audio', async (t) => {
  const station = new EasStation(t, { policy: { events: { TOR: 'hold' } } });
  const { bulletinId } = station.send(voiced(2));
  t.strictSame(station.activations, []);
  station.station.act(bulletinId, 'approve', 'engineer');
  await station.idle();
  t.equal(secondsOf(station.deck.audio, VOICE_HZ), 2);
});

/** Lets the activation play into its message, and kills the player. */
async function killPlayer(station, start) {
  await station.holdAfter(18, start);
  await eventually(() => station.states[0] === 'TOR on-air');
  process.kill(station.deck.playerPid(), 'SIGKILL');
  await eventually(() => station.states[0] !== 'TOR on-air');
  await station.release();
}
const timesOnAir = ({ log }) => log.filter(({ text }) => text.startsWith('EAS TOR on air')).length;

t.test('a player killed mid-message opens the relay and raises a fault, and the whole goes again', async (t) => {
  const station = new EasStation(t);
  await killPlayer(station, () => station.send(voiced(40)));
  t.strictSame([station.relay, station.faults], [[true, false], ['eas-playout']]);
  t.strictSame(decode(station.deck.audio), [RELAYED, 'NNNN'], 'and stations down the chain are released');
  const cutOff = station.deck.audio.length;
  station.skip(6000);
  await station.idle();
  t.strictSame([station.states, station.faults, timesOnAir(station)], [['TOR sent'], [], 2]);
  t.equal(secondsOf(station.deck.audio.subarray(cutOff), VOICE_HZ), 40);
});

t.test('an activation that is cut off three times, or cancelled meanwhile, is on record as failed', async (t) => {
  const station = new EasStation(t);
  await killPlayer(station, () => station.send(voiced(40)));
  for (let again = 0; again < 2; again++) await killPlayer(station, () => station.skip(6000));
  t.strictSame([station.states, timesOnAir(station)], [['TOR failed'], 3]);

  const cancelled = new EasStation(t);
  await killPlayer(cancelled, () => cancelled.send(voiced(40, { id: 'tornado' })));
  cancelled.send(cap({ type: 'Cancel', references: ['tornado'], infos: [] }));
  cancelled.skip(6000);
  t.strictSame([cancelled.states, cancelled.relay], [['TOR failed'], [true, false]]);
});

t.test('a device that will not open is a fault, is never said to be on air, and is tried again', async (t) => {
  const station = new EasStation(t, { eas: { ...NO_SPEECH, device: 'no-such-device' } });
  station.send(cap());
  await station.idle();
  t.strictSame([station.states, station.relay], [['TOR queued'], [true, false]]);
  t.ok(station.faults.includes('eas-playout'));
  t.strictSame([timesOnAir(station), station.activations[0].startedMs], [0, undefined]);
  station.configure({ device: station.deck.device });
  station.skip(6000);
  await station.idle();
  t.strictSame([station.states, station.faults, timesOnAir(station)], [['TOR sent'], [], 1]);
});

t.test('the tries end after ten, or when the alert does', async (t) => {
  for (const [stepMs, tries] of [
    [minutes(0.5), 10],
    [minutes(50), 2],
  ]) {
    const station = new EasStation(t, { eas: { ...NO_SPEECH, device: 'no-such-device' } });
    station.send(cap());
    while ((await station.idle())[0].state === 'queued') station.skip(stepMs);
    t.strictSame([station.relay.length / 2, timesOnAir(station)], [tries, 0]);
    t.equal(station.activations[0].state, 'failed');
  }
});

t.test('a relay that cannot be worked is a fault, and the audio still goes', async (t) => {
  const station = new EasStation(t, { eas: NO_SPEECH });
  station.eas.on('keyed', () => {
    throw new Error('the line is busy');
  });
  station.send(cap());
  await station.idle();
  t.strictSame([station.states, station.faults], [['TOR sent'], ['eas-not-heard']]);
});

t.test('abort sends the end marker, and so does switching live output off', async (t) => {
  for (const stop of [
    (station) => station.eas.encoder.playout.abort('aborted'),
    (station) => station.configure({ enabled: false }),
  ]) {
    const station = new EasStation(t);
    await station.holdAfter(18, () => station.send(voiced(40)));
    stop(station);
    await eventually(() => station.states[0] === 'TOR aborted');
    await station.release();
    t.strictSame(decode(station.deck.audio), [RELAYED, 'NNNN']);
    t.ok(secondsOf(station.deck.audio, VOICE_HZ) < 20);
    t.strictSame([station.relay, station.faults], [[true, false], []]);
  }
});

t.test('the national message overrides what is on air, which goes again unless it was cancelled', async (t) => {
  for (const cancelled of [false, true]) {
    const station = new EasStation(t, { eas: NO_SPEECH });
    await station.holdAfter(18, () => station.send(voiced(40, { id: 'tornado' })));
    if (cancelled) station.send(cap({ type: 'Cancel', references: ['tornado'], infos: [] }));
    station.send(cap(EAN));
    await eventually(() => station.states[0] !== 'TOR on-air');
    await station.release();
    t.strictSame(decode(station.deck.audio), [
      RELAYED,
      'NNNN',
      NATIONAL,
      'NNNN',
      ...(cancelled ? [] : [RELAYED, 'NNNN']),
    ]);
  }
});

t.test('what waits goes by priority, and a cancel drops it but lets what is on air finish', async (t) => {
  const station = new EasStation(t, { eas: NO_SPEECH });
  await station.holdAfter(1, () => station.send(voiced(20, { id: 'first', code: 'SVR' })));
  for (const code of ['TOA', 'FFW', 'TOR']) station.send(cap({ id: code, code }));
  station.send(cap({ type: 'Cancel', references: ['FFW', 'first'], infos: [] }));
  await eventually(() => station.states[3] === 'TOR queued');
  await station.release();
  t.strictSame(station.states, ['SVR sent', 'TOA sent', 'FFW dropped', 'TOR sent']);
  t.strictSame(
    decode(station.deck.audio)
      .join()
      .match(/(?<=WXR-).../g),
    ['SVR', 'TOR', 'TOA'],
  );
});

t.test('a second language follows the end markers', async (t) => {
  const station = new EasStation(t, { text: { languages: ['en', 'es'] } });
  const block = (language, hz) => info({ language, resource: resource(wav(tone(2, hz))) });
  station.send(cap({ infos: [block('es-US', 600), block('en-US', VOICE_HZ)] }));
  await station.idle();
  const { audio } = station.deck;
  t.strictSame([secondsOf(audio, VOICE_HZ), secondsOf(audio, 600)], [2, 2]);
  t.strictSame(decode(audio.subarray(0, timesOf(audio, 600)[0] * 22_050)), [RELAYED, 'NNNN']);
});

t.test('a step of the clock neither loses nor holds back an activation', async (t) => {
  for (const [startMs, trustClock, setMs] of [
    [0, false, T0],
    [T0, true, T0 - minutes(600)],
  ]) {
    const station = new EasStation(t, { eas: NO_SPEECH }, { startMs, trustClock });
    station.send(cap());
    station.clock.set(setMs);
    await station.idle();
    t.strictSame(station.states, ['TOR sent']);
  }
});

t.test('a restart sends again what it cut off, once the clock shows that it is still in force', async (t) => {
  for (const [afterMinutes, state] of [
    [1, 'TOR sent'],
    [600, 'TOR dropped'],
  ]) {
    const databasePath = join(tempFolder(), 'capstan.db');
    const before = new EasStation(t, { eas: NO_SPEECH }, { databasePath });
    await before.holdAfter(1, () => before.send(voiced(40)));
    await Promise.all([before.eas.close(), before.release()]);
    before.station.close();
    t.equal(decode(before.deck.audio).at(-1), 'NNNN');

    const after = new EasStation(t, { eas: NO_SPEECH }, { databasePath, startMs: 0, trustClock: false });
    await after.idle();
    after.skip(5000);
    t.strictSame(after.relay, []);
    after.clock.set(T0 + minutes(afterMinutes));
    after.skip(2000);
    await after.idle();
    t.strictSame(after.states, [state]);
  }
});

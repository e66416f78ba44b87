/** The EAS device is checked before it is needed. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { cap } from '../support/alerts.js';
import { cardsLeadingTo, intoFile, soundClass } from '../support/alsa.js';
import { decode, EasStation, NO_SPEECH, RELAYED, secondsOf } from '../support/eas.js';
import { needsNamespace } from '../support/pi.js';
import { capstan, eventually, requires, serve, write } from '../support/processes.js';
import { tempFolder, WWNO } from '../support/station.js';

requires(t, 'aplay');

const settings = (device, more) => ({ ...WWNO, eas: { enabled: true, device, relayLeadSeconds: 0 }, ...more });
const summaryOf = (station) => station.station.faults.active.find(({ id }) => id === 'eas-device')?.summary;

t.test('a device that names no card is a fault from the start, and only while live output is on', async (t) => {
  for (const [device, problem] of [
    [undefined, /names no card/],
    ['default', /names no card/],
    ['null', /discards/],
    ['plughw:CARD=nosuchcard', /no such card/],
    ['no-such-device', /audio open error/],
  ]) {
    const station = new EasStation(t, { eas: { device } });
    t.match(await eventually(() => summaryOf(station)), problem);
    t.strictSame(station.relay, []);
    station.configure({ enabled: false });
    t.strictSame(station.faults, []);
  }
});

t.test('a device that goes and returns is noticed, and the checks sound nothing', async (t) => {
  const path = join(tempFolder(), 'played');
  const { ALSA_CONFIG_PATH: conf } = Object.assign(process.env, cardsLeadingTo('type null'));
  t.teardown(() => delete process.env.ALSA_CONFIG_PATH);
  const present = `pcm.null.type null\npcm.chain { ${intoFile(path)} }`;
  const station = new EasStation(t, { eas: { ...NO_SPEECH, device: 'chain' } });
  const until = (wanted) => eventually(() => (station.skip(15_000), wanted()));
  for (let round = 0; round < 2; round++) {
    await until(() => summaryOf(station));
    writeFileSync(conf, present);
    await until(() => !summaryOf(station));
    writeFileSync(conf, '');
  }
  t.notOk(readFileSync(path).some(Boolean), 'nothing but silence');
  t.strictSame(station.relay, []);

  writeFileSync(conf, present);
  station.eas.sync();
  station.send(cap());
  await station.idle();
  t.strictSame(station.states, ['TOR sent'], 'a check gives way to an activation');
});

t.test('the RDS DAC by another name still loads, is a fault, and is never played on', needsNamespace, async (t) => {
  const { prefix } = soundClass('sndrpihifiberry', 'Device');
  const config = (device) => settings(device, { outputs: [{ type: 'dac' }] });
  const station = await serve(t, config('plughw:0'), { prefix, env: cardsLeadingTo('type null') });
  t.match((await station.fault('eas-device')).summary, /is the RDS DAC/);
  const { id, confirmation } = await station.api('POST /originate/weekly-test');
  await station.api('POST /originate', { id, confirmation });
  t.match((await station.fault('eas-playout')).summary, /is the RDS DAC/);
  t.notMatch(station.child.output, /RWT on air/);

  for (const device of ['default', 'plughw:CARD=sndrpihifiberry,DEV=0']) {
    await station.api('PUT /config', config(device));
    t.match((await station.fault('eas-device')).summary, /is the RDS DAC/, device);
  }
  await station.api('PUT /config', config('plughw:CARD=Device'));
  await station.cleared('eas-device');
  await eventually(async () => (await station.api('GET /compliance'))[0].sent[0]?.state === 'sent');
  t.match(station.child.output, /RWT on air/);
});

t.test('doctor compares cards by what they resolve to', needsNamespace, async (t) => {
  const folder = tempFolder();
  const file = write(folder, 'station.json', settings('plughw:1', { outputs: [{ type: 'dac' }] }));
  const doctor = (...cards) => capstan(['doctor', '--config', file, '--data', folder], soundClass(...cards)).stdout;
  t.match(doctor('Device', 'sndrpihifiberry'), /^FAIL EAS device: it is the RDS DAC/m);
  t.match(doctor('sndrpihifiberry', 'Device'), /^ok +EAS device/m);
  t.match(doctor('sndrpihifiberry'), /^FAIL EAS device: there is no such card. Present: sndrpihifiberry/m);
});

t.test('the line-up tone is plain, closes no relay, and gives way to an alert', async (t) => {
  const station = new EasStation(t, { eas: NO_SPEECH });
  const lineUp = () => station.eas.lineUp(station.station.config.eas);
  t.equal(await lineUp(), undefined);
  t.same([secondsOf(station.deck.audio, 1000), decode(station.deck.audio), station.relay], [5, [], []]);
  let interrupted;
  await station.holdAfter(1, () => (interrupted = lineUp()));
  station.send(cap());
  t.match(await interrupted, /stopped/);
  t.match(await lineUp(), /activation is under way/);
  await station.release();
  t.same(decode(station.deck.audio), [RELAYED, 'NNNN']);
});

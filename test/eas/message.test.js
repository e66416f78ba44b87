import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { easSchema } from '#server/config/eas.js';
import { bytesOf } from '#server/dsp/pcm.js';
import { assemble } from '#server/eas/audio/assemble.js';
import { cap } from '../support/alerts.js';
import {
  decode,
  EasStation,
  floats,
  mp3,
  NO_SPEECH,
  quiet,
  RATE_HZ,
  RELAYED,
  resource,
  secondsOf,
  tone,
  VOICE_HZ,
  wav,
  webServer,
} from '../support/eas.js';
import { needs, requires, write } from '../support/processes.js';
import { tempFolder } from '../support/station.js';

requires(t, 'aplay');

t.jobs = 3;
const SPEECH_HZ = 700;

/** A speech command that notes its language and its text, and says one tone. */
function voice(settings) {
  const folder = tempFolder();
  const [said, sound] = [join(folder, 'said'), write(folder, 'voice.wav', wav(tone(2, SPEECH_HZ)))];
  const command = ['sh', '-c', '{ echo "$0"; cat; } >> "$1"; cat "$2"', '{language}', said, sound];
  return { speech: { command, ...settings }, said: () => readFileSync(said, 'utf8') };
}

async function air(t, eas, options) {
  const station = new EasStation(t, { eas });
  station.send(cap(options));
  const [activation] = await station.idle();
  return { ...activation, audio: station.deck.audio };
}

t.test('an alert that has no audio is spoken', needs('flite'), async (t) => {
  const { detail, scripts, audio } = await air(t);
  t.equal(detail, 'speech');
  t.match(
    scripts[0].text,
    /^The National Weather Service has issued a Tornado Warning for Orleans.*Louisiana, until 1:15 PM\.\nGo inside\.\nMessage from Test Office\.\nA storm is near\.$/,
  );
  t.strictSame([decode(audio), secondsOf(audio, 853)], [[RELAYED, 'NNNN'], 8]);
});

t.test('a configured voice gets every word, respelt', async (t) => {
  const { speech, said } = voice({ pronunciations: { Tchoupitoulas: 'chop a too lus', 'St.': 'Street' } });
  await air(
    t,
    { speech },
    { description: 'Avoid TCHOUPITOULAS St. *** a *** b *** c *** d *** e', instruction: 'Go west.' },
  );
  t.match(said(), /^en\n.* Go west\.en\n.*Avoid chop a too lus Street\. a\. b\. c\. d\. e\.$/);
});

t.test('EASText replaces the instruction and the description', async (t) => {
  const [own] = (await air(t, NO_SPEECH, { parameters: { EASText: 'Only   this.' } })).scripts;
  t.match(own.text, /until [^.]*\.\nOnly this\.$/);
});

t.test('speech that hangs does not delay the RDS text, and the codes still go', async (t) => {
  const station = new EasStation(t, { eas: { speech: { command: ['sleep', '100'], timeoutSeconds: 1 } } });
  station.send(cap());
  station.until(() => station.alerts.length > 0);
  t.strictSame(station.states, ['TOR preparing']);
  t.match(await station.idle(), [{ state: 'sent', detail: /^codes only; speech failed: sleep did not finish/ }]);
  t.strictSame(decode(station.deck.audio), [RELAYED, 'NNNN']);
});

t.test('a voice that is missing, fails or writes no audio leaves codes only', async (t) => {
  for (const command of [['no-such-voice'], ['false'], ['true'], ['echo', 'words']])
    t.match(await air(t, { speech: { command } }), { state: 'sent', detail: /^codes only; speech failed/ });
});

t.test(
  'embedded MP3 and WAV at any rate are played, and a damaged or silent file gives way to speech',
  needs('ffmpeg'),
  async (t) => {
    const { speech } = voice();
    for (const [file, hz, seconds] of [
      [mp3(wav(tone(3, VOICE_HZ))), VOICE_HZ, 3],
      [wav(tone(6, VOICE_HZ / 2), 44_100), VOICE_HZ, 3],
      [wav(tone(1.5, VOICE_HZ * 2), RATE_HZ / 2), VOICE_HZ, 3],
      [Buffer.from('not audio at all'), SPEECH_HZ, 4],
      [wav(quiet(3)), SPEECH_HZ, 4],
    ]) {
      const { audio, detail } = await air(t, { speech }, { resource: resource(file) });
      t.equal(secondsOf(audio, hz), seconds, detail);
    }
  },
);

t.test('linked audio is fetched within limits of time and size', async (t) => {
  const url = await webServer(t, ({ url: path }, response) => {
    if (path === '/slow') response.write('RIFF');
    else if (path === '/missing') response.writeHead(404).end();
    else if (path === '/moved') response.writeHead(302, { location: '/good' }).end();
    else response.end(wav(tone(path === '/large' ? 30 : 2, VOICE_HZ)));
  });
  const { speech } = voice();
  for (const [path, detail, timeoutSeconds] of [
    ['/moved', /^the alert’s own audio$/],
    ['/large', /^speech; .*too large/],
    ['/missing', /^speech; .*404/],
    ['/slow', /^speech; .*no whole reply in 0.5 s/, 0.5],
  ]) {
    const audio = { allowPrivateNetworks: true, maxMegabytes: 0.5, timeoutSeconds };
    t.match(await air(t, { speech, audio }, { resource: resource(url + path) }), { state: 'sent', detail }, path);
  }
});

t.test('the station’s own network is not asked for audio, however it is written', async (t) => {
  let requests = 0;
  const url = await webServer(t, (_, response) => (requests++, response.end(wav(tone(2, VOICE_HZ)))));
  for (const host of ['127.0.0.1', 'localhost', '[::ffff:127.0.0.1]', '2130706433']) {
    const { detail } = await air(t, NO_SPEECH, { resource: resource(url.replace('127.0.0.1', host)) });
    t.match(detail, /^codes only; .*(own network|does not allow)/, host);
  }
  const off = { ...NO_SPEECH, audio: { fetch: false, allowPrivateNetworks: true } };
  t.match((await air(t, off, { resource: resource(url) })).detail, /fetching is off/);
  t.equal(requests, 0);
});

t.test('a message stops at two minutes, except the national one', async (t) => {
  const scripts = [{ language: 'en', text: '', audio: { base64: wav(tone(130, VOICE_HZ)).toString('base64') } }];
  for (const [event, seconds] of [
    ['TOR', 120],
    ['EAN', 130],
  ]) {
    const { samples } = await assemble({ header: RELAYED.replace('TOR', event), event, scripts }, easSchema.parse({}));
    t.equal(secondsOf(floats(bytesOf(samples)), VOICE_HZ), seconds);
  }
});

/** The dashboard's plain words, for messages as the server writes them. */
import { readFileSync } from 'node:fs';
import t from 'tap';
import { transformWithOxc } from 'vite';
import { settingsSchema } from '#server/config/json-schema.js';

const source = readFileSync(new URL('../../web/src/lib/plain.ts', import.meta.url), 'utf8');
const { code } = await transformWithOxc(source, 'plain.ts');
const { plainly, plainName } = await import(`data:text/javascript,${encodeURIComponent(code)}`);

t.test('keys, types and programs’ output are put in words', async (t) => {
  const messages = {
    'monitor.email.to[0] is missing': 'Entry 1 of the email recipients is missing',
    'sources[1].port: must be a number': 'The port of source 2 must be a number',
    'Check the date and gss.networkName.': 'Check the date and the ALERT FM network name.',
    'Raise air.repeatDelaySeconds.': 'Raise the repeat setting “repeat delay seconds”.',
    'prss-udp 2: nothing for 5 minutes': 'Satellite receiver 2: nothing for 5 minutes',
    'Cleared: nws: no answer in time': 'Cleared: National Weather Service: no answer in time',
    'Tornado Warning from ipaws accepted: covers Orleans': 'Tornado Warning from IPAWS accepted: covers Orleans',
    'DAC: aplay ended with status 1: aplay: main:831: audio open error: No such file or directory':
      'DAC: the sound output stopped, because the device was not found',
    'aplay: main:831: audio open error: Device or resource busy':
      'The sound output stopped, because another program is using the device',
    'The voice failed: flite is not installed': 'The voice failed: the program for the voice is not installed',
    'An internal error: TypeError: x at file:///a.js:1': 'An internal error.',
  };
  for (const [message, words] of Object.entries(messages)) t.equal(plainly(message), words);
});

t.test('ordinary words, hosts and files are left alone', async (t) => {
  for (const message of [
    'Check the feed and the encoder. No text can air.',
    'Polling monitor.example.org',
    'Cannot reach eas.wwno.fm:4001',
    'Fix /etc/capstan/station.json and restart',
    'Writing air.spy',
    'http://receiver.lan/feed: no answer in time',
  ])
    t.equal(plainly(message), message);
  t.same(['Studio feed', 'constructor'].map(plainName), ['Studio feed', 'constructor']);
});

t.test('every section and every type of source has its words', async (t) => {
  for (const section of Object.keys(settingsSchema.properties))
    t.notMatch(plainly(`${section}.someKey is wrong`), 'someKey');
  const types = JSON.stringify(settingsSchema.properties.sources).matchAll(/"type":\{[^{}]*"const":"([\w-]+)"/g);
  const names = Array.from(types, ([, type]) => type);
  t.ok(names.includes('prss-udp'));
  for (const name of names) t.not(plainName(name), name);
});

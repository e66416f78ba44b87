/** Nothing that the API can set starts a program. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { findFileOnlyChanges } from '#server/config/file-only.js';
import { settingsSchema } from '#server/config/json-schema.js';
import { serve } from '../support/processes.js';
import { tempFolder, WWNO } from '../support/station.js';

const SETTINGS = {
  'eas.device': (device) => ({ eas: { enabled: true, device } }),
  'outputs[0].device': (device) => ({ outputs: [{ type: ' DAC ', device }] }),
  'modulator.pilotDevice': (pilotDevice) => ({ modulator: { pilotDevice } }),
  'receiver.tuner.device': (device) => ({ receiver: { tuner: { type: 'sound-card', device } } }),
  'eas.monitors[0].inputs[0].device': (device) => ({
    eas: { monitors: [{ name: 'Radio', inputs: [{ type: 'sound-card', device }] }] },
  }),
};

t.test('every ALSA name is refused when saved, checked or restored, if it could run a program', async (t) => {
  const station = await serve(t, WWNO);
  const mark = join(station.folder, 'ran');
  for (const [key, setting] of Object.entries(SETTINGS)) {
    const document = { ...WWNO, ...setting(`file:'|touch ${mark}',raw`) };
    await t.rejects(station.api('PUT /config', document), /400.*only in the configuration file/, key);
    await t.rejects(station.api('POST /backup', { capstanBackup: 1, document }), /400.*only in the configuration/);
    t.match(await station.api('POST /config/check', document), { problems: [{ key }] });
  }
  t.notOk(existsSync(mark));
});

t.test('a name from the file outlasts other changes, and cannot be altered or copied elsewhere', async (t) => {
  const device = `file:'${join(tempFolder(), 'eas.raw')}',raw`;
  const station = await serve(t, { ...WWNO, eas: { device } });
  await station.api('PUT /config', { ...WWNO, eas: { device, levelDb: -9 } });
  t.match(await station.api('GET /config'), { eas: { device, levelDb: -9 } });
  await t.rejects(station.api('PUT /config', { ...WWNO, eas: { device: device.replace('eas.', 'b.') } }), /400/);
  await t.rejects(station.api('PUT /config', { ...WWNO, eas: { device }, modulator: { pilotDevice: device } }), /400/);
  await t.rejects(station.api('PUT /config', { ...WWNO, eas: { speech: { command: ['true'] } } }), /400.*program/);
  await station.api('PUT /config', { ...WWNO, eas: { device: 'plughw:CARD=Device' } });
  const [, earlier] = await station.api('GET /config/versions');
  await t.rejects(station.api(`POST /config/versions/${earlier.id}`), /400.*only in the configuration file/);
});

t.test('only names of cards are allowed', async (t) => {
  const allowed = (device) => findFileOnlyChanges({ eas: { device } }, {}).length === 0;
  for (const name of ['hw:1', ' plughw:2,0 ', 'hw:CARD=sndrpihifiberry,DEV=0', 'dsnoop:USB', 'plug:dmix:1', 'default'])
    t.ok(allowed(name), name);
  for (const name of [
    'file:out.raw',
    "tee:'hw:0','|true'",
    'plug:file:out.raw',
    "plug:{SLAVE={type file file '|true' slave.pcm null}}",
    'hw:{CARD 0}',
    'hw:0\nfile:out.raw',
    'dmix:CARD=0,FORMAT={@func getenv}',
    'jack',
    'pulse',
    '-v',
  ])
    t.notOk(allowed(name), name);
});

t.test('no setting of a device escapes the rule', async (t) => {
  const devices = [];
  JSON.stringify(settingsSchema, (key, value) => (/device$/i.test(key) && devices.push(value.alsaName), value));
  t.strictSame(
    devices,
    Object.keys(SETTINGS).map(() => true),
  );
});

/** Stand-in programs at the edge: each prints a recording as the real one would print samples. */
import { chmodSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { toSigned16 } from '#server/dsp/pcm.js';
import { FmChannel } from '#server/sdr/fm-channel.js';
import { subcarrier } from '../../bench/signals.js';
import { capstan, serve, write } from '../support/processes.js';
import { tempFolder, TestStation, WWNO } from '../support/station.js';

const folder = tempFolder();
const groups = new TestStation().run(3);
const env = { PATH: `${folder}:${process.env.PATH}` };
const program = (name, script) =>
  chmodSync(write(folder, name, `#!/bin/sh\ncd ${folder}\necho "$@" > ${name}.args\n${script}\n`), 0o755);
const listen = (t, tuner, more) =>
  serve(t, { ...WWNO, receiver: { tuner, raiseSeconds: 1, clearSeconds: 1 }, ...more }, { env });
const hears = (station) => station.when(({ receiver }) => receiver.station.callSign === 'WWNO');
t.jobs = 3;

t.test('rtl_sdr is chosen by serial number, and comes back after an unplug', async (t) => {
  const iq = new FmChannel(1_140_000, 1, { amplitude: 0.5, noise: 0.01, offsetHz: 0 }).process(
    subcarrier(groups, { rateHz: 1_140_000 }),
  );
  program('rtl_sdr', '[ -e iq ] || { echo "No matching devices found." >&2; exit 1; }\nwhile cat iq; do sleep 1; done');
  const station = await listen(t, { type: 'rtl-sdr', serial: 'RDS1', gainDb: 20, ppm: -3, offsetTuning: false });
  t.match((await station.fault('no-tuner')).summary, 'No matching devices found.');
  write(folder, 'iq', iq);
  await hears(station);
  await station.cleared('no-tuner');
  t.equal(readFileSync(join(folder, 'rtl_sdr.args'), 'utf8'), '-d RDS1 -f 89900000 -s 1140000 -g 20 -p -3 -\n');
  rmSync(join(folder, 'iq'));
  await station.fault('no-tuner');
});

t.test('a multiplex on a sound card, and a pilot input that has no pilot', async (t) => {
  write(
    folder,
    'mpx',
    toSigned16(
      subcarrier(groups).reduce(
        (stereo, sample, i) => stereo.fill(sample, 2 * i, 2 * i + 2),
        new Float32Array(1_200_000),
      ),
    ),
  );
  program('arecord', 'while cat mpx; do sleep 1; done');
  const station = await listen(
    t,
    { type: 'sound-card', device: 'hw:1', fullScalePercent: 100 },
    { modulator: { pilotDevice: 'hw:0' } },
  );
  t.ok(await hears(station));
  t.match((await station.fault('pilot')).summary, 'running free');
});

t.test('a recording', async (t) => {
  const path = join(folder, 'air.wav');
  capstan(['render', '--config', write(folder, 'wwno.json', WWNO), '--seconds', '5', '--mpx', path]);
  t.ok(await hears(await listen(t, { type: 'file', path, fullScalePercent: 40 })));
});

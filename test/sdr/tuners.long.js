/** Stand-in programs at the edge: each prints a recording as the real one would print samples. */
import { chmodSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import t from 'tap';
import { systemClock } from '#server/core/time/clock.js';
import { bytesOf, toSigned16 } from '#server/dsp/pcm.js';
import { wavHeader } from '#server/dsp/wav.js';
import { AudioMonitor } from '#server/sdr/same/audio-monitor.js';
import { FmChannel } from '#server/sdr/simulated/fm-channel.js';
import { sameAudio, subcarrier } from '../../bench/signals.js';
import { capstan, needs, serve, write } from '../support/processes.js';
import { tempFolder, TestStation, WWNO } from '../support/station.js';

const folder = tempFolder();
const groups = new TestStation().run(3);
const env = { PATH: `${folder}:${process.env.PATH}` };
const program = (name, script) =>
  chmodSync(write(folder, name, `#!/bin/sh\ncd ${folder}\necho "$@" > ${name}.args\n${script}\n`), 0o755);
const listen = (t, tuner, more) =>
  serve(t, { ...WWNO, receiver: { tuner, raiseSeconds: 1, clearSeconds: 1 }, ...more }, { env });
const hears = (station) => station.when(({ receiver }) => receiver.station.callSign === 'WWNO');
const SYSTEM_PATH = process.env.PATH;
t.jobs = 3;

/** 16-bit IQ at `factor` times the signal's rate, and at a low gain: less than one step of an RTL-SDR's. */
function airspyIq(signal, rateHz, factor, deviationHz) {
  const bytes = new FmChannel(rateHz, factor, { amplitude: 0.5, noise: 0.01, offsetHz: 0 }, deviationHz).process(
    signal,
  );
  return Int16Array.from(bytes).map((byte) => byte - 128);
}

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

t.test('a multiplex on a sound card, and a pilot input that has no pilot', needs('arecord'), async (t) => {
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

t.test('a recording of IQ, in a WAV file or as gqrx names it', async (t) => {
  const iq = airspyIq(subcarrier(groups, { rateHz: 250_000 }), 250_000, 1);
  const header = wavHeader(250_000, iq.byteLength);
  header.writeUInt16LE(2, 22);
  for (const path of [
    write(folder, 'baseband.wav', Buffer.concat([header, bytesOf(iq)])),
    write(
      folder,
      'gqrx_20260501_120000_89900000_250000_fc.raw',
      Float32Array.from(iq, (value) => value / 32_768),
    ),
  ])
    t.ok(await hears(await listen(t, { type: 'file', path })));
});

t.test(
  'an Airspy of either model is found, hears the air or weather radio, and is missed when unplugged',
  async (t) => {
    const serial = '644064DC2F3A1B2C';
    const plug = (ratesHz, iq) =>
      write(folder, 'airspy.json', { serial, ratesHz, file: write(folder, 'airspy.iq', iq) });
    const lastArguments = () => readFileSync(join(folder, 'airspy_rx.args'), 'utf8').trim().split('\n').at(-1);
    const standIn = fileURLToPath(new URL('../support/airspy-rx.js', import.meta.url));
    chmodSync(write(folder, 'airspy_rx', `#!/bin/sh\ncd ${folder}\nexec ${process.execPath} ${standIn} "$@"\n`), 0o755);

    const station = await listen(t, { type: 'airspy', serial, gain: 4 });
    t.match((await station.fault('no-tuner')).summary, 'AIRSPY_ERROR_NOT_FOUND');
    plug([6e6, 3e6], airspyIq(subcarrier(groups, { rateHz: 250_000 }), 250_000, 12));
    await hears(station);
    await station.cleared('no-tuner');
    t.equal(lastArguments(), `-r - -f 89.900000 -a 3000000 -t 2 -g 4 -s 0x${serial}`);
    rmSync(join(folder, 'airspy.json'));
    await station.fault('no-tuner');
    await station.stop();

    const header = 'ZCZC-WXR-RWT-022071+0030-1211700-KLIX/NWS-';
    plug(
      [10e6, 2.5e6],
      airspyIq(sameAudio([header, header], { rateHz: 25_000, amplitude: 0.8 }).samples, 25_000, 100, 5000),
    );
    const path = process.env.PATH;
    process.env.PATH = env.PATH;
    t.teardown(() => (process.env.PATH = path));
    const heard = await new Promise((resolve) => {
      const inputs = [{ type: 'airspy', frequencyMhz: 162.55, gain: 10 }];
      const monitor = new AudioMonitor({ name: 'NWR', inputs, silenceSeconds: 30 }, systemClock, ({ events = [] }) => {
        for (const event of events) if (event.type === 'header') resolve(event.text);
      });
      t.teardown(() => monitor.close());
    });
    t.equal(heard, header);
    t.equal(lastArguments(), '-r - -f 162.550000 -a 2500000 -t 2 -g 10');
  },
);

t.test('the real airspy_rx takes the arguments, and its missing device is named', needs('airspy_rx'), async (t) => {
  // No Airspy has this serial number, so none that is plugged in is touched.
  const tuner = { type: 'airspy', serial: '0x00000000000000AB', gain: 21 };
  const station = await serve(t, { ...WWNO, receiver: { tuner, raiseSeconds: 1 } }, { env: { PATH: SYSTEM_PATH } });
  t.match((await station.fault('no-tuner')).summary, 'airspy_open_sn() failed');
});

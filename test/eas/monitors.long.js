import { once } from 'node:events';
import { chmodSync } from 'node:fs';
import { createServer } from 'node:net';
import { delimiter } from 'node:path';
import t from 'tap';
import { easSchema } from '#server/config/eas.js';
import { systemClock } from '#server/core/time/clock.js';
import { convertAudio } from '#server/links/audio-file.js';
import { AudioMonitor } from '#server/sdr/same/audio-monitor.js';
import { sameAudio } from '../../bench/signals.js';
import {
  concat,
  floats,
  HEARD,
  quiet,
  radioStream,
  RATE_HZ,
  secondsOf,
  thrice,
  tone,
  VOICE_HZ,
  wav,
} from '../support/eas.js';
import { startIcecast } from '../support/icecast.js';
import { eventually, freePort, needs, serve, write } from '../support/processes.js';
import { tempFolder, WWNO } from '../support/station.js';

t.jobs = 3;

function monitor(t, inputs) {
  const [settings] = easSchema.parse({ monitors: [{ name: 'Radio', inputs, silenceSeconds: 3 }] }).monitors;
  const seen = { lines: [] };
  const running = new AudioMonitor(settings, systemClock, (event) => {
    if (event.type === 'state') seen.state = event;
    for (const { type, text } of event.events ?? []) if (type !== 'burst') seen.lines.push(text ?? 'NNNN');
  });
  t.teardown(() => running.close());
  return seen;
}

async function firstBytes(response, length) {
  let bytes = Buffer.alloc(0);
  for await (const chunk of response.body) if ((bytes = Buffer.concat([bytes, chunk])).length >= length) break;
  return bytes;
}

t.test(
  'a dead or silent input gives way to the next, and is taken back, but not in the middle of a message',
  needs('ffmpeg'),
  async (t) => {
    const [first, second] = [await radioStream(t), await radioStream(t)];
    first.silent = true;
    const seen = monitor(t, [
      { type: 'stream', url: `http://127.0.0.1:${await freePort()}` },
      first.input,
      second.input,
    ]);
    await eventually(() => seen.state?.input === 2 && seen.state.levelDb > -50);
    t.match(seen.state, { working: true, problems: [/ffmpeg ended/, 'silent for over 3 s'] });

    second.play(concat(thrice(HEARD), tone(4, VOICE_HZ), thrice('NNNN')));
    await eventually(() => seen.lines.length > 0);
    first.silent = false;
    await eventually(() => seen.state.input === 1);
    t.strictSame(seen.lines, [HEARD, 'NNNN']);
  },
);

t.test(
  'a source that is silent is at fault, and an alert that breaks the silence is heard',
  needs('ffmpeg'),
  async (t) => {
    const radio = Object.assign(await radioStream(t), { silent: true });
    const seen = monitor(t, [radio.input]);
    await eventually(() => seen.state?.working === false);
    radio.play(thrice(HEARD));
    t.equal(await eventually(() => seen.lines[0]), HEARD);
  },
);

t.test(
  'weather radio and an FM station are decoded through rtl_tcp, and noise with no carrier is a fault',
  async (t) => {
    const rateHz = 1_140_000;
    const { samples } = sameAudio([HEARD, HEARD], { rateHz: rateHz / 10, amplitude: 1 });
    for (const [frequencyMhz, deviationHz] of [
      [162.55, 4000],
      [101.1, 50_000],
    ]) {
      const iq = Buffer.alloc(20 * samples.length);
      for (let i = 0, phase = 0; i < iq.length / 2; i++) {
        phase += 2 * Math.PI * (0.25 + (deviationHz * samples[Math.floor(i / 10)]) / rateHz);
        iq[2 * i] = 128 + 60 * Math.cos(phase);
        iq[2 * i + 1] = 128 + 60 * Math.sin(phase);
      }
      const hiss = Buffer.alloc(262_144).map(() => 118 + 20 * Math.random());
      const server = createServer((socket) => {
        socket.on('error', () => undefined).write(Buffer.concat([Buffer.from('RTL0'), Buffer.alloc(8), iq]));
        const timer = setInterval(() => socket.write(hiss), 250);
        socket.resume().on('close', () => clearInterval(timer));
      }).listen(0, '127.0.0.1');
      await once(server, 'listening');
      t.teardown(() => void server.close());
      const seen = monitor(t, [{ type: 'rtl-tcp', port: server.address().port, frequencyMhz }]);
      await eventually(() => seen.lines.length > 0 && seen.state?.working === false);
      t.strictSame([seen.lines, seen.state.problems], [[HEARD], ['no carrier for over 3 s']]);
    }
  },
);

t.test('a sound card is decoded through arecord', needs('arecord'), async (t) => {
  const folder = tempFolder();
  const audio = write(folder, 'card.raw', wav(concat(thrice(HEARD), quiet(1))).subarray(44));
  chmodSync(write(folder, 'arecord', '#!/bin/sh\ncat "$2"\nexec sleep 100\n'), 0o755);
  process.env.PATH = folder + delimiter + process.env.PATH;
  const seen = monitor(t, [{ type: 'sound-card', device: audio }]);
  t.equal(await eventually(() => seen.lines[0]), HEARD);
});

t.test(
  'a monitor can be listened to, in the dashboard and through Icecast',
  { skip: needs('icecast2').skip || needs('ffmpeg').skip },
  async (t) => {
    const [port, radio] = [await freePort(), await radioStream(t)];
    const icecast = startIcecast(t, port);
    const monitors = ['right', 'wrong'].map((name) => ({
      name,
      inputs: [radio.input],
      icecast: { address: '127.0.0.1', port, mount: `/${name}`, password: `${name}-password` },
    }));
    const station = await serve(t, { ...WWNO, receiver: { tuner: { type: 'none' } }, eas: { monitors } });
    const mount = () =>
      eventually(() =>
        fetch(`http://127.0.0.1:${port}/right`).then(
          (response) => response.ok && response,
          () => undefined,
        ),
      );

    const stream = await firstBytes(await mount(), 24_000);
    t.ok(secondsOf(floats(await convertAudio(stream, RATE_HZ, 10)), 300) >= 2);
    const live = await firstBytes(await station.request('GET /api/monitors/right/audio'), 4 * RATE_HZ);
    t.ok(secondsOf(floats(live.subarray(44)), 300) >= 2);
    await station.when(({ faults }) =>
      faults.some(({ summary }) => /wrong is not reaching Icecast: the user or password/.test(summary)),
    );

    await station.cleared('icecast:right');
    icecast.kill('SIGKILL');
    t.equal((await station.fault('icecast:right')).severity, 'warning');
    t.equal((await station.status()).monitors[0].light, 'green');
    startIcecast(t, port);
    await station.cleared('icecast:right');
  },
);

/** The RDS signal path: sensitivity, speed and spectral purity, beside redsea, MiniRDS and PiFmRds where they are on PATH. */
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { fillGaussian, seededRandom } from '#server/dsp/random.js';
import { toSigned16 } from '#server/dsp/pcm.js';
import { Spectrum } from '#server/dsp/spectrum.js';
import { encodeWav } from '#server/dsp/wav.js';
import { formatSpyLine, parseSpyLog } from '#server/protocol/rds/spy.js';
import { RdsDemodulator } from '#server/sdr/rds/demodulator.js';
import { AlertReceiver } from '#server/sdr/receivers/alert-receiver.js';
import { capstan, onPath, write } from '../test/support/processes.js';
import { tempFolder } from '../test/support/station.js';
import { CAPSTAN, cpuSeconds } from './peers.js';
import { plot } from './plot.js';
import { randomGroups, score, subcarrier, withNoise } from './signals.js';

const TEN_MINUTES = 6851;
const TARGETS = { 3: [96, 0.1], 20: [99.5, 0] };

function sensitivity(row, folder, draw) {
  const sent = randomGroups(2000);
  const signal = subcarrier(sent, { levelDb: -28 });
  const decoders = {
    Capstan: (file) => capstan(['decode', 'rds', file, '--output', 'hex']).stdout,
    ...(onPath('redsea') && { redsea: (file) => spawnSync('redsea', ['-f', file, '-x'], { encoding: 'utf8' }).stdout }),
  };
  const curves = Object.fromEntries(Object.keys(decoders).map((name) => [name, []]));
  for (const ebN0Db of draw ? [0, 1, 2, 3, 4, 5, 6, 7, 8, 20] : [3, 20]) {
    const file = write(folder, 'noisy.wav', encodeWav(toSigned16(withNoise(signal, { ebN0Db })), 192_000));
    for (const [name, decode] of Object.entries(decoders)) {
      const { right, wrong } = score(sent, parseSpyLog(decode(file)));
      const [least, most] = (name === 'Capstan' && TARGETS[ebN0Db]) || [];
      if (ebN0Db < 20) curves[name].push({ ebN0Db, right, wrong });
      if (!TARGETS[ebN0Db]) continue;
      row(`${name}: whole groups right at Eb/N0 ${ebN0Db} dB`, right, '%', { least });
      row('  and wrong', wrong, '%', { most });
    }
  }
  const lines = Object.entries(curves).flatMap(([name, points], colour) =>
    ['right', 'wrong'].map((what) => ({
      name: `${name}, ${what}`,
      colour,
      dashed: what === 'wrong',
      points: points.map((point) => [point.ebN0Db, point[what]]),
    })),
  );
  if (draw)
    plot('rds-sensitivity', {
      title: 'Whole RDS groups in white noise',
      xLabel: 'Eb/N0 (dB)',
      yLabel: '% of groups sent',
      x: [0, 1, 2, 3, 4, 5, 6, 7, 8],
      y: [0, 20, 40, 60, 80, 100],
      lines,
    });
}

function speed(row, folder) {
  const log = write(folder, 'ten-minutes.spy', randomGroups(TEN_MINUTES, 3, 0xa920).map(formatSpyLine).join('\n'));
  const wav = join(folder, 'ten-minutes.wav');
  const seconds = {
    modulate: cpuSeconds([...CAPSTAN, 'modulate', log, '--out', wav]),
    'decode rds': cpuSeconds([...CAPSTAN, 'decode', 'rds', wav, '--output', 'hex']),
    'decode rds, to JSON': cpuSeconds([...CAPSTAN, 'decode', 'rds', wav]),
    // It writes 20 s at a time.
    ...(onPath('rds_wav') && {
      PiFmRds: cpuSeconds([join(folder, 'peer.wav')], {
        script: 'for _ in {1..30}; do rds_wav NONE "$1" TEST; done >/dev/null',
      }),
    }),
    // It plays to libao, which is told to write raw samples to a pipe that closes after ten minutes' worth.
    ...(onPath('minirds') && { MiniRDS: miniRdsSeconds(folder) }),
  };
  const unit = onPath('redsea') && cpuSeconds(['redsea', '-f', wav, '-x']);
  if (unit) row('redsea: processor time for ten minutes at 192 kHz', unit, 's');
  for (const [name, value] of Object.entries(seconds)) {
    row(`${name}: processor time for ten minutes`, value, 's');
    if (unit)
      row('  where redsea is 1', value / unit, '', {
        most: { modulate: 0.1, 'decode rds': 0.5, 'decode rds, to JSON': 0.5 }[name],
      });
  }
}

function miniRdsSeconds(folder) {
  write(folder, '.libao', 'default_driver=alsa\nquiet\n');
  write(folder, '.asoundrc', 'pcm.!default { type file; slave.pcm null; file "/dev/stdout"; format raw }\n');
  return cpuSeconds([folder], { script: `HOME="$1" minirds | head -c ${600 * 192_000 * 4} >/dev/null`, runs: 1 });
}

function purity(row, draw) {
  const signal = subcarrier(randomGroups(300), { levelDb: -6 });
  const spectrum = new Spectrum(4096);
  for (let at = 0; at + 4096 < signal.length; at += 4096) spectrum.add(signal.subarray(at));
  const levels = spectrum.take();
  const points = levels.map((level, i) => [(i * 192) / 4096, level - Math.max(...levels)]);
  row(
    'Strongest output beyond 57 ± 3 kHz, against the strongest within',
    Math.max(...points.filter(([khz]) => Math.abs(khz - 57) > 3).map(([, level]) => level)),
    'dB',
    { most: -80 },
  );
  const lines = [{ name: 'capstan modulate', points: points.filter(([khz]) => Math.abs(khz - 57) <= 9) }];
  if (draw)
    plot('subcarrier', {
      title: 'The modulator’s output, 16 bits at 192 kHz',
      xLabel: 'kHz',
      yLabel: 'dB',
      x: [48, 51, 54, 57, 60, 63, 66],
      y: [-120, -100, -80, -60, -40, -20, 0],
      lines,
    });
}

function noise(row) {
  const demodulator = new RdsDemodulator(192_000);
  const [random, second] = [seededRandom(5), new Float32Array(192_000)];
  let [whole, alerts] = [0, 0];
  const receiver = new AlertReceiver(() => alerts++);
  for (let i = 0; i < 3600; i++) {
    for (const { group, atMs, symbols } of demodulator.push(fillGaussian(second, random))) {
      whole += Number(!group.includes(null));
      receiver.push(group, atMs, symbols);
    }
  }
  row('Whole groups in an hour of pure noise', whole, '', { most: 0 });
  row('  and alerts', alerts, '', { most: 0 });
}

export function run({ row, draw }) {
  const folder = tempFolder();
  sensitivity(row, folder, draw);
  speed(row, folder);
  purity(row, draw);
  noise(row);
}

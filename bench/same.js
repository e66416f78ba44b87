/** The SAME decoder: sensitivity, speed, delay and false alarms, beside multimon-ng where it is on PATH. */
import { execFileSync, spawnSync } from 'node:child_process';
import { appendFileSync } from 'node:fs';
import { bytesOf, mono16, PcmDecoder, toSigned16 } from '#server/dsp/pcm.js';
import { fillGaussian, seededRandom } from '#server/dsp/random.js';
import { SameDecoder } from '#server/sdr/same/decoder.js';
import { capstan, onPath, write } from '../test/support/processes.js';
import { tempFolder } from '../test/support/station.js';
import { CAPSTAN, cpuSeconds } from './peers.js';
import { plot } from './plot.js';
import { randomHeader, sameAudio, withNoise } from './signals.js';

const RATE_HZ = 22_050;
const HEADERS = 200;
const MULTIMON = ['multimon-ng', '-q', '-a', 'EAS', '-t', 'raw'];
const activation = (header) => sameAudio([header, header, header, 'NNNN', 'NNNN', 'NNNN']);
const raw = (samples) => bytesOf(toSigned16(samples));

function sensitivity(row, folder, draw) {
  const decoders = {
    Capstan: (file) => capstan(['decode', 'same', file, '--rate', String(RATE_HZ)]).stdout,
    ...(onPath(MULTIMON[0]) && {
      'multimon-ng': (file) => spawnSync(MULTIMON[0], [...MULTIMON.slice(1), file], { encoding: 'utf8' }).stdout,
    }),
  };
  const lines = Object.keys(decoders).map((name, colour) => ({ name, colour, points: [] }));
  const levels = [6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16];
  for (const ebN0Db of draw ? levels : [10]) {
    const random = seededRandom(ebN0Db);
    const sent = Array.from({ length: HEADERS }, () => randomHeader(random));
    const noisy = sent
      .map(activation)
      .map(({ samples, noise }, seed) => raw(withNoise(samples, { ebN0Db, ...noise, seed })));
    const file = write(folder, 'noisy.raw', Buffer.concat(noisy));
    for (const { name, points } of lines) {
      const heard = [...new Set(decoders[name](file).match(/ZCZC.*/g))];
      const right = (100 * heard.filter((header) => sent.includes(header)).length) / HEADERS;
      points.push([ebN0Db, right]);
      if (ebN0Db === 10)
        row(`${name}: headers right at Eb/N0 10 dB`, right, '%', name === 'Capstan' ? { least: 90 } : {});
      const wrong = heard.filter((header) => !sent.includes(header)).length;
      if (ebN0Db === 10 || (wrong > 0 && name === 'Capstan'))
        row(`  wrong headers at ${ebN0Db} dB`, wrong, '', name === 'Capstan' ? { most: 0 } : {});
    }
  }
  if (draw)
    plot('same-sensitivity', {
      title: 'SAME headers right, from three bursts in white noise',
      xLabel: 'Eb/N0 of each burst (dB)',
      yLabel: '% of headers',
      x: levels,
      y: [0, 20, 40, 60, 80, 100],
      lines,
    });
}

/** Audio is fed 20 ms at a time. On a clean signal the header is out after the second burst. */
function delay(row) {
  const random = seededRandom(1);
  const delays = Array.from({ length: 100 }, (_, seed) => {
    const { samples, noise, ends } = activation(randomHeader(random));
    const [audio, decoder] = [withNoise(samples, { ebN0Db: 10, ...noise, seed }), new SameDecoder(RATE_HZ)];
    for (let at = 0; at < audio.length; at += 441) {
      if (decoder.push(audio.subarray(at, at + 441)).some(({ type }) => type === 'header'))
        return 1000 * ((at + 441) / RATE_HZ - ends[2]);
    }
    return -Infinity;
  });
  row('From the third burst’s end to the report, worst of 100 at 10 dB', Math.max(...delays), 'ms', { most: 200 });
}

/** A minute at a time, each new: speech in a random voice, or tones, or random data on SAME's own tones, all in noise. */
function* programme(random) {
  const syllables =
    'the storm warn ing count y north ern wind mile hour sev ere rain flood riv er un til eve ning take cov'.split(' ');
  const pick = (list) => list[Math.floor(random() * list.length)];
  for (let minute = 0; ; minute++) {
    const noise = 10 ** (-3 + 2.3 * random());
    const audio = fillGaussian(new Float32Array(60 * RATE_HZ), random).map((sample) => noise * sample);
    if (minute % 2 === 0) {
      const voice = [
        '-v',
        pick(['en-us', 'en-us+f3', 'es', 'en-gb']),
        '-p',
        String(Math.floor(99 * random())),
        '--stdout',
      ];
      const wav = execFileSync('espeak-ng', voice, {
        input: Array.from({ length: 190 }, () => pick(syllables)).join(' '),
        maxBuffer: 1e8,
      });
      new PcmDecoder(mono16(RATE_HZ))
        .decode(wav.subarray(44))
        .subarray(0, audio.length)
        .forEach((sample, i) => (audio[i] += sample / 2));
    } else if (minute % 6 !== 5) {
      const length = minute % 6 === 1 ? 42.336 : 300 + 5000 * random();
      for (let i = 0, phase = 0, hz = 0, next = 0; i < audio.length; i++) {
        if (i >= next)
          [hz, next] = [
            minute % 6 === 1 ? pick([1562.5, 2083.3]) : pick([853, 960, 1050, 1562.5, 2083.3, 3000 * random()]),
            next + length,
          ];
        audio[i] += 0.2 * Math.sin((phase += (2 * Math.PI * hz) / RATE_HZ));
      }
    }
    yield audio;
  }
}

function speedAndFalseAlarms(row, folder) {
  const random = seededRandom(9);
  const [minutes, decoder, hour] = [programme(random), new SameDecoder(RATE_HZ), write(folder, 'hour.raw', '')];
  const events = [];
  for (let minute = 0; minute < 600; minute++) {
    const audio = minutes.next().value;
    events.push(...decoder.push(audio));
    if (minute % 10 === 0) audio.set(activation(randomHeader(random)).samples);
    if (minute < 60) appendFileSync(hour, raw(audio));
  }
  row(
    'False headers in ten hours of speech, tones and noise',
    events.filter(({ type }) => type === 'header').length,
    '',
    { most: 0 },
  );
  row('False end markers', events.filter(({ type }) => type === 'end').length, '');
  const peer = onPath(MULTIMON[0]) && cpuSeconds([...MULTIMON, hour]);
  if (peer) row('multimon-ng: processor time for an hour at 22,050 Hz', peer, 's');
  row(
    'decode same: the same',
    cpuSeconds([...CAPSTAN, 'decode', 'same', hour, '--rate', String(RATE_HZ)]),
    's',
    peer ? { most: Number(peer.toFixed(3)) } : {},
  );
}

export function run({ row, draw }) {
  const folder = tempFolder();
  sensitivity(row, folder, draw);
  delay(row);
  speedAndFalseAlarms(row, folder);
}

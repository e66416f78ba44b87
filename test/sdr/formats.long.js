/** Recordings as SDR programs and audio loggers save them. ffmpeg writes the WAV, Ogg and FLAC files. */
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { bytesOf, toSigned16 } from '#server/dsp/pcm.js';
import { parseSpyLog } from '#server/protocol/rds/spy.js';
import { readRdsRecording } from '#server/sdr/files/recordings.js';
import { decodeUpload } from '#server/sdr/files/upload-decoder.js';
import { sameAudio, score, subcarrier } from '../../bench/signals.js';
import { receive, station } from '../support/echoes.js';
import { capstan, giveWay, needs, write } from '../support/processes.js';
import { tempFolder } from '../support/station.js';

giveWay();
const folder = tempFolder();
const source = station({ groups: 24 });
const iq = receive(source, [], { rateHz: 384_000 });

/** Float samples, through ffmpeg, to a file whose name gives its kind. */
function convert(name, samples, { rateHz, channels = 2 }, ...flags) {
  const input = ['-f', 'f32le', '-ar', `${rateHz}`, '-ac', `${channels}`, '-i', '-'];
  execFileSync('ffmpeg', ['-v', 'error', '-y', ...input, ...flags, join(folder, name)], { input: bytesOf(samples) });
  return readFileSync(join(folder, name));
}

/** In pieces that end in the middle of samples. */
async function right(bytes, options = {}, sent = source.sent) {
  const pieces = Array.from({ length: Math.ceil(bytes.length / 100_003) }, (_, i) =>
    bytes.subarray(i * 100_003, (i + 1) * 100_003),
  );
  const groups = [];
  for await (const some of readRdsRecording(pieces, options)) groups.push(...some.map(({ group }) => group));
  return score(sent, groups).right;
}

const interleave = (left, right) =>
  Float32Array.from({ length: 2 * left.length }, (_, i) => (i & 1 ? right : left)[i >> 1] ?? 0);

t.test('raw IQ is known by its name, at any level', async (t) => {
  const rateHz = 384_000;
  const scaled = (gain) => iq.map((sample) => gain * sample);
  t.equal(await right(bytesOf(toSigned16(iq)), { fileName: 'air.cs16', rateHz }), 100);
  t.equal(await right(bytesOf(toSigned16(scaled(0.002))), { input: 'cs16', rateHz }), 100);
  t.equal(await right(bytesOf(scaled(32_768)), { fileName: 'AIR.CFILE', rateHz }), 100);
  t.equal(await right(bytesOf(iq), { fileName: 'gqrx_20260501_120000_89900000_384000_fc.raw' }), 100);
  const faint = bytesOf(scaled(1e-5).fill(NaN, 5000, 5002));
  t.match(await decodeUpload(faint, { fileName: 'air.cf32', rateHz }), { groups: 24, measurement: { carrier: true } });
});

t.test('a station off the center of a wide recording, from the command line', async (t) => {
  const short = station({ groups: 6 });
  const wide = receive(short, [], { rateHz: 10e6, direct: { hz: -3.2e6 } });
  const file = write(folder, 'wide.bin', toSigned16(wide));
  const decode = (...flags) => capstan(['decode', 'rds', file, '--input', 'cs16', '--output', 'hex', ...flags]);
  t.equal(score(short.sent, parseSpyLog(decode('--rate', '10e6', '--offset', '-3200000').stdout)).right, 100);
  t.match(decode('--offset', '600000').stderr, 'outside the recording');
  t.match(decode('--rate', '20e6').stderr, 'cannot be used');
});

t.test('IQ in a WAV file, at each depth', needs('ffmpeg'), async (t) => {
  for (const flags of ['pcm_u8', 'pcm_s16le', 'pcm_s24le', 'pcm_f32le', 'pcm_s16le -rf64 always'])
    t.equal(await right(convert('iq.wav', iq, { rateHz: 384_000 }, '-c:a', ...flags.split(' '))), 100, flags);

  const plain = convert('iq.wav', iq, { rateHz: 384_000 }, '-bitexact');
  const data = plain.indexOf('data');
  const auxi = Buffer.concat([Buffer.from('auxi\xa4\0\0\0', 'latin1'), Buffer.alloc(164)]);
  t.equal(await right(Buffer.concat([plain.subarray(0, data), auxi, plain.subarray(data)])), 100, 'with an auxi chunk');
  const late = new Float32Array(iq.length + 2 * 3 * 384_000);
  late.set(iq, late.length - iq.length);
  t.ok((await right(convert('late.wav', late, { rateHz: 384_000 }))) > 95, 'after silence');
  t.equal(await right(convert('iq.flac', iq, { rateHz: 384_000 })), 100, 'or in FLAC');
});

t.test('a multiplex in two channels is still read from the left', needs('ffmpeg'), async (t) => {
  const left = subcarrier(source.sent);
  for (const [name, other] of Object.entries({
    same: left,
    silent: [],
    inverted: left.map((sample) => -sample),
    pilot: left.map((_, i) => 0.03 * Math.sin((2 * Math.PI * 19 * i) / 192)),
    'another station': subcarrier(station({ groups: 24, seed: 2 }).sent),
  }))
    t.equal(await right(convert('mpx.wav', interleave(left, other), { rateHz: 192_000 })), 100, name);
  const flac = convert('mpx.flac', left, { rateHz: 192_000, channels: 1 });
  t.match(await decodeUpload(flac, {}), { kind: 'rds', groups: 24 });
});

t.test('SAME in Ogg and FLAC, on either channel', needs('ffmpeg'), async (t) => {
  const header = 'ZCZC-WXR-TOR-022071+0030-1211700-KLIX/NWS-';
  const { samples } = sameAudio([header, header, header, 'NNNN', 'NNNN', 'NNNN'], { rateHz: 48_000, amplitude: 0.3 });
  const inverted = interleave(
    samples,
    samples.map((sample) => -sample),
  );
  for (const [name, audio, channels, ...flags] of [
    ['vorbis.ogg', samples, 1],
    ['voice.opus', interleave(new Float32Array(samples.length), samples), 2],
    ['flac.oga', samples, 1, '-c:a', 'flac'],
    ['miswired.flac', inverted, 2],
    ['logger.mp3', samples, 1],
  ]) {
    const bytes = convert(name, audio, { rateHz: 48_000, channels }, ...flags);
    t.same(await decodeUpload(bytes, {}), { kind: 'same', lines: [header, 'NNNN'] }, name);
  }
  const flac = readFileSync(join(folder, 'miswired.flac'));
  const tag = Buffer.concat([Buffer.from('ID3\x03\0\0\0\0\x01\0', 'latin1'), Buffer.alloc(128)]);
  const decode = (bytes) => capstan(['decode', 'same', write(folder, 'file', bytes)]);
  t.equal(decode(Buffer.concat([tag, flac])).stdout, `${header}\nNNNN\n`);
  t.match(decode(flac.subarray(0, 30)), { status: 1, stderr: 'the FLAC file is damaged' });
  const { PATH } = process.env;
  process.env.PATH = folder;
  await t.rejects(decodeUpload(flac, {}), /ffmpeg, which reads FLAC, is not installed/);
  process.env.PATH = PATH;
  t.match(capstan(['decode', 'rds', join(folder, 'vorbis.ogg')]).stderr, 'cannot hold the 57 kHz subcarrier');
});

/** Recordings in each form that users bring, as groups or SAME events. The command line and uploads share this. */
import type { Measurement, SameEvent } from '../../contracts/heard.js';
import { IQ_ENCODINGS } from '../../dsp/iq.js';
import { mono16, PcmDecoder, type PcmFormat } from '../../dsp/pcm.js';
import { isWav, readWavHeader } from '../../dsp/wav.js';
import {
  type CompressedFormat,
  compressedFormat,
  expandAudio,
  flacRateHz,
  signatureBytes,
} from '../../links/audio-file.js';
import { InputError } from '../../protocol/input-error.js';
import { GROUP_MS } from '../../protocol/rds/group.js';
import { parseSpyLog } from '../../protocol/rds/spy.js';
import { AUDIO_RATE_HZ } from '../../protocol/same/burst.js';
import { decodeText } from '../../protocol/text-encoding.js';
import type { TimedGroup } from '../rds/demodulator.js';
import { SameDecoder } from '../same/decoder.js';
import type { SignalFormat } from '../signal-path.js';
import { iqOfName, LikeliestPath, readingsOfWav } from './iq-files.js';

export const RDS_INPUTS = ['wav', 's16', 'cu8', 'cs16', 'cf32', 'hex'] as const;
export type RdsInput = (typeof RDS_INPUTS)[number];

const DEFAULT_RATES_HZ = { s16: 192_000, iq: 1_140_000 };
const MAX_HEADER_BYTES = 1e6;
const MAX_WHOLE_FILE_BYTES = 50e6;

/** The first bytes of a file, and then all of it. */
function peek(chunks: Iterable<Buffer>, enough: (head: Buffer) => boolean): { head: Buffer; all: Iterable<Buffer> } {
  const rest = chunks[Symbol.iterator]();
  let head = Buffer.alloc(0);
  while (!enough(head) && head.length < MAX_HEADER_BYTES) {
    const next = rest.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  if (head.length === 0) throw new InputError('the file is empty');
  function* all() {
    yield head;
    for (let next = rest.next(); !next.done; next = rest.next()) yield next.value;
  }
  return { head, all: all() };
}

function whole(chunks: Iterable<Buffer>): Buffer {
  let length = 0;
  return Buffer.concat(
    Array.from(chunks, (chunk) => {
      if ((length += chunk.length) > MAX_WHOLE_FILE_BYTES)
        throw new InputError(`the file is too large: over ${MAX_WHOLE_FILE_BYTES / 1e6} MB`);
      return Buffer.from(chunk);
    }),
  );
}

interface Audio {
  format: PcmFormat;
  samples: Iterable<Buffer> | AsyncIterable<Buffer>;
}

function openCompressed(chunks: Iterable<Buffer>, compression: CompressedFormat, rateHz: number): Audio {
  return { format: { ...mono16(rateHz), channels: 2 }, samples: expandAudio(chunks, compression, rateHz) };
}

function openWav(chunks: Iterable<Buffer>): Audio {
  const { head, all } = peek(chunks, (bytes) => readWavHeader(bytes) !== undefined);
  const header = readWavHeader(head);
  if (!header) throw new InputError('the WAV file is cut short before its samples');
  function* samples(from: number, to: number) {
    for (const chunk of all) {
      if (to <= 0) return;
      yield chunk.subarray(Math.max(0, from), Math.min(chunk.length, to));
      from -= chunk.length;
      to -= chunk.length;
    }
  }
  return { format: header.format, samples: samples(header.dataOffset, header.dataOffset + header.dataBytes) };
}

export interface RdsRecordingOptions {
  input?: RdsInput;
  rateHz?: number;
  /** Where the station lies, from the center of IQ. */
  offsetHz?: number;
  /** It tells the raw formats apart, and may give the rate. */
  fileName?: string;
  onMeasurement?: (measurement: Measurement) => void;
}

/** Gives groups in batches, as the file is read. */
export async function* readRdsRecording(
  chunks: Iterable<Buffer>,
  options: RdsRecordingOptions,
): AsyncGenerator<TimedGroup[]> {
  const { head, all } = peek(chunks, (bytes) => bytes.length >= (options.input ? 1 : signatureBytes(bytes)));
  const input = options.input ?? guessRdsInput(head, options);
  if (input === 'hex') {
    yield parseSpyLog(decodeText(whole(all))).map((group, i) => ({ group, atMs: (i + 1) * GROUP_MS }));
    return;
  }

  const { formats, samples } = openSignal(input, head, all, options);
  if (options.offsetHz && formats[0]!.type !== 'iq')
    throw new InputError('an offset is for IQ, and this is a multiplex');
  const path = new LikeliestPath(formats, options.onMeasurement);
  for await (const chunk of samples) yield path.push(chunk);
  yield path.flush();
}

/** The samples, and each way in which they may be meant. */
function openSignal(
  input: Exclude<RdsInput, 'hex'> | 'flac',
  head: Buffer,
  all: Iterable<Buffer>,
  { rateHz, offsetHz, fileName = '' }: RdsRecordingOptions,
): { formats: SignalFormat[]; samples: Audio['samples'] } {
  if (input === 'wav' || input === 'flac') {
    const { format, samples } = input === 'wav' ? openWav(all) : openCompressed(all, input, flacRateHz(head));
    return { formats: readingsOfWav(format, offsetHz), samples };
  }
  if (input === 's16')
    return { formats: [{ type: 'multiplex', ...mono16(rateHz ?? DEFAULT_RATES_HZ.s16) }], samples: all };
  rateHz ??= iqOfName(fileName)?.rateHz ?? DEFAULT_RATES_HZ.iq;
  return { formats: [{ type: 'iq', rateHz, offsetHz: offsetHz ?? 0, encoding: IQ_ENCODINGS[input] }], samples: all };
}

function guessRdsInput(head: Buffer, { fileName = '', rateHz }: RdsRecordingOptions): RdsInput | 'flac' {
  if (compressedFormat(head) === 'flac') return 'flac';
  if (isWav(head) || /\.wav$/i.test(fileName)) return 'wav';
  const iq = iqOfName(fileName);
  if (iq) return iq.input;
  if (
    /\.(spy|hex|txt)$/i.test(fileName) ||
    /^([0-9a-f-]{4}\s+){3}[0-9a-f-]{4}/im.test(head.toString('latin1', 0, 4096).replaceAll('\0', ''))
  )
    return 'hex';
  if (compressedFormat(head) === 'ogg')
    throw new InputError('it is Ogg audio, which cannot hold the 57 kHz subcarrier');
  if (/\.(s16|raw|pcm)$/i.test(fileName) || rateHz) return 's16';
  throw new InputError(
    'it is neither a WAV file nor a log of groups. For raw samples, name the format (s16, cu8, cs16 or cf32) and the rate.',
  );
}

/** `rateHz` is for a raw file. Gives events in batches, as the file is read. */
export async function* readSameRecording(
  chunks: Iterable<Buffer>,
  rateHz: number | undefined,
): AsyncGenerator<SameEvent[]> {
  const { head, all } = peek(chunks, (bytes) => bytes.length >= signatureBytes(bytes));
  const compressed = compressedFormat(head);
  let audio: Audio;
  if (isWav(head)) audio = openWav(all);
  // Raw samples can begin as an MP3 frame does.
  else if (compressed && !(rateHz && compressed === 'mp3')) audio = openCompressed(all, compressed, AUDIO_RATE_HZ);
  else if (rateHz) audio = { format: mono16(rateHz), samples: all };
  else throw new InputError('it is neither a WAV nor an MP3, Ogg or FLAC file. For raw 16-bit samples, give the rate.');

  // Each channel is decoded, since a logger may have the codes on either. What two have in common counts once.
  const channels = Array.from({ length: Math.min(2, audio.format.channels) }, (_, channel) => ({
    pcm: new PcmDecoder(audio.format, channel),
    decoder: new SameDecoder(audio.format.rateHz),
  }));
  let told: SameEvent[] = [];
  const isNew = (event: SameEvent) => {
    const twin = told.some(
      (other) =>
        JSON.stringify({ ...other, seconds: 0 }) === JSON.stringify({ ...event, seconds: 0 }) &&
        Math.abs(other.seconds - event.seconds) < 3,
    );
    told = [...told.slice(-8), event];
    return !twin;
  };
  const news = (events: SameEvent[]) =>
    events
      .filter((event) => event.type !== 'burst')
      .sort((a, b) => a.seconds - b.seconds)
      .filter(isNew);
  for await (const chunk of audio.samples)
    yield news(channels.flatMap(({ pcm, decoder }) => decoder.push(pcm.decode(chunk))));
  yield news(channels.flatMap(({ decoder }) => decoder.flush()));
}

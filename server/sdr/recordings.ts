/** Recordings in each form that users bring, as groups or SAME events. The command line and uploads share this. */
import { convertAudio, isMp3 } from '../core/audio-file.js';
import type { Measurement, SameEvent } from '../core/heard.js';
import { mono16, PcmDecoder, type PcmFormat } from '../dsp/pcm.js';
import { isWav, readWavHeader } from '../dsp/wav.js';
import { InputError } from '../protocol/input-error.js';
import { GROUP_MS } from '../protocol/rds/group.js';
import { parseSpyLog } from '../protocol/rds/spy.js';
import { AUDIO_RATE_HZ } from '../protocol/same/burst.js';
import { decodeText } from '../protocol/text-encoding.js';
import type { TimedGroup } from './rds/demodulator.js';
import { SameDecoder } from './same/decoder.js';
import { SignalPath } from './signal-path.js';

export const RDS_INPUTS = ['wav', 's16', 'cu8', 'hex'] as const;
export type RdsInput = (typeof RDS_INPUTS)[number];

const DEFAULT_RATES_HZ = { s16: 192_000, cu8: 1_140_000 };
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

function openWav(chunks: Iterable<Buffer>): { format: PcmFormat; samples: Iterable<Buffer> } {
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
  /** Its ending tells the two raw formats apart. */
  fileName?: string;
  onMeasurement?: (measurement: Measurement) => void;
}

/** Gives groups in batches, as the file is read. */
export function* readRdsRecording(chunks: Iterable<Buffer>, options: RdsRecordingOptions): Generator<TimedGroup[]> {
  const { head, all } = peek(chunks, (bytes) => bytes.length >= (options.input ? 1 : 12));
  const input = options.input ?? guessRdsInput(head, options);
  if (input === 'hex') {
    yield parseSpyLog(decodeText(whole(all))).map((group, i) => ({ group, atMs: (i + 1) * GROUP_MS }));
    return;
  }

  const rateHz = options.rateHz ?? DEFAULT_RATES_HZ[input === 'cu8' ? 'cu8' : 's16'];
  const { format, samples } = input === 'wav' ? openWav(all) : { format: mono16(rateHz), samples: all };
  const path = new SignalPath(
    input === 'cu8' ? { type: 'iq', rateHz, offsetHz: 0 } : { type: 'multiplex', ...format },
    { measurement: options.onMeasurement },
  );
  for (const chunk of samples) yield path.push(chunk);
  yield path.flush();
}

function guessRdsInput(head: Buffer, { fileName = '', rateHz }: RdsRecordingOptions): RdsInput {
  if (isWav(head) || /\.wav$/i.test(fileName)) return 'wav';
  if (/\.(cu8|iq|u8)$/i.test(fileName)) return 'cu8';
  if (
    /\.(spy|hex|txt)$/i.test(fileName) ||
    /^([0-9a-f-]{4}\s+){3}[0-9a-f-]{4}/im.test(head.toString('latin1', 0, 4096).replaceAll('\0', ''))
  )
    return 'hex';
  if (/\.(s16|raw|pcm)$/i.test(fileName) || rateHz) return 's16';
  throw new InputError(
    'it is neither a WAV file nor a log of groups. For raw samples, name the format (s16 or cu8) and the rate.',
  );
}

/** `rateHz` is for a raw file. Gives events in batches, as the file is read. */
export async function* readSameRecording(
  chunks: Iterable<Buffer>,
  rateHz: number | undefined,
): AsyncGenerator<SameEvent[]> {
  const { head, all } = peek(chunks, (bytes) => bytes.length >= 12);
  let audio: { format: PcmFormat; samples: Iterable<Buffer> };
  if (isWav(head)) audio = openWav(all);
  else if (rateHz) audio = { format: mono16(rateHz), samples: all };
  else if (isMp3(head))
    audio = { format: mono16(AUDIO_RATE_HZ), samples: [await convertAudio(whole(all), AUDIO_RATE_HZ, 3600)] };
  else throw new InputError('it is neither a WAV nor an MP3 file. For raw 16-bit samples, give the rate.');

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
  for (const chunk of audio.samples)
    yield news(channels.flatMap(({ pcm, decoder }) => decoder.push(pcm.decode(chunk))));
  yield news(channels.flatMap(({ decoder }) => decoder.flush()));
}

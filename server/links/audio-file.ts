import { Readable } from 'node:stream';
import { InputError, messageOf } from '../protocol/input-error.js';
import { runProgram, startProgram } from './program.js';

/**
 * A WAV or MP3 file as mono 16-bit samples at `rateHz`, through ffmpeg. The format is named and only the pipe is allowed,
 * because a file from outside could otherwise be a playlist that makes ffmpeg open other files or addresses.
 */
export async function convertAudio(bytes: Uint8Array, rateHz: number, maxSeconds: number): Promise<Buffer> {
  const format = Buffer.from(bytes.subarray(0, 4)).toString('latin1') === 'RIFF' ? 'wav' : 'mp3';
  const input = ['-protocol_whitelist', 'pipe', '-f', format, '-i', 'pipe:0'];
  const output = ['-t', String(maxSeconds), '-f', 's16le', '-ac', '1', '-ar', String(rateHz), 'pipe:1'];
  try {
    return await runProgram(['ffmpeg', '-loglevel', 'error', ...input, ...output], { input: bytes, timeoutMs: 60_000 });
  } catch (error) {
    throw new InputError(
      messageOf(error).includes('not installed')
        ? 'ffmpeg, which reads MP3, is not installed'
        : 'it is not a WAV or MP3 file that can be read',
    );
  }
}

function isMp3(bytes: Uint8Array): boolean {
  return (
    Buffer.from(bytes.subarray(0, 3)).toString('latin1') === 'ID3' || (bytes[0] === 0xff && (bytes[1]! & 0xe6) === 0xe2)
  );
}

const NAMES = { mp3: 'MP3', ogg: 'Ogg', flac: 'FLAC' };
/** Twenty bits of the STREAMINFO block, which comes first. */
const FLAC_RATE = { at: 18, bytes: 3 };

export type CompressedFormat = keyof typeof NAMES;

/** A tagger may have put an ID3 tag before any format. */
function tagBytes(head: Buffer): number {
  const tagged = head.length >= 10 && head.toString('latin1', 0, 3) === 'ID3';
  return tagged ? 10 + head.subarray(6, 10).reduce((size, byte) => size * 128 + byte, 0) : 0;
}

/** How many of a file's first bytes are enough for `compressedFormat` and `flacRateHz`. */
export function signatureBytes(head: Buffer): number {
  return tagBytes(head) + FLAC_RATE.at + FLAC_RATE.bytes;
}

export function compressedFormat(head: Buffer): CompressedFormat | undefined {
  const signature = head.toString('latin1', tagBytes(head), tagBytes(head) + 4);
  return signature === 'OggS' ? 'ogg' : signature === 'fLaC' ? 'flac' : isMp3(head) ? 'mp3' : undefined;
}

export function flacRateHz(head: Buffer): number {
  if (head.length < signatureBytes(head)) throw new InputError('the FLAC file is cut short before its samples');
  return head.readUIntBE(tagBytes(head) + FLAC_RATE.at, FLAC_RATE.bytes) >> 4;
}

/**
 * A file of any length as 16-bit samples in two channels, as ffmpeg gives them. It is confined as in `convertAudio`.
 * Each of `chunks` need only last until the next.
 */
export async function* expandAudio(
  chunks: Iterable<Buffer>,
  format: CompressedFormat,
  rateHz: number,
): AsyncGenerator<Buffer> {
  const input = ['-protocol_whitelist', 'pipe', '-f', format, '-i', 'pipe:0'];
  const output = ['-vn', '-f', 's16le', '-ac', '2', '-ar', String(rateHz), 'pipe:1'];
  const { child, ended } = startProgram(['ffmpeg', '-loglevel', 'error', ...input, ...output], { stdin: 'pipe' });
  function* copies() {
    for (const chunk of chunks) yield Buffer.from(chunk);
  }
  let unreadable: unknown;
  const source = Readable.from(copies(), { objectMode: false }).on('error', (error) => {
    unreadable = error;
    child.stdin?.end();
  });
  try {
    if (child.stdin) source.pipe(child.stdin);
    let bytes = 0;
    for await (const samples of (child.stdout ?? []) as AsyncIterable<Buffer>) {
      bytes += samples.length;
      yield samples;
    }
    const problem = await ended;
    if (unreadable) throw unreadable as Error;
    if (problem?.includes('not installed'))
      throw new InputError(`ffmpeg, which reads ${NAMES[format]}, is not installed`);
    if (problem ?? bytes === 0) throw new InputError(`the ${NAMES[format]} file is damaged, or has no audio in it`);
  } finally {
    source.destroy();
    child.kill('SIGKILL');
  }
}

import { runProgram } from './links/program.js';
import { InputError, messageOf } from '../protocol/input-error.js';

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

export function isMp3(bytes: Uint8Array): boolean {
  return (
    Buffer.from(bytes.subarray(0, 3)).toString('latin1') === 'ID3' || (bytes[0] === 0xff && (bytes[1]! & 0xe6) === 0xe2)
  );
}

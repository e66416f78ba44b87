/** Plays audio on an ALSA device, through `aplay`. */
import { once } from 'node:events';
import { alsaCommand, startProgram } from '../core/links/program.js';
import { bytesOf } from '../dsp/pcm.js';
import { AUDIO_RATE_HZ } from '../protocol/same/burst.js';

/** How far behind its audio the player may fall before it counts as hung. */
const GRACE_MS = 5000;
/** Audio is written in pieces, so that a hung device is noticed in seconds and not when the whole was due to end. */
const PIECE_SAMPLES = AUDIO_RATE_HZ / 2;

export type Audio = Iterable<Int16Array> | AsyncIterable<Int16Array>;

/** Settles when the player has ended: with why, if it did not play everything. It never rejects. */
export async function play(device: string, audio: Audio, signal?: AbortSignal): Promise<string | undefined> {
  const { child, ended } = startProgram([...alsaCommand('aplay', device, AUDIO_RATE_HZ, 1), '-q'], { stdin: 'pipe' });
  const over = new AbortController();
  let stoppedFor: string | undefined;
  const stop = (why: string) => {
    stoppedFor ??= why;
    child.kill('SIGKILL');
  };
  signal?.addEventListener('abort', () => stop('it was stopped'), { signal: over.signal });
  if (signal?.aborted) stop('it was stopped');

  let dueMs = performance.now();
  const watchdog = setInterval(
    () => performance.now() > dueMs + GRACE_MS && stop('the device stopped taking audio'),
    500,
  );
  let fedAll = false;
  const feed = async () => {
    for await (const samples of audio) {
      for (let at = 0; at < samples.length; at += PIECE_SAMPLES) {
        if (over.signal.aborted) return;
        const piece = samples.subarray(at, at + PIECE_SAMPLES);
        dueMs = Math.max(dueMs, performance.now()) + (1000 * piece.length) / AUDIO_RATE_HZ;
        if (!child.stdin!.write(bytesOf(piece))) await once(child.stdin!, 'drain', { signal: over.signal });
      }
    }
    fedAll = true;
    child.stdin!.end();
  };
  // A failed write means that the player has gone, and its ending says why.
  feed().catch(() => undefined);

  const problem = await ended;
  clearInterval(watchdog);
  over.abort();
  return stoppedFor ?? problem ?? (fedAll ? undefined : 'aplay ended before the audio did');
}

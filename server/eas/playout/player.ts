/** Plays audio on an ALSA device, through `aplay`. */
import { once } from 'node:events';
import { bytesOf } from '../../dsp/pcm.js';
import { startAlsa } from '../../links/alsa.js';
import { AUDIO_RATE_HZ } from '../../protocol/same/burst.js';

/** How far behind its audio the player may fall before it counts as hung. */
const GRACE_MS = 5000;
const LOOK_EVERY_MS = 500;
/** Audio is written in pieces, so that a hung device is noticed in seconds and not when the whole was due to end. */
const PIECE_SAMPLES = AUDIO_RATE_HZ / 2;
/** A device's buffer holds half a second, so one that has taken this much is playing. No whole header has gone yet. */
const PLAYING_SAMPLES = 0.75 * AUDIO_RATE_HZ;
/** More than every buffer on the way holds, which proves the same of a player that reports nothing. */
const BUFFERED_SAMPLES = 10 * AUDIO_RATE_HZ;

export type Audio = Iterable<Int16Array> | AsyncIterable<Int16Array>;

/** Where the audio goes, and so what its time is measured by. */
export interface AudioOutput {
  /** Why this device must not be played on. */
  refusal?(device: string): string | undefined;
  /** Settles when it has ended: with why, if it did not play everything. It calls `onPlaying` once sound is leaving. */
  play(device: string, audio: Audio, signal?: AbortSignal, onPlaying?: () => void): Promise<string | undefined>;
  wait(durationMs: number): Promise<void>;
}

/** Settles when the player has ended: with why, if it did not play everything. */
export async function play(
  device: string,
  audio: Audio,
  signal?: AbortSignal,
  onPlaying?: () => void,
): Promise<string | undefined> {
  let [fedSamples, takenSamples, playing] = [0, 0, false];
  const notePlaying = () => {
    if (playing || over.signal.aborted) return;
    playing = true;
    onPlaying?.();
  };
  // At its third level of detail, aplay reports each piece that the device has taken.
  const stream = { device, rateHz: AUDIO_RATE_HZ, channels: 1, flags: ['-vv'] };
  const { child, ended } = startAlsa('aplay', stream, {
    stdin: 'pipe',
    onErrorLine(line) {
      takenSamples += Number(/^Max peak \((\d+) samples/.exec(line)?.[1] ?? 0);
      if (takenSamples >= PLAYING_SAMPLES) notePlaying();
    },
  });
  child.stdout?.resume();
  const over = new AbortController();
  let stoppedFor: string | undefined;
  const stop = (why: string) => {
    stoppedFor ??= why;
    child.kill('SIGKILL');
  };
  signal?.addEventListener('abort', () => stop('it was stopped'), { signal: over.signal });
  if (signal?.aborted) stop('it was stopped');

  let dueMs = performance.now();
  let lookedMs = dueMs;
  const watchdog = setInterval(() => {
    const nowMs = performance.now();
    // Time in which this process could feed it nothing is not the device's fault.
    dueMs += Math.max(0, nowMs - lookedMs - 2 * LOOK_EVERY_MS);
    lookedMs = nowMs;
    if (nowMs > dueMs + GRACE_MS) stop('the device stopped taking audio');
  }, LOOK_EVERY_MS);
  let fedAll = false;
  const feed = async () => {
    for await (const samples of audio) {
      for (let at = 0; at < samples.length; at += PIECE_SAMPLES) {
        if (over.signal.aborted) return;
        const piece = samples.subarray(at, at + PIECE_SAMPLES);
        dueMs = Math.max(dueMs, performance.now()) + (1000 * piece.length) / AUDIO_RATE_HZ;
        if (!child.stdin!.write(bytesOf(piece))) await once(child.stdin!, 'drain', { signal: over.signal });
        if ((fedSamples += piece.length) > BUFFERED_SAMPLES) notePlaying();
      }
    }
    fedAll = true;
    child.stdin!.end();
  };
  // A failed write means that the player has gone, and its ending says why.
  feed().catch(() => undefined);

  const problem = await ended;
  clearInterval(watchdog);
  const outcome = stoppedFor ?? problem ?? (fedAll ? undefined : 'aplay ended before the audio did');
  if (!outcome) notePlaying();
  over.abort();
  return outcome;
}

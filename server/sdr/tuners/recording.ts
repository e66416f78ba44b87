/** A file as a tuner: played at its true rate, round and round. */
import { closeSync, openSync, readSync } from 'node:fs';
import { type Clock, every } from '../../core/clock.js';
import { keepOpen, type Link, type LinkHandlers } from '../../core/links/link.js';
import type { PcmFormat } from '../../dsp/pcm.js';
import { isWav, readWavHeader } from '../../dsp/wav.js';

const STEP_MS = 50;

/** `onFormat` is told the WAV file's format, or undefined for a raw file, which is played at `rawBytesPerSecond`. */
export function openRecording(
  clock: Clock,
  path: string,
  rawBytesPerSecond: number,
  onFormat: (format: PcmFormat | undefined) => void,
  handlers: LinkHandlers,
): Link {
  return keepOpen(clock, handlers.state, ({ opened, failed }) => {
    const descriptor = openSync(path, 'r');
    const peer = { id: path, reply: () => undefined };
    let playing:
      | { start: number; at: number; frameBytes: number; framesPerMs: number; sinceMs: number; frames: number }
      | undefined;

    const begin = () => {
      const head = Buffer.alloc(65_536);
      const header = isWav(head.subarray(0, readSync(descriptor, head, 0, head.length, 0)))
        ? readWavHeader(head)
        : undefined;
      const frameBytes = header ? (header.format.channels * header.format.bits) / 8 : 2;
      onFormat(header?.format);
      const start = header?.dataOffset ?? 0;
      return {
        start,
        at: start,
        frameBytes,
        framesPerMs: (header?.format.rateHz ?? rawBytesPerSecond / 2) / 1000,
        sinceMs: clock.monotonicMs(),
        frames: 0,
      };
    };
    const step = () => {
      playing ??= begin();
      const due = Math.floor((clock.monotonicMs() - playing.sinceMs) * playing.framesPerMs) - playing.frames;
      const bytes = Buffer.alloc(Math.min(due, 1000 * playing.framesPerMs) * playing.frameBytes);
      const read = readSync(descriptor, bytes, 0, bytes.length, playing.at);
      if (bytes.length > 0 && read === 0 && playing.at === playing.start) throw new Error('the file has no samples');
      playing.frames += due;
      playing.at = read < bytes.length ? playing.start : playing.at + read;
      if (read > 0) opened();
      handlers.data(bytes.subarray(0, read - (read % playing.frameBytes)), peer);
    };
    const stop = every(clock, STEP_MS, () => {
      try {
        step();
      } catch (error) {
        failed(error);
      }
    });
    return {
      close() {
        stop();
        closeSync(descriptor);
      },
    };
  });
}

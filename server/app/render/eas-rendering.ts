/** Runs a virtual station's EAS encoder, with the rules and playout of `serve`, and writes what it plays to a file. */
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import type { Config } from '../../config/schema.js';
import type { Clock } from '../../core/time/clock.js';
import { WavWriter } from '../../dsp/wav.js';
import type { Audio, AudioOutput } from '../../eas/playout/player.js';
import { AUDIO_RATE_HZ } from '../../protocol/same/burst.js';
import { Eas } from '../air/eas.js';
import type { Station } from '../station.js';

/** The virtual clock moves a group at a time, and what it overshoots by must not add up. */
const SLACK_MS = 100;

/** As the station's own, but with live output on and nothing that would contact a host or go at a random time. */
export function withRenderedEas(config: Config): Config {
  const { eas } = config;
  return {
    ...config,
    eas: { ...eas, enabled: true, weeklyTest: undefined, monitors: [], audio: { ...eas.audio, fetch: false } },
  };
}

export class EasRendering {
  /** How many activations have started. */
  count = 0;
  readonly #eas: Eas;
  readonly #wav: WavWriter;

  constructor(station: Station, file: string) {
    this.#wav = new WavWriter(file, AUDIO_RATE_HZ);
    this.#eas = new Eas(station, { output: this.#outputOn(station.clock), pollFeeds: () => undefined });
    this.#eas.on('keyed', (closed) => {
      if (!closed) return;
      this.count++;
      this.#wav.write(new Int16Array(AUDIO_RATE_HZ / 2));
    });
  }

  get busy(): boolean {
    return this.#eas.encoder.playout.pending.length > 0;
  }

  /** Call it after each group while it is busy. Making audio takes real time, during which the virtual clock stands still. */
  async keepUp(): Promise<void> {
    await nextTurn();
    while (this.#eas.encoder.playout.isMakingAudio) await sleep(2);
  }

  close(): void {
    this.#wav.close();
  }

  #outputOn(clock: Clock): AudioOutput {
    const wait = (durationMs: number) => new Promise<void>((done) => clock.after(durationMs, done));
    const play = async (_device: string, audio: Audio, signal?: AbortSignal, onPlaying?: () => void) => {
      onPlaying?.();
      for await (const samples of audio) {
        for (let at = 0; at < samples.length; at += AUDIO_RATE_HZ) {
          if (signal?.aborted) return 'it was stopped';
          const piece = samples.subarray(at, at + AUDIO_RATE_HZ);
          this.#wav.write(piece);
          dueMs = Math.max(dueMs, clock.monotonicMs() - SLACK_MS) + (1000 * piece.length) / AUDIO_RATE_HZ;
          await wait(dueMs - clock.monotonicMs());
        }
      }
      return undefined;
    };
    let dueMs = 0;
    return { play, wait };
  }
}

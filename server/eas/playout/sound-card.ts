/** The device that activations play on. It is needed only in an emergency, so it is checked all the time, in silence. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Config } from '../../config/schema.js';
import type { Report } from '../../core/report.js';
import { explainSystemError } from '../../core/system-error.js';
import type { Clock } from '../../core/time/clock.js';
import { startAlsa } from '../../links/alsa.js';
import type { Running } from '../../links/program.js';
import { type Endpoint, endpointOf, soundCards } from '../../links/sound-cards.js';
import { AUDIO_RATE_HZ } from '../../protocol/same/burst.js';
import { IS_RDS_DAC, isRdsDac, objectionToDevice } from './device-rules.js';
import { type Audio, type AudioOutput, play } from './player.js';

const CHECK_EVERY_MS = 15_000;
const OPEN_WITHIN_MS = 10_000;
/** Opening one of these empties its file or runs its program. */
const WRITES_A_FILE = /^(file|tee):/;

export class EasSoundCard implements AudioOutput {
  #dueMs = -Infinity;
  #trial: Running | undefined;
  #tone: { stop: AbortController; ended: Promise<unknown> } | undefined;
  #playing = false;
  #closed = false;
  /** What the last trial found. A name from asound.conf shows its card only by being opened. */
  #found: { device: string; problem?: string; endpoint?: Endpoint } | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly report: Report,
    private readonly config: () => Config,
  ) {}

  /** Only the RDS DAC is refused. Any other device may yet be the air chain, and an alert is worth the try. */
  refusal(device: string): string | undefined {
    const cards = soundCards();
    const endpoint = endpointOf(device, cards) ?? (this.#found?.device === device ? this.#found.endpoint : undefined);
    return isRdsDac(endpoint, this.config(), cards) ? IS_RDS_DAC : undefined;
  }

  async play(device: string, audio: Audio, signal?: AbortSignal, onPlaying?: () => void): Promise<string | undefined> {
    this.#playing = true;
    try {
      // A card takes one player at a time.
      this.#tone?.stop.abort();
      await Promise.all([this.#endTrial(), this.#tone?.ended]);
      return await play(device, audio, signal, onPlaying);
    } finally {
      this.#playing = false;
    }
  }

  /** A test sound, which gives way at once to an activation. Settles with why, if it did not play to its end. */
  async audition(device: string, samples: Int16Array): Promise<string | undefined> {
    const refusal = this.#playing || this.#tone ? 'the sound card is playing something else' : this.refusal(device);
    if (refusal) return refusal;
    const stop = new AbortController();
    const ended = this.#endTrial()
      .then(() => play(device, [samples], stop.signal))
      .catch(explainSystemError);
    this.#tone = { stop, ended };
    return ended.finally(() => (this.#tone = undefined));
  }

  wait(durationMs: number): Promise<void> {
    return sleep(durationMs);
  }

  /** Call it every second. */
  review(): void {
    if (this.clock.monotonicMs() >= this.#dueMs) this.check();
  }

  check(): void {
    const config = this.config();
    const { enabled, device } = config.eas;
    if (!enabled || this.#found?.device !== device) this.#found = undefined;
    const objection = this.#show();
    if (this.#closed || this.#playing || this.#tone || this.#trial) return;
    this.#dueMs = this.clock.monotonicMs() + CHECK_EVERY_MS;
    if (enabled && !objection && !WRITES_A_FILE.test(device)) void this.#tryOpening(device);
  }

  close(): Promise<void> {
    this.#closed = true;
    this.#tone?.stop.abort();
    return this.#endTrial();
  }

  async #endTrial(): Promise<void> {
    const trial = this.#trial;
    this.#trial = undefined;
    trial?.child.kill('SIGKILL');
    await Promise.race([trial?.ended, sleep(1000, undefined, { ref: false })]);
  }

  /** Returns what is wrong with the name itself. */
  #show(): string | undefined {
    const config = this.config();
    const { enabled, device } = config.eas;
    const objection = enabled ? objectionToDevice(config, soundCards()) : undefined;
    const problem = enabled && (objection ?? this.refusal(device) ?? this.#found?.problem);
    this.report.faults.set(
      'eas-device',
      !!problem && {
        part: 'eas',
        summary: `EAS audio may not reach the air through ${device}: ${problem}`,
        advice:
          'Set eas.device to the card that feeds the air chain, such as plughw:CARD=Device. "aplay -l" lists them.',
      },
    );
    return objection;
  }

  /** With no input, `aplay` opens the device, sets its rate and format, writes one period of silence, and ends. */
  async #tryOpening(device: string): Promise<void> {
    let endpoint: Endpoint | undefined;
    const onErrorLine = (line: string) => {
      const [, card, number] = /Hardware PCM card (\d+) '.*' device (\d+)/.exec(line) ?? [];
      if (card && !endpointOf(device, soundCards())) endpoint = { card: Number(card), device: Number(number) };
    };
    let problem: string | undefined;
    try {
      const trial = (this.#trial = startAlsa('aplay', { device, rateHz: AUDIO_RATE_HZ, channels: 1 }, { onErrorLine }));
      problem = await Promise.race([trial.ended, sleep(OPEN_WITHIN_MS, 'it does not open', { ref: false })]);
      trial.child.kill('SIGKILL');
      if (this.#trial !== trial) return;
    } catch (error) {
      problem = explainSystemError(error);
    }
    this.#trial = undefined;
    if (device !== this.config().eas.device) return this.check();
    this.#found = { device, problem, endpoint };
    this.#show();
  }
}

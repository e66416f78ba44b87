/** Puts activations on air one at a time, with the keying relay closed before each and opened after, whatever fails. */
import type { EasConfig } from '../../config/eas.js';
import { type Activation, type ActivationPhase, DISCARDED } from '../../core/alert/activation.js';
import type { Report } from '../../core/report.js';
import { explainSystemError } from '../../core/system-error.js';
import type { StationClock } from '../../core/time/station-clock.js';
import { ActivationAudio } from '../audio/activation-audio.js';
import { atLevel } from '../audio/assemble.js';
import { AudioFiles } from '../audio/audio-files.js';
import { endMarkers } from '../audio/signals.js';
import type { OffAirMessage } from '../off-air/recorder.js';
import { HoldOff } from './hold-off.js';
import type { Audio, AudioOutput } from './player.js';
import { type Entry, Queue } from './queue.js';

export interface PlayoutContext {
  clock: StationClock;
  report: Report;
  /** Where each activation's WAV is stored. Without it, none is. */
  folder?: string;
  output: AudioOutput;
  save(activation: Activation): void;
  key(closed: boolean): void;
  phase(phase: ActivationPhase, activation: Activation): void;
}

/** The wait after each failure of the player. Every try works the keying relay, so they thin out, and end. */
const RETRY_SECONDS = [5, 5, 5, 15, 30, 60, 60, 120, 300];
/** Listeners hear the start of an activation no more often than this. */
const MAX_CUT_OFF = 3;
const OVERRIDDEN = 'the national message overrides it';
const EXPIRED = 'it expired while it waited';
const FINAL: Activation['state'][] = ['sent', 'aborted', 'failed', 'dropped'];
const SHUT_DOWN = 'Capstan is stopping';

export class Playout {
  readonly #queue: Queue;
  #playing: Entry | undefined;
  #running: Promise<void> | undefined;
  #closed = false;
  readonly #files: AudioFiles;
  readonly #audio: ActivationAudio;
  readonly #holdOff: HoldOff;

  constructor(
    public settings: EasConfig,
    private readonly context: PlayoutContext,
  ) {
    this.#queue = new Queue(context.clock);
    this.#files = new AudioFiles(context.folder, context.report);
    this.#audio = new ActivationAudio(this.#files, () => this.settings, context.save);
    this.#holdOff = new HoldOff({ ...context, settings: () => this.settings.holdOff });
  }

  /** What the relay is closed for. It is on air only once its audio plays. */
  get keyed(): Activation | undefined {
    return this.#playing?.activation;
  }

  /** What is on air, and then what waits. */
  get pending(): Activation[] {
    return [...new Set([...(this.#playing ? [this.#playing] : []), ...this.#queue.entries])].map(
      ({ activation }) => activation,
    );
  }

  get waiting(): Activation[] {
    return this.#queue.entries.map(({ activation }) => activation);
  }

  /** For the pending relay: an activation is ready to go, or is going. */
  get isPending(): boolean {
    return this.#playing !== undefined || this.#queue.entries.some(({ announced }) => announced);
  }

  /** When a waiting activation first could have gone, by the clock as it is now, however that has been set since. */
  waitsFromMs(activation: Activation | undefined): number | undefined {
    const { clock } = this.context;
    const entry = this.#queue.entries.find((one) => one.activation === activation);
    return entry && clock.now() - (clock.monotonicMs() - entry.firstDueMs);
  }

  get holdInputs(): string[] {
    return this.#holdOff.inputs;
  }

  /** `name` is the input's, for the log. One that cannot be read must be set off. */
  hold(name: string, on: boolean, forMs?: number): void {
    const { mode } = this.settings.holdOff;
    if (!this.#holdOff.setInput(name, on, forMs)) return this.review();
    // While an input decides, a hold that comes on again holds what has not yet started.
    this.#holdOff.release(mode === 'until-released' ? this.#queue.due() : [], name);
    this.review();
  }

  /** Lets everything that is due go, whatever the hold inputs say. Returns how many were being held. */
  release(by: string): number {
    const count = this.#holdOff.release(this.#queue.due(), by);
    this.review();
    return count;
  }

  get isMakingAudio(): boolean {
    return this.#queue.entries.some(({ makingMs, audio }) => makingMs !== undefined && !audio);
  }

  /** Its audio is made in the background. */
  add(
    activation: Activation,
    { heard, resumed = false, waitMs = 0 }: { heard?: OffAirMessage; resumed?: boolean; waitMs?: number },
  ): void {
    const { clock } = this.context;
    const fromMs = Math.max(clock.now(), activation.createdMs);
    const monotonic = (utcMs: number) => clock.monotonicMs() + utcMs - fromMs;
    const [dueMs, staleMs] = [
      monotonic(Math.max(activation.notBeforeMs, waitMs && fromMs + waitMs)),
      monotonic(activation.expiresMs),
    ];
    const firstDueMs = monotonic((activation.waitsFromMs ??= activation.notBeforeMs));
    const entry: Entry = { activation, firstDueMs, heard, failures: 0, cutOff: 0, dueMs, staleMs, resumed };
    if (!resumed) this.#files.keep(activation, heard);
    this.#queue.add(entry);
    this.#change(activation, 'preparing');
    this.#makeAudio();
  }

  /** Drops the waiting activations that `unwanted` picks. One that is on air runs to its end. */
  drop(unwanted: (activation: Activation) => boolean, why: string): void {
    if (this.#playing && unwanted(this.#playing.activation)) this.#playing.unwanted = why;
    this.#dropWaiting(({ activation }) => unwanted(activation), why);
  }

  /** Stops what is on air and sends the end markers. Returns false if nothing is. */
  abort(why: string): boolean {
    this.#playing?.stop?.abort(why);
    return this.#playing !== undefined;
  }

  /** Starts the next activation that is due. Call it every second. */
  review(): void {
    const { clock } = this.context;
    const nowMs = clock.monotonicMs();
    this.#dropWaiting(
      ({ activation, staleMs, resumed }) =>
        staleMs <= nowMs || (resumed && clock.trusted && activation.expiresMs <= clock.now()),
      EXPIRED,
    );
    if (this.#closed) return;
    const due = this.#queue.due();
    this.#holdOff.review(due);
    this.#makeAudio();
    for (const entry of due.filter(({ activation, announced }) => activation.state === 'queued' && !announced)) {
      entry.announced = true;
      this.context.phase('pending', entry.activation);
    }
    const next = this.#queue.next();
    if (next?.activation.state !== 'queued') return;
    const playing = this.#playing;
    if (playing) {
      if (overrides(next.activation, playing.activation)) playing.stop?.abort(OVERRIDDEN);
      return;
    }
    const refusal = this.context.output.refusal?.(this.settings.device);
    if (refusal) this.#retry(next, `eas.device cannot be used: ${refusal}`);
    else this.#running = this.#run(next);
  }

  async close(): Promise<void> {
    this.#closed = true;
    this.abort(SHUT_DOWN);
    await this.#running;
    await this.#audio.stored();
  }

  #dropWaiting(unwanted: (entry: Entry) => boolean, why: string): void {
    for (const entry of this.#queue.entries.filter(unwanted)) {
      this.#queue.remove(entry);
      // Records leave out what was dropped, and must not lose one that the player cut off or never played.
      const { activation, cutOff, failures } = entry;
      const ranOut = why === EXPIRED || activation.expiresMs <= this.context.clock.now();
      const failed = cutOff > 0 || (failures > 0 && ranOut);
      if (failed) this.#change(entry.activation, 'failed', `the player failed, and ${why}`);
      else this.#change(entry.activation, 'dropped', why);
    }
  }

  #makeAudio(): void {
    for (const entry of this.#queue.takeUpForAudio()) {
      this.#prepare(entry).then(
        () => this.#queue.has(entry) && (this.#change(entry.activation, 'queued'), this.review()),
        (error: unknown) =>
          this.#queue.has(entry) && this.#fail(entry, `its audio could not be made: ${explainSystemError(error)}`),
      );
    }
  }

  async #prepare(entry: Entry): Promise<void> {
    entry.audio = await this.#audio.prepare(entry.activation, entry.heard, entry.resumed);
  }

  async #run(entry: Entry): Promise<void> {
    const { clock, output } = this.context;
    const { device, relayLeadSeconds } = this.settings;
    const { activation } = entry;
    const { signal } = (entry.stop = new AbortController());
    this.#queue.remove(entry);
    this.#playing = entry;
    // Once the program has made way for it, a second try does not wait for another break.
    activation.released = true;
    const keyedMs = clock.now();
    const onPlaying = () => {
      activation.startedMs = keyedMs;
      this.#change(activation, 'on-air');
      this.context.phase('sounding', activation);
    };
    const play = async (audio: () => Audio, ...rest: [AbortSignal?, (() => void)?]) => {
      try {
        return await output.play(device, audio(), ...rest);
      } catch (error) {
        return explainSystemError(error);
      }
    };
    try {
      this.#key(entry, true);
      this.context.phase('start', activation);
      await output.wait(relayLeadSeconds * 1000);
      const problem = await play(entry.audio!, signal, onPlaying);
      const sounded = activation.state === 'on-air';
      this.#conclude(entry, problem, sounded);
      // Decoders down the chain hold their stations until they hear the end.
      if (problem && (sounded || signal.aborted)) await play(() => [atLevel(endMarkers(), this.settings)]);
      await output.wait(relayLeadSeconds * 1000);
    } catch (error) {
      if (!FINAL.includes(activation.state) && !this.#queue.has(entry)) this.#fail(entry, explainSystemError(error));
    } finally {
      this.#playing = undefined;
      this.#key(entry, false);
      this.context.phase('end', activation);
    }
    this.review();
  }

  /** A relay that cannot be worked is a fault, and no reason to hold back the audio or the queue. */
  #key({ activation }: Entry, closed: boolean): void {
    try {
      this.context.key(closed);
    } catch (error) {
      this.context.report.faults.set('eas-not-heard', {
        part: 'eas',
        summary: `The keying relay did not ${closed ? 'close' : 'open'} for the ${activation.event} activation: ${explainSystemError(error)}`,
        advice: 'Check the keying relay and the audio switch in the air chain.',
      });
    }
  }

  #conclude(entry: Entry, problem: string | undefined, sounded: boolean): void {
    const { activation, stop, unwanted } = entry;
    if (!problem) {
      this.context.report.faults.clear('eas-playout');
      this.#change(activation, 'sent');
    } else if (stop?.signal.aborted) {
      const why = String(stop.signal.reason);
      if (why !== OVERRIDDEN && why !== SHUT_DOWN) this.#change(activation, 'aborted', why);
      else if (unwanted) this.#change(activation, 'aborted', `${why}, and ${unwanted}`);
      else this.#queueAgain(entry, 0, why);
    } else {
      if (sounded) entry.cutOff++;
      this.#retry(entry, problem);
    }
  }

  #retry(entry: Entry, problem: string): void {
    const delaySeconds = RETRY_SECONDS[entry.failures++];
    if (entry.unwanted) return this.#fail(entry, `${problem}, and ${entry.unwanted}`);
    if (delaySeconds === undefined || entry.cutOff >= MAX_CUT_OFF) return this.#fail(entry, problem);
    this.#raise(entry.activation, problem);
    this.#queueAgain(entry, delaySeconds * 1000, problem);
  }

  #queueAgain(entry: Entry, delayMs: number, why: string): void {
    const { clock } = this.context;
    this.#queue.add(entry);
    entry.dueMs = clock.monotonicMs() + delayMs;
    entry.activation.notBeforeMs = clock.now() + delayMs;
    this.#change(entry.activation, 'queued', why);
  }

  #fail(entry: Entry, problem: string): void {
    this.#queue.remove(entry);
    this.#raise(entry.activation, problem);
    this.#change(entry.activation, 'failed', problem);
  }

  #raise({ event }: Activation, problem: string): void {
    const advice =
      'Check eas.device and the sound card. The fault clears with the next activation that plays, or when acknowledged.';
    this.context.report.faults.set('eas-playout', {
      part: 'eas',
      summary: `The ${event} activation failed: ${problem}`,
      advice,
    });
  }

  #change(activation: Activation, state: Activation['state'], why?: string): void {
    activation.state = state;
    if (why && state !== 'queued') activation.detail = why;
    if (state === 'sent' && this.settings.device === 'null') activation.detail += DISCARDED;
    if (FINAL.includes(state)) activation.heldUntilMs = undefined;
    this.context.save(activation);
    if (FINAL.includes(state)) this.#files.release(activation);
    if (state === 'preparing' || (state === 'queued' && !why)) return;
    const text = `EAS ${activation.event} ${state === 'on-air' ? `on air: ${activation.header}` : `${state}: ${why ?? activation.detail}`}`;
    const discarded = this.settings.device === 'null' && state === 'on-air';
    const level = state === 'failed' ? 'error' : why === EXPIRED ? 'warning' : 'info';
    this.context.report.log({
      level,
      text: discarded ? text + DISCARDED : text,
      bulletinId: activation.bulletinId,
    });
  }
}

/** The national message stops anything else, and heard live it stops a reading of its own text. */
function overrides(next: Activation, playing: Activation): boolean {
  return next.event === 'EAN' && (playing.event !== 'EAN' || (next.live === true && !playing.live));
}

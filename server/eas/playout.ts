/** Puts activations on air one at a time, with the keying relay closed before each and opened after, whatever fails. */
import type { Activation } from '../core/activation.js';
import type { EasConfig } from '../core/config/eas.js';
import type { Report } from '../core/report.js';
import type { StationClock } from '../core/station-clock.js';
import { explainSystemError } from '../core/system-error.js';
import { ActivationAudio } from './activation-audio.js';
import { atLevel } from './assemble.js';
import { AudioFiles } from './audio-files.js';
import type { Audio, AudioOutput } from './player.js';
import type { OffAirMessage } from './recorder.js';
import { endMarkers } from './signals.js';

export interface PlayoutContext {
  clock: StationClock;
  report: Report;
  /** Where each activation's WAV is stored. Without it, none is. */
  folder?: string;
  output: AudioOutput;
  save(activation: Activation): void;
  key(closed: boolean): void;
}

interface Entry {
  activation: Activation;
  heard?: OffAirMessage;
  /** Since when its audio has been in the making, by the monotonic clock. */
  makingMs?: number;
  audio?: () => Audio;
  /** How many tries have failed, and how many of those had begun to sound. */
  failures: number;
  cutOff: number;
  /** When it may start, and when it is too late. Both are monotonic, so that setting the clock loses nothing. */
  dueMs: number;
  staleMs: number;
  /** From before a restart. Only a clock that is set can tell whether that was a minute ago or a week. */
  resumed: boolean;
  /** Why it must not go again, if it was dropped while on air. */
  unwanted?: string;
  stop?: AbortController;
}

/** The wait after each failure of the player. Every try works the keying relay, so they thin out, and end. */
const RETRY_SECONDS = [5, 5, 5, 15, 30, 60, 60, 120, 300];
/** Listeners hear the start of an activation no more often than this. */
const MAX_CUT_OFF = 3;
/** Audio is made for this many of those that wait, so that an outbreak does not start a voice for each at once. */
const MADE_AHEAD = 3;
/** One that is ready waits this long for a more dangerous one whose audio is nearly made. */
const GIVE_WAY_MS = 5000;
const OVERRIDDEN = 'the national message overrides it';
const EXPIRED = 'it expired while it waited';
const FINAL: Activation['state'][] = ['sent', 'aborted', 'failed', 'dropped'];
const SHUT_DOWN = 'Capstan is stopping';

export class Playout {
  #queue: Entry[] = [];
  #playing: Entry | undefined;
  #running: Promise<void> | undefined;
  #closed = false;
  readonly #files: AudioFiles;
  readonly #audio: ActivationAudio;

  constructor(
    public settings: EasConfig,
    private readonly context: PlayoutContext,
  ) {
    this.#files = new AudioFiles(context.folder, context.report);
    this.#audio = new ActivationAudio(this.#files, () => this.settings, context.save);
  }

  /** What the relay is closed for. It is on air only once its audio plays. */
  get keyed(): Activation | undefined {
    return this.#playing?.activation;
  }

  /** What is on air, and then what waits. */
  get pending(): Activation[] {
    return [...new Set([...(this.#playing ? [this.#playing] : []), ...this.#queue])].map(
      ({ activation }) => activation,
    );
  }

  get waiting(): Activation[] {
    return this.#queue.map(({ activation }) => activation);
  }

  get isMakingAudio(): boolean {
    return this.#queue.some(({ makingMs, audio }) => makingMs !== undefined && !audio);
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
    const entry: Entry = { activation, heard, failures: 0, cutOff: 0, dueMs, staleMs, resumed };
    if (!resumed) this.#files.keep(activation, heard);
    this.#queue.push(entry);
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
    this.#makeAudio();
    const due = this.#byPriority().filter(({ dueMs, resumed }) => dueMs <= nowMs && (clock.trusted || !resumed));
    const next = due.find(
      ({ audio, heard, makingMs = -Infinity }) => audio ?? (!heard && nowMs - makingMs < GIVE_WAY_MS),
    );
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
    for (const entry of this.#queue.filter(unwanted)) {
      this.#queue = this.#queue.filter((other) => other !== entry);
      // Records leave out what was dropped, and must not lose one that the player cut off or never played.
      const { activation, cutOff, failures } = entry;
      const ranOut = why === EXPIRED || activation.expiresMs <= this.context.clock.now();
      const failed = cutOff > 0 || (failures > 0 && ranOut);
      if (failed) this.#change(entry.activation, 'failed', `the player failed, and ${why}`);
      else this.#change(entry.activation, 'dropped', why);
    }
  }

  #byPriority(): Entry[] {
    return this.#queue.toSorted((a, b) => b.activation.priority - a.activation.priority);
  }

  /** A recording is taken up at once, since it only waits for its sender to finish. */
  #makeAudio(): void {
    const nowMs = this.context.clock.monotonicMs();
    const ahead = this.#byPriority()
      .filter(({ heard, dueMs }) => !heard && dueMs <= nowMs)
      .slice(0, MADE_AHEAD);
    const early = this.#queue.length <= MADE_AHEAD;
    for (const entry of this.#queue.filter(
      (one) => one.makingMs === undefined && (early || one.heard || ahead.includes(one)),
    )) {
      entry.makingMs = nowMs;
      this.#prepare(entry).then(
        () => this.#queue.includes(entry) && (this.#change(entry.activation, 'queued'), this.review()),
        (error: unknown) =>
          this.#queue.includes(entry) && this.#fail(entry, `its audio could not be made: ${explainSystemError(error)}`),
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
    this.#queue = this.#queue.filter((other) => other !== entry);
    this.#playing = entry;
    const keyedMs = clock.now();
    const onPlaying = () => {
      activation.startedMs = keyedMs;
      this.#change(activation, 'on-air');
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
      await output.wait(relayLeadSeconds * 1000);
      const problem = await play(entry.audio!, signal, onPlaying);
      const sounded = activation.state === 'on-air';
      this.#conclude(entry, problem, sounded);
      // Decoders down the chain hold their stations until they hear the end.
      if (problem && (sounded || signal.aborted)) await play(() => [atLevel(endMarkers(), this.settings)]);
      await output.wait(relayLeadSeconds * 1000);
    } catch (error) {
      if (!FINAL.includes(activation.state) && !this.#queue.includes(entry))
        this.#fail(entry, explainSystemError(error));
    } finally {
      this.#playing = undefined;
      this.#key(entry, false);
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
    if (!this.#queue.includes(entry)) this.#queue.push(entry);
    entry.dueMs = clock.monotonicMs() + delayMs;
    entry.activation.notBeforeMs = clock.now() + delayMs;
    this.#change(entry.activation, 'queued', why);
  }

  #fail(entry: Entry, problem: string): void {
    this.#queue = this.#queue.filter((other) => other !== entry);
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
    this.context.save(activation);
    if (FINAL.includes(state)) this.#files.release(activation);
    if (state === 'preparing' || (state === 'queued' && !why)) return;
    const text = `EAS ${activation.event} ${state === 'on-air' ? `on air: ${activation.header}` : `${state}: ${why ?? activation.detail}`}`;
    const discarded = this.settings.device === 'null' && (state === 'on-air' || state === 'sent');
    const level = state === 'failed' ? 'error' : why === EXPIRED ? 'warning' : 'info';
    this.context.report.log({
      level,
      text: discarded ? `${text} (nobody hears it: eas.device is null)` : text,
      bulletinId: activation.bulletinId,
    });
  }
}

/** The national message stops anything else, and heard live it stops a reading of its own text. */
function overrides(next: Activation, playing: Activation): boolean {
  return next.event === 'EAN' && (playing.event !== 'EAN' || (next.live === true && !playing.live));
}

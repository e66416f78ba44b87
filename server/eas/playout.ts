/** Puts activations on air one at a time, with the keying relay closed before each and opened after, whatever fails. */
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Activation } from '../core/activation.js';
import type { EasConfig } from '../core/config/eas.js';
import type { Report } from '../core/report.js';
import type { StationClock } from '../core/station-clock.js';
import { explainSystemError } from '../core/system-error.js';
import { bytesOf } from '../dsp/pcm.js';
import { encodeWav } from '../dsp/wav.js';
import { AUDIO_RATE_HZ } from '../protocol/same/burst.js';
import { assemble, atLevel, MAX_NATIONAL_SECONDS, opening } from './assemble.js';
import type { Audio } from './player.js';
import type { OffAirMessage } from './recorder.js';
import { endMarkers } from './signals.js';

/** Where the audio goes, and so what its time is measured by. */
export interface AudioOutput {
  /** Settles when it has ended: with why, if it did not play everything. */
  play(device: string, audio: Audio, signal?: AbortSignal): Promise<string | undefined>;
  wait(durationMs: number): Promise<void>;
}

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
  tries: number;
  /** When it may start, and when it is too late. Both are monotonic, so that setting the clock loses nothing. */
  dueMs: number;
  staleMs: number;
  /** From before a restart. Only a clock that is set can tell whether that was a minute ago or a week. */
  resumed: boolean;
  /** Why it must not go again, if it was dropped while on air. */
  unwanted?: string;
  stop?: AbortController;
}

/** A player that dies this soon has sent no whole header, so the activation is tried again. */
const FALSE_START_MS = 1000;
const RETRY_MS = 5000;
const MAX_TRIES = 4;
/** Audio is made for this many of those that wait, so that an outbreak does not start a voice for each at once. */
const MADE_AHEAD = 3;
/** One that is ready waits this long for a more dangerous one whose audio is nearly made. */
const GIVE_WAY_MS = 5000;
const OVERRIDDEN = 'the national message overrides it';
const EXPIRED = 'it expired while it waited';
const SHUT_DOWN = 'Capstan is stopping';

export class Playout {
  #queue: Entry[] = [];
  #playing: Entry | undefined;
  #running: Promise<void> | undefined;
  #closed = false;

  constructor(
    public settings: EasConfig,
    private readonly context: PlayoutContext,
  ) {}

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
  add(activation: Activation, { heard, resumed = false }: { heard?: OffAirMessage; resumed?: boolean }): void {
    const { clock } = this.context;
    const fromMs = Math.max(clock.now(), activation.createdMs);
    const monotonic = (utcMs: number) => clock.monotonicMs() + utcMs - fromMs;
    const [dueMs, staleMs] = [monotonic(activation.notBeforeMs), monotonic(activation.expiresMs)];
    const entry: Entry = { activation, heard, tries: 0, dueMs, staleMs, resumed };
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
    if (!playing) this.#running = this.#run(next);
    else if (overrides(next.activation, playing.activation)) playing.stop?.abort(OVERRIDDEN);
  }

  async close(): Promise<void> {
    this.#closed = true;
    this.abort(SHUT_DOWN);
    await this.#running;
  }

  #dropWaiting(unwanted: (entry: Entry) => boolean, why: string): void {
    for (const entry of this.#queue.filter(unwanted)) {
      this.#queue = this.#queue.filter((other) => other !== entry);
      this.#change(entry.activation, 'dropped', why);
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
    const { activation, heard } = entry;
    const { settings } = this;
    if (heard && activation.live) {
      activation.detail = 'the message, live off air';
      entry.audio = () => this.#live(activation, heard);
      return;
    }
    const { samples, detail } = await assemble(activation, settings, await heard?.whole);
    activation.detail = detail;
    entry.audio = () => [samples];
    void this.#store(activation, samples);
  }

  /** The national message cannot wait for its own end, so it is relayed as it comes. */
  async *#live(activation: Activation, heard: OffAirMessage): AsyncGenerator<Int16Array> {
    const sent = [atLevel(opening(activation.header, true, this.settings), this.settings)];
    const end = atLevel(endMarkers(), this.settings);
    let length = 0;
    try {
      yield sent[0]!;
      for await (const audio of heard.live()) {
        const samples = atLevel([audio], this.settings);
        // It may run for hours, and only its start is kept for the record.
        if ((length += samples.length) <= MAX_NATIONAL_SECONDS * AUDIO_RATE_HZ) sent.push(samples);
        yield samples;
      }
    } finally {
      void this.#store(activation, new Int16Array(Buffer.concat([...sent, end].map(bytesOf)).buffer));
    }
    yield end;
  }

  /** A full disk must not keep an activation off the air, so nothing waits for this. */
  async #store(activation: Activation, samples: Int16Array): Promise<void> {
    const { folder, report, save } = this.context;
    if (folder === undefined) return;
    const file = `${activation.id}-${activation.event}.wav`;
    try {
      await mkdir(folder, { recursive: true });
      await writeFile(join(folder, file), encodeWav(samples, AUDIO_RATE_HZ));
      save(Object.assign(activation, { file }));
    } catch (error) {
      report.log({
        level: 'warning',
        text: `The EAS audio could not be stored: ${explainSystemError(error)}`,
        bulletinId: activation.bulletinId,
      });
    }
  }

  async #run(entry: Entry): Promise<void> {
    const { clock, output } = this.context;
    const { device, relayLeadSeconds } = this.settings;
    const { signal } = (entry.stop = new AbortController());
    this.#queue = this.#queue.filter((other) => other !== entry);
    this.#playing = entry;
    entry.activation.startedMs = clock.now();
    this.#change(entry.activation, 'on-air');
    try {
      this.#key(entry, true);
      await output.wait(relayLeadSeconds * 1000);
      const startMs = performance.now();
      const problem = await output.play(device, entry.audio!(), signal);
      const falseStart = !signal.aborted && performance.now() - startMs < FALSE_START_MS;
      this.#conclude(entry, problem, falseStart);
      // Decoders down the chain hold their stations until they hear the end.
      if (problem && !falseStart) await output.play(device, [atLevel(endMarkers(), this.settings)]);
      await output.wait(relayLeadSeconds * 1000);
    } catch (error) {
      if (entry.activation.state === 'on-air') this.#fail(entry, explainSystemError(error));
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

  #conclude(entry: Entry, problem: string | undefined, falseStart: boolean): void {
    const { activation, stop } = entry;
    const again = (delayMs: number, why: string) => {
      if (entry.unwanted) return this.#change(activation, 'aborted', `${why}, and ${entry.unwanted}`);
      this.#queue.push(entry);
      entry.dueMs = this.context.clock.monotonicMs() + delayMs;
      activation.notBeforeMs = this.context.clock.now() + delayMs;
      this.#change(activation, 'queued', why);
    };
    if (!problem) {
      this.context.report.faults.clear('eas-playout');
      this.#change(activation, 'sent');
    } else if (stop?.signal.aborted) {
      const why = String(stop.signal.reason);
      if (why === OVERRIDDEN || why === SHUT_DOWN) again(0, why);
      else this.#change(activation, 'aborted', why);
    } else if (falseStart && ++entry.tries < MAX_TRIES) {
      this.#raise(activation, problem);
      again(RETRY_MS, problem);
    } else this.#fail(entry, problem);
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
    if (state === 'preparing' || (state === 'queued' && !why)) return;
    const text = `EAS ${activation.event} ${state === 'on-air' ? `on air: ${activation.header}` : `${state}: ${why ?? activation.detail}`}`;
    const level = state === 'failed' ? 'error' : why === EXPIRED ? 'warning' : 'info';
    this.context.report.log({ level, text, bulletinId: activation.bulletinId });
  }
}

/** The national message stops anything else, and heard live it stops a reading of its own text. */
function overrides(next: Activation, playing: Activation): boolean {
  return next.event === 'EAN' && (playing.event !== 'EAN' || (next.live === true && !playing.live));
}

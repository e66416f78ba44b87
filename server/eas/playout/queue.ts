/** The activations that wait, and their order: which get their audio made, and which goes next. */
import type { StationClock } from '../../core/time/station-clock.js';
import type { OffAirMessage } from '../off-air/recorder.js';
import type { Due } from './hold-off.js';
import type { Audio } from './player.js';

export interface Entry extends Due {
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
  /** Automation has been told that it is pending. */
  announced?: boolean;
  stop?: AbortController;
}

/** Audio is made for this many of those that wait, so that an outbreak does not start a voice for each at once. */
const MADE_AHEAD = 3;
/** One that is ready waits this long for a more dangerous one whose audio is nearly made. */
const GIVE_WAY_MS = 5000;

export class Queue {
  #entries: Entry[] = [];

  constructor(private readonly clock: StationClock) {}

  get entries(): readonly Entry[] {
    return this.#entries;
  }

  has(entry: Entry): boolean {
    return this.#entries.includes(entry);
  }

  add(entry: Entry): void {
    if (!this.has(entry)) this.#entries.push(entry);
  }

  remove(entry: Entry): void {
    this.#entries = this.#entries.filter((other) => other !== entry);
  }

  /** The most dangerous first. */
  due(): Entry[] {
    const { clock } = this;
    return this.#byPriority().filter(
      ({ dueMs, resumed }) => dueMs <= clock.monotonicMs() && (clock.trusted || !resumed),
    );
  }

  /** The one whose turn it is. Its audio may still be in the making. */
  next(): Entry | undefined {
    const nowMs = this.clock.monotonicMs();
    return this.due()
      .filter(isFree)
      .find(({ audio, heard, makingMs = -Infinity }) => audio ?? (!heard && nowMs - makingMs < GIVE_WAY_MS));
  }

  /** Marks and gives those whose audio should now be made. A recording is among them at once, since it only waits for its sender. */
  takeUpForAudio(): Entry[] {
    const nowMs = this.clock.monotonicMs();
    const ahead = this.#byPriority()
      .filter(({ heard, dueMs }) => !heard && dueMs <= nowMs)
      .sort((a, b) => Number(isFree(b)) - Number(isFree(a)))
      .slice(0, MADE_AHEAD);
    const early = this.#entries.length <= MADE_AHEAD;
    const taken = this.#entries.filter(
      (one) => one.makingMs === undefined && (early || one.heard || ahead.includes(one)),
    );
    for (const entry of taken) entry.makingMs = nowMs;
    return taken;
  }

  #byPriority(): Entry[] {
    return this.#entries.toSorted((a, b) => b.activation.priority - a.activation.priority);
  }
}

function isFree({ activation }: Entry): boolean {
  return activation.heldUntilMs === undefined;
}

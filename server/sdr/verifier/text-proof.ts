/** Matches the RadioText and the paging calls heard to those sent. */
import { distance } from 'fastest-levenshtein';
import type { Clock } from '../../core/time/clock.js';
import type { Call } from '../../protocol/rds/paging.js';

/** A text may still be heard this long after the next has replaced it. */
const LINGER_MS = 20_000;

export class RadioTextProof {
  /** What is on air in place of the station's text: a garbled copy of it, or something else altogether. */
  wrong: { text: string; kind: 'altered' | 'foreign' } | undefined;
  #sent: { text: string; isAlert: boolean; heard: boolean; replacedMs: number }[] = [];
  #suspect: string | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly onSummaryHeard: (text: string) => void,
  ) {}

  sent(text: string, isAlert: boolean): void {
    const nowMs = this.clock.monotonicMs();
    for (const earlier of this.#sent) earlier.replacedMs = Math.min(earlier.replacedMs, nowMs);
    this.#sent = [
      ...this.#sent.filter(({ replacedMs }) => nowMs - replacedMs < LINGER_MS).slice(-200),
      { text: text.trimEnd(), isAlert, heard: false, replacedMs: Infinity },
    ];
  }

  /** With `ownsText` false the encoder has texts from elsewhere too, and only an alert's summary is expected. */
  hear(text: string, ownsText: boolean): void {
    const nowMs = this.clock.monotonicMs();
    const recent = this.#sent.filter(({ replacedMs }) => nowMs - replacedMs < LINGER_MS);
    const match = recent.findLast((sent) => sent.text === text);
    if (match?.isAlert && !match.heard) this.onSummaryHeard(text);
    if (match) match.heard = true;
    const expected = match !== undefined || !(ownsText || recent.at(-1)?.isAlert);
    // One odd text can be a wrong block. The same one twice is on air.
    if (expected) this.wrong = undefined;
    else if (text === this.#suspect) {
      const similar = recent.some((sent) => distance(sent.text, text) <= sent.text.length / 3);
      this.wrong = { text, kind: similar ? 'altered' : 'foreign' };
    }
    this.#suspect = expected ? undefined : text;
  }
}

export class PageProof {
  heardCount = 0;
  missedCount = 0;
  /** Whether the last page to be settled went unheard. */
  missing = false;
  #awaited: { call: Call; sentMs: number }[] = [];
  #unclaimed: { call: Call; heardMs: number }[] = [];

  constructor(private readonly clock: Clock) {}

  sent(call: Call): void {
    // An external encoder keeps its own time, and may send a call before the model of it here does.
    const early = this.#unclaimed.findIndex((heard) => matches(call, heard.call));
    if (early < 0) this.#awaited.push({ call, sentMs: this.clock.monotonicMs() });
    else this.#settle(this.#unclaimed, early);
  }

  hear(call: Call): void {
    const index = this.#awaited.findIndex((awaited) => matches(awaited.call, call));
    if (index < 0) this.#unclaimed = [...this.#unclaimed.slice(-20), { call, heardMs: this.clock.monotonicMs() }];
    else this.#settle(this.#awaited, index);
  }

  /** Gives up on the calls that were sent more than `withinMs` ago, and returns them. */
  review(withinMs: number): Call[] {
    const limitMs = this.clock.monotonicMs() - withinMs;
    const missed = this.#awaited.filter(({ sentMs }) => sentMs < limitMs);
    this.#awaited = this.#awaited.filter(({ sentMs }) => sentMs >= limitMs);
    this.#unclaimed = this.#unclaimed.filter(({ heardMs }) => heardMs >= limitMs);
    this.missedCount += missed.length;
    this.missing ||= missed.length > 0;
    return missed.map(({ call }) => call);
  }

  #settle(list: unknown[], index: number): void {
    list.splice(index, 1);
    this.heardCount++;
    this.missing = false;
  }
}

/** What was heard is padded to a whole group. */
function matches(sent: Call, heard: Call): boolean {
  return sent.address === heard.address && sent.message.every((byte, i) => heard.message[i] === byte);
}

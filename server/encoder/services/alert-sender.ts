/** The alerting ODA's groups: one transmission at a time, each ended cleanly before the next begins. */
import { stationPi } from '../../config/derived.js';
import type { Config } from '../../config/schema.js';
import type { EncoderEvent, Progress, Transmission as Whole } from '../../contracts/air.js';
import { bodySteps, endSteps, PREAMBLE_MS, preambleCycle, type Step } from '../../protocol/oda/sequence.js';
import { ADDRESS, alternateFrequencies, control } from '../../protocol/oda/words.js';
import { bodyFromWord, GROUP, GROUP_MS, type GroupBody, groupType, wordOf } from '../../protocol/rds/group.js';
import { afList, afPairs, textTail } from '../../protocol/rds/station-groups.js';
import { eventKind } from '../../protocol/same/events.js';

const PREAMBLE_SLOTS = Math.ceil(PREAMBLE_MS / GROUP_MS);
/** An interrupted alert ends with the fewest markers that the ODA allows, since a more urgent one is waiting. */
const MARKERS_WHEN_CUT = 2;
/** About what the preamble takes, in steps, for the progress bar alone. */
const PREAMBLE_WEIGHT = 80;
const MAX_RELAYED = 64;
/** An upstream encoder's alert counts as still under way for this many slots after its last group. */
const RELAY_PAUSE_SLOTS = 24;

type Transmission = Pick<Whole, 'serial' | 'message'>;

interface Sending {
  transmission: Transmission;
  preamble: Step[];
  steps: Step[];
  preambleSent: number;
  next: number;
  firstSlot?: number;
}

export class AlertSender {
  progress: Progress | undefined;
  /** RadioText's A/B flag, while the alert's text travels there. */
  textFlag = 0;
  #sending: Sending | undefined;
  #closing: Step[] = [];
  #relayed: GroupBody[] = [];
  #relayedSlot = -Infinity;
  #held = false;

  constructor(
    public config: Config,
    private readonly emit: (event: EncoderEvent) => void,
  ) {}

  /** Whether it has a group to send. */
  get waiting(): boolean {
    return !this.#held && (this.#sending !== undefined || this.#closing.length + this.#relayed.length > 0);
  }

  isActive(slot: number): boolean {
    return this.waiting || slot - this.#relayedSlot < RELAY_PAUSE_SLOTS;
  }

  /** The end of the last alert and the first group of the next go before anything that can wait. */
  get urgent(): boolean {
    return this.waiting && (this.#closing.length > 0 || this.#sending?.preambleSent === 0);
  }

  /** Whether what is being sent is an emergency, as against a test or a cancellation. */
  get isEmergency(): boolean {
    const message = this.#sending?.transmission.message;
    return message !== undefined && message.type !== 'cancel' && eventKind(message.event) !== 'test';
  }

  /** Whether RadioText is carrying the alert's own text, which nothing else may then write to. */
  get ownsRadioText(): boolean {
    return (
      this.config.rds.alertTextIn === 'radiotext' && this.progress !== undefined && this.progress.phase !== 'preamble'
    );
  }

  transmit(transmission: Transmission | undefined): void {
    const cut = this.#sending;
    if (cut?.firstSlot !== undefined) this.#closing = endSteps(cut.transmission.message).slice(0, MARKERS_WHEN_CUT);
    this.progress = undefined;
    this.#sending = transmission && this.#prepare(transmission);
    if (transmission) this.#relayed = [];
  }

  /** Stops with no end markers. */
  forget(): void {
    this.#sending = this.progress = undefined;
    this.#closing = [];
  }

  /** While no output reaches the air, an alert waits. It then starts over, so that "sent" is never said of lost groups. */
  hold(held: boolean): void {
    if (held && !this.#held && this.#sending) {
      this.#sending = this.#prepare(this.#sending.transmission);
      this.progress = undefined;
    }
    this.#held = held;
  }

  /** Takes a group of an upstream encoder's alert, unless the station is sending one of its own. */
  relay(body: GroupBody): 'taken' | 'busy' | 'full' {
    if (this.#sending) return 'busy';
    if (this.#relayed.length >= MAX_RELAYED) return 'full';
    this.#relayed.push({ ...body, type: groupType(this.config.rds.alertGroup) });
    if (body.tail === ADDRESS.control) this.emit({ ...control.unpack(wordOf(body)), type: 'relayed' });
    return 'taken';
  }

  take(slot: number): GroupBody | undefined {
    if (!this.waiting) return undefined;
    const step = this.#closing.shift() ?? (this.#sending && this.#advance(this.#sending, slot));
    if (!step) {
      this.#relayedSlot = slot;
      return this.#relayed.shift();
    }
    if (step.address >= ADDRESS.firstText && this.config.rds.alertTextIn === 'radiotext') {
      const tail = textTail.pack({ flag: this.textFlag, segment: step.address - ADDRESS.firstText });
      return bodyFromWord(GROUP.radioText, tail, step.word);
    }
    return bodyFromWord(groupType(this.config.rds.alertGroup), step.address, step.word);
  }

  #advance(sending: Sending, slot: number): Step {
    const { transmission, preamble, steps } = sending;
    sending.firstSlot ??= slot;
    const waking = slot - sending.firstSlot < PREAMBLE_SLOTS || sending.preambleSent < preamble.length;
    const step = waking ? preamble[sending.preambleSent++ % preamble.length]! : steps[sending.next++]!;
    const done = Math.min(1, (slot - sending.firstSlot) / PREAMBLE_SLOTS) * PREAMBLE_WEIGHT + sending.next;
    const changed = step.phase !== this.progress?.phase || step.segment !== this.progress.segment;
    this.progress = {
      serial: transmission.serial,
      phase: step.phase,
      segment: step.segment,
      fraction: done / (PREAMBLE_WEIGHT + steps.length),
    };
    if (changed && step.phase === 'text') this.textFlag ^= 1;
    if (changed) this.emit({ type: 'progress', ...this.progress });
    if (sending.next === steps.length) {
      this.#sending = this.progress = undefined;
      this.emit({ type: 'finished', serial: transmission.serial });
    }
    return step;
  }

  #prepare(transmission: Transmission): Sending {
    const { message } = transmission;
    const { alertAf, alertTextIn } = this.config.rds;
    const pairs = alertAf.length > 0 ? afPairs(afList(alertAf)) : [];
    const words = pairs.map((pair) => alternateFrequencies.pack({ pair, pi: stationPi(this.config) }));
    const body = bodySteps(message, words);
    const steps = [...(alertTextIn === 'radiotext' ? withIdentityBetween(body) : body), ...endSteps(message)];
    return { transmission, preamble: preambleCycle(message), steps, preambleSent: 0, next: 0 };
  }
}

/** With the text in 2A groups, the ODA's own would fall below two a second, so the segment's number is repeated. */
function withIdentityBetween(steps: Step[]): Step[] {
  let identity: Step | undefined;
  return steps.flatMap((step) => {
    if (step.address === ADDRESS.identityEven) identity = step;
    const repeat = identity && step.address > ADDRESS.firstText && step.address % 2 === 0;
    return repeat ? [identity!, step] : [step];
  });
}

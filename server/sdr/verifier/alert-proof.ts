/** Matches the alerts heard to the alerts sent. It sees only what the receiver recovered from samples. */
import { EventEmitter } from 'node:events';
import type { Transmission } from '../../contracts/air.js';
import type { HeardAlert } from '../../contracts/heard.js';
import type { Evidence } from '../../core/alert/bulletin.js';
import type { Cancel, Clock } from '../../core/time/clock.js';
import type { OdaControl } from '../../protocol/oda/message.js';

/** The DAC's queue, an external encoder's buffer and the demodulator's delay, with room to spare. */
const HEARD_WITHIN_MS = 6000;
const MAX_EVIDENCE_GROUPS = 4000;
const REMEMBERED = 256;

/** Everything that a receiver acts on, apart from the area, which is checked on its own. */
const COMPARED = [
  'type',
  'alarm',
  'event',
  'originator',
  'certainty',
  'severity',
  'urgency',
  'category',
  'response',
  'ordinalDay',
  'hour',
  'minute',
  'durationMinutes',
] as const;

export interface ProofListener {
  /** The identity, the station's counties and the summary have been heard. */
  briefHeard(transmission: Transmission): void;
  verified(evidence: Omit<Evidence, 'bench'>, transmission: Transmission): void;
  /** `heard` is how far the receiver got, if it heard anything of the alert. */
  notHeard(transmission: Transmission, heard: HeardAlert | undefined): void;
}

interface Expected {
  transmission: Transmission;
  startedMs: number;
  verified: boolean;
  heard?: HeardAlert;
  errors: { sum: number; count: number };
  cancelDeadline?: Cancel;
}

function keyOf({ messageId, digest }: Pick<OdaControl, 'messageId' | 'digest'>): number {
  return messageId * 0x10000 + digest;
}

export class AlertProof extends EventEmitter<{
  started: [Transmission];
  finished: [Transmission];
  verified: Parameters<ProofListener['verified']>;
}> {
  /** The latest alert on air that this station did not send, and the latest that arrived firmly but altered. */
  foreign: { alert: HeardAlert; atMs: number } | undefined;
  altered: { alert: HeardAlert; atMs: number } | undefined;
  /** Undefined for an upstream encoder's alert, which is known but not this station's to prove. */
  readonly #expected = new Map<number, Expected | undefined>();
  #latest: Expected | undefined;
  #groups: string[] = [];

  constructor(
    private readonly clock: Clock,
    private readonly listener: ProofListener,
  ) {
    super();
  }

  started(transmission: Transmission): void {
    const key = keyOf(transmission.message);
    const known = this.#expected.get(key);
    const fresh = { transmission, startedMs: this.clock.monotonicMs(), verified: false, errors: { sum: 0, count: 0 } };
    this.#latest =
      known?.transmission.bulletinId === transmission.bulletinId ? Object.assign(known, { transmission }) : fresh;
    this.#remember(key, this.#latest);
    this.emit('started', transmission);
  }

  finished(transmission: Transmission): void {
    this.emit('finished', transmission);
    const expected = this.#expected.get(keyOf(transmission.message));
    if (!expected || expected.verified) return;
    expected.cancelDeadline?.();
    expected.cancelDeadline = this.clock.after(HEARD_WITHIN_MS, () =>
      this.listener.notHeard(transmission, expected.heard),
    );
  }

  relayed(control: Pick<OdaControl, 'messageId' | 'digest'>): void {
    if (!this.#expected.has(keyOf(control))) this.#remember(keyOf(control), undefined);
  }

  hearGroup(line: string): void {
    if (this.#groups.length < MAX_EVIDENCE_GROUPS) this.#groups.push(line);
  }

  hearErrorRate(blockErrorPercent: number): void {
    if (!this.#latest) return;
    this.#latest.errors.sum += blockErrorPercent;
    this.#latest.errors.count++;
  }

  /** Under another station's PI, the same alert proves nothing of this one's transmitter. */
  hear(alert: HeardAlert, ended: boolean, underOwnPi: boolean): void {
    const atMs = this.clock.monotonicMs();
    const expected = this.#expected.get(keyOf(alert));
    if (!this.#expected.has(keyOf(alert))) this.foreign = { alert, atMs };
    if (expected && underOwnPi) {
      this.#compare(expected, alert, atMs);
      expected.heard = alert;
    }
    if (ended) this.#groups = [];
  }

  /** What was heard on the bench proves nothing of the air, so each alert must be heard again. */
  forget(): void {
    this.close();
    for (const key of this.#expected.keys()) this.#expected.set(key, undefined);
  }

  close(): void {
    for (const expected of this.#expected.values()) expected?.cancelDeadline?.();
  }

  #compare(expected: Expected, alert: HeardAlert, atMs: number): void {
    const { message, bulletinId, edition, summaryLength, ownCodes } = expected.transmission;
    const identical = COMPARED.every((field) => alert[field] === message[field]);
    // A receiver in a county whose code was lost would show nothing.
    const placed = ownCodes.every((code) => alert.sameCodes.includes(code));
    if (identical && placed && alert.text.startsWith(message.text.slice(0, summaryLength)))
      this.listener.briefHeard(expected.transmission);
    if (!alert.complete) return;
    const same = identical && alert.text === message.text;
    if (!same && alert.firm) this.altered = { alert, atMs };
    if (!same || !placed || expected.verified) return;
    expected.verified = true;
    expected.cancelDeadline?.();
    const { sum, count } = expected.errors;
    const evidence = {
      bulletinId,
      digest: message.digest,
      edition,
      heardMs: this.clock.now(),
      delayMs: Math.round(atMs - expected.startedMs),
      blockErrorPercent: Math.round((10 * sum) / (count || 1)) / 10,
      text: alert.text,
      groups: this.#groups.join('\n'),
    };
    this.emit('verified', evidence, expected.transmission);
    this.listener.verified(evidence, expected.transmission);
  }

  #remember(key: number, expected: Expected | undefined): void {
    this.#expected.delete(key);
    this.#expected.set(key, expected);
    if (this.#expected.size > REMEMBERED) this.#expected.delete(this.#expected.keys().next().value!);
  }
}

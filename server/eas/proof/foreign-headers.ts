/** Notices an EAS header on the station's own air that neither Capstan nor the certified unit sent. */
import { displayNames } from '../../config/derived.js';
import type { Config } from '../../config/schema.js';
import { AIR_ALARM_FAULTS, watchesForeignEas } from '../../contracts/air-alarms.js';
import type { Activation } from '../../core/alert/activation.js';
import type { Faults, Report } from '../../core/report.js';
import { type Clock, MINUTE_MS, SECOND_MS } from '../../core/time/clock.js';
import { baseCallSign } from '../../protocol/rds/call-sign.js';
import { parseHeader } from '../../protocol/same/header.js';
import { describeHeader, identityOf, isSameText } from '../header-alert.js';

export interface ForeignHeadersContext {
  clock: Clock;
  faults: Pick<Faults, 'set' | 'clear' | 'has' | 'active'>;
  log: Report['log'];
  config(): Config;
  /** Capstan's own and the unit's, of the last days. */
  activations(): readonly Activation[];
}

interface Heard {
  header: string;
  by: string;
  /** By the monotonic clock. */
  atMs: number;
  /** Whether a connected unit has been able to report it ever since. */
  unitCouldReport: boolean;
}

const FAULT = AIR_ALARM_FAULTS.foreignEas;
/** Room for a profanity delay or a stream's. Any later, the station's own header is a recording played again. */
const HEARD_WITHIN_MS = 10 * MINUTE_MS;
/** A news feed reports the national message at its end, which can be this long after its header. */
const REPORTED_WITHIN_MS = 35 * MINUTE_MS;
/** Headers, 25 s of tone, two minutes of message and the end markers. A weekly test has only the codes. */
const ACTIVATION_MS = { weekly: 20 * SECOND_MS, other: 165 * SECOND_MS };
/** The receiver and an air-check monitor hear one header at about the same time. */
const ONE_HEARING_MS = MINUTE_MS;
const MOST_KEPT = 50;

export class ForeignHeaders {
  #waiting: Heard[] = [];
  #foreign: (Heard & { raisedMs: number })[] = [];
  #activationEndsMs = -Infinity;

  constructor(private readonly context: ForeignHeadersContext) {}

  /** Whether an activation that Capstan is not playing, whoever's it is, may still be on air. */
  get mayBeOnAir(): boolean {
    return this.context.clock.monotonicMs() < this.#activationEndsMs;
  }

  /** Only for what listens to the station's own air. */
  hear(header: string, by: string): void {
    const atMs = this.context.clock.monotonicMs();
    const heard = { header, by, atMs, unitCouldReport: this.#unitsReport() };
    const sender = this.#senderOf(heard);
    if (!sender || sender.unit)
      this.#activationEndsMs = atMs + ACTIVATION_MS[parseHeader(header)?.event === 'RWT' ? 'weekly' : 'other'];
    const isRepeat = [...this.#waiting, ...this.#foreign].some(
      (other) => isSameText(other.header, header) && atMs - other.atMs < ONE_HEARING_MS,
    );
    if (!sender && !isRepeat && this.#waiting.length < MOST_KEPT) this.#waiting.push(heard);
  }

  /** Call it every second. */
  review(): void {
    const { clock, faults, log } = this.context;
    const config = this.context.config();
    const { raiseSeconds, clearSeconds, severity } = config.receiver.alarms.foreignEas;
    const nowMs = clock.monotonicMs();
    if (!watchesForeignEas(config)) this.#waiting = [];
    // An operator has acknowledged them, if the fault is gone.
    const stands = watchesForeignEas(config) && faults.has(FAULT);
    this.#foreign = this.#foreign.filter(
      (heard) => stands && nowMs - heard.raisedMs < clearSeconds * SECOND_MS && !this.#senderOf(heard),
    );

    const waitMs = unitNames(config).length > 0 ? raiseSeconds * SECOND_MS : 0;
    for (const heard of this.#waiting.splice(0)) {
      heard.unitCouldReport &&= this.#unitsReport();
      if (this.#senderOf(heard)) continue;
      if (nowMs - heard.atMs < waitMs) this.#waiting.push(heard);
      else if (this.#mayBeSilentUnit(heard, config))
        log({ level: 'info', text: `Heard on air, and taken for the certified unit’s by its ID: ${heard.header}` });
      else {
        log({ level: 'warning', text: `Heard on air by ${heard.by}, and not the station’s: ${heard.header}` });
        this.#foreign = [...this.#foreign.slice(1 - MOST_KEPT), { ...heard, raisedMs: nowMs }];
      }
    }
    const latest = this.#foreign.at(-1);
    faults.set(FAULT, latest && { part: 'transmitter', severity, ...troubleOf(latest, config) });
  }

  #senderOf({ header, atMs }: Heard): Activation | undefined {
    const { clock } = this.context;
    const heardMs = clock.now() - (clock.monotonicMs() - atMs);
    return this.context.activations().findLast(({ header: sent, event, unit, state, startedMs, verifiedMs }) => {
      if (!unit && state === 'on-air') return isSameText(sent, header);
      if (startedMs === undefined || heardMs - startedMs > HEARD_WITHIN_MS) return false;
      if (!unit) return isSameText(sent, header) && startedMs - heardMs < ONE_HEARING_MS;
      if (identityOf(sent) === identityOf(header)) return startedMs - heardMs < REPORTED_WITHIN_MS;
      // A unit's Encoder feed can bring a header with a damaged byte, which is then never heard as it stands.
      return !verifiedMs && event === parseHeader(header)?.event && Math.abs(startedMs - heardMs) < ONE_HEARING_MS;
    });
  }

  /** Each station signs what it relays with its own ID, which is all there is to know a unit by that cannot report. */
  #mayBeSilentUnit({ header, unitCouldReport }: Heard, config: Config): boolean {
    const { mode, stationIds } = config.receiver.alarms.foreignEas;
    const { callSign } = config.station;
    const trustsCallSign = callSign && !unitCouldReport && (mode === 'auto' || unitNames(config).length > 0);
    const id = signerOf(header).toUpperCase();
    return [...stationIds, ...(trustsCallSign ? [baseCallSign(callSign)] : [])].some((own) => id.includes(own));
  }

  /** A unit whose link or clock is in trouble has a fault of its own, and may have sent what it did not report. */
  #unitsReport(): boolean {
    const ids = unitNames(this.context.config()).map((name) => `source:${name}`);
    const troubled = ({ id }: { id: string }) => ids.some((own) => id === own || id.startsWith(`${own}:`));
    return ids.length > 0 && !this.context.faults.active.some(troubled);
  }
}

function unitNames({ sources }: Config): string[] {
  return displayNames(sources).filter((_, i) => sources[i]!.type === 'eas-box');
}

function signerOf(header: string): string {
  return parseHeader(header)?.stationId.trim() ?? '';
}

function troubleOf({ header }: Heard, config: Config): { summary: string; advice: string } {
  const hasUnit = unitNames(config).length > 0;
  const who = hasUnit ? 'neither Capstan nor the certified unit sent' : 'Capstan did not send';
  const ifOwn = hasUnit
    ? 'If the unit’s log has it, check the unit’s cable to Capstan.'
    : 'If it is your certified unit’s, connect the unit to Capstan, or add its ID to this alarm in Settings.';
  return {
    summary: `An EAS header aired that ${who}: ${describeHeader(header)}, signed ${signerOf(header)}`,
    advice: `Find what was playing, and who can reach the air chain. A false alert must be reported to the FCC. ${ifOwn} Acknowledge to clear this.`,
  };
}

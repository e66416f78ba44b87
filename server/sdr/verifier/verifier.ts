/** Compares what the station hears with what it sent, and raises a fault for each way in which they differ. */
import { externalEncoderOf, stationPi, tunerOf } from '../../config/derived.js';
import type { Config } from '../../config/schema.js';
import type { EncoderEvent } from '../../contracts/air.js';
import type { HeardAlert, Measurement } from '../../contracts/heard.js';
import { Persistence, type Report } from '../../core/report.js';
import { MINUTE_MS, SECOND_MS } from '../../core/time/clock.js';
import { offsetMinutesAt } from '../../core/time/local-time.js';
import type { StationClock } from '../../core/time/station-clock.js';
import { hex } from '../../protocol/bit-layout.js';
import { isValidSystemCode, systemCode } from '../../protocol/gss/system-code.js';
import { quote } from '../../protocol/input-error.js';
import { readClockTime } from '../../protocol/rds/clock-time.js';
import { bodyOf, GROUP, type HeardGroup } from '../../protocol/rds/group.js';
import { formatSpyLine } from '../../protocol/rds/spy.js';
import type { LoopbackEvent } from '../loopback-settings.js';
import { AlertReceiver } from '../receivers/alert-receiver.js';
import { CarRadio } from '../receivers/car-radio.js';
import { PageReceiver } from '../receivers/page-receiver.js';
import { AlertProof, type ProofListener } from './alert-proof.js';
import { diagnose, type Observation, SIGNAL_FAULTS, type SignalFault } from './signal-faults.js';
import { PageProof, RadioTextProof } from './text-proof.js';

const MEASUREMENT_STALE_MS = 4000;
/** The standard asks for 0.1 s, but the tuner's buffers blur the time of hearing by more than that. */
const CLOCK_TOLERANCE_MS = 2000;
const CLOCK_MISSING_MS = 3 * MINUTE_MS + 5000;
const PAGE_WITHIN_MS = { internal: 10 * SECOND_MS, external: 75 * SECOND_MS };
/** A foreign or altered alert counts as on air for this long after the last of it was heard. */
const ALERT_LINGERS_MS = 12_000;

export interface VerifierListener extends ProofListener {
  pageHeard(text: string): void;
  alertHeard(alert: HeardAlert): void;
}

export class Verifier {
  readonly alerts: AlertProof;
  readonly pages: PageProof;
  readonly radio: CarRadio;
  readonly #texts: RadioTextProof;
  readonly #alertReceiver: AlertReceiver;
  readonly #pageReceiver: PageReceiver;
  #config!: Config;
  #persistence = new Map<SignalFault, Persistence>();
  #measured: { measurement: Measurement; atMs: number } | undefined;
  #tunerProblem: string | undefined;
  /** Since when RDS has been heard without a break. What is missing is counted from then. */
  #rdsSinceMs: number;
  #clockTime: { atMs: number; wrong?: string; confirmed: boolean } | undefined;
  #alertGroupMs = -Infinity;
  #expectedPi: number;
  /** What an earlier tuner heard says nothing of this one's. */
  #tunedMs = -Infinity;

  constructor(
    config: Config,
    private readonly clock: StationClock,
    private readonly report: Report,
    listener: VerifierListener,
  ) {
    this.configure(config);
    this.#expectedPi = stationPi(config);
    this.#rdsSinceMs = clock.monotonicMs();
    this.alerts = new AlertProof(clock, listener);
    this.pages = new PageProof(clock);
    this.#texts = new RadioTextProof(clock, (text) => this.#hearsItself && listener.pageHeard(text));
    this.radio = new CarRadio(config.rds.standard, (text) => this.#hearRadioText(text));
    this.#pageReceiver = new PageReceiver(undefined, { call: (call) => this.pages.hear(call) });
    this.#alertReceiver = new AlertReceiver((alert, ended) => {
      this.alerts.hear(alert, ended, this.#hearsItself);
      listener.alertHeard(alert);
    });
  }

  configure(config: Config): void {
    const { raiseSeconds, clearSeconds } = config.receiver;
    if (raiseSeconds !== this.#config?.receiver.raiseSeconds || clearSeconds !== this.#config.receiver.clearSeconds) {
      this.#persistence = new Map(
        SIGNAL_FAULTS.map((id) => [
          id,
          new Persistence(this.clock, raiseSeconds * SECOND_MS, clearSeconds * SECOND_MS),
        ]),
      );
    }
    if (this.#config && JSON.stringify(tunerOf(this.#config)) !== JSON.stringify(tunerOf(config)))
      [this.#measured, this.#tunedMs] = [undefined, this.clock.monotonicMs()];
    this.#config = config;
  }

  /** Undefined when no samples are arriving, so that old readings never pass for live ones. */
  get measurement(): Measurement | undefined {
    return this.#measured && this.clock.monotonicMs() - this.#measured.atMs < MEASUREMENT_STALE_MS
      ? this.#measured.measurement
      : undefined;
  }

  get beaconHeard(): boolean {
    const { beaconMs = -Infinity } = this.#alertReceiver;
    const recent = beaconMs > this.#tunedMs && this.clock.monotonicMs() - beaconMs < 8000;
    return recent && (this.#hearsItself || this.#config.receiver.only);
  }

  get #hearsItself(): boolean {
    return this.radio.station.pi === hex(this.#expectedPi, 4);
  }

  sent(event: EncoderEvent): void {
    if (event.type === 'radio-text') this.#texts.sent(event.text, event.isAlert);
    else if (event.type === 'page-sent' && this.measurement) this.pages.sent(event.call);
    else if (event.type === 'relayed') this.alerts.relayed(event);
  }

  hear(event: LoopbackEvent): void {
    if (tunerOf(this.#config).type === 'none') return;
    if (event.type === 'groups')
      return event.groups.forEach(({ group, endMs, symbols }) => this.#hearGroup(group, endMs, symbols));
    if (event.type === 'same') return;
    if (event.type === 'tuner') this.#tunerProblem = event.problem;
    else this.alerts.hearErrorRate(event.measurement.blockErrorPercent);
    this.#measured =
      event.type === 'measurement' ? { measurement: event.measurement, atMs: this.clock.monotonicMs() } : undefined;
  }

  /** Raises and clears faults. Call it every second. */
  review(expectedPi: number): void {
    const config = this.#config;
    this.#expectedPi = expectedPi;
    for (const call of this.pages.review(
      externalEncoderOf(config) ? PAGE_WITHIN_MS.external : PAGE_WITHIN_MS.internal,
    )) {
      this.report.log({ level: 'warning', text: `The ALERT FM page to ${call.address} was sent and not heard` });
    }
    const all = tunerOf(config).type === 'none' ? {} : diagnose(this.#observe(expectedPi), config);
    // Another station's signal is nobody's fault here.
    const found: typeof all = config.receiver.only ? { 'no-tuner': all['no-tuner'], overload: all.overload } : all;
    if (found['no-tuner'] ?? found['no-carrier'] ?? found['no-rds']) this.#rdsSinceMs = this.clock.monotonicMs();
    for (const [id, persistence] of this.#persistence) {
      const lasting = persistence.update(found[id] !== undefined);
      if (!lasting || found[id]) this.report.faults.set(id, lasting && found[id]);
    }
  }

  #hearGroup(group: HeardGroup, endMs: number, symbols?: Float32Array): void {
    if (this.#alertReceiver.push(group, endMs, symbols)) {
      this.#alertGroupMs = this.clock.monotonicMs();
      this.alerts.hearGroup(formatSpyLine(group));
    }
    this.radio.push(group);
    this.#pageReceiver.push(group, endMs);
    const body = bodyOf(group);
    const time = body?.type === GROUP.clockTime ? readClockTime(body) : undefined;
    if (!time) return;

    const errorMs = time.utcMs - (this.clock.now() - this.clock.monotonicMs() + endMs);
    const zoneError = time.offsetMinutes - offsetMinutesAt(this.clock.zone, time.utcMs);
    const wrong =
      Math.abs(errorMs) > CLOCK_TOLERANCE_MS
        ? `is ${Math.round(Math.abs(errorMs) / 1000)} s ${errorMs > 0 ? 'fast' : 'slow'}`
        : Math.abs(zoneError) >= 30
          ? `has a zone offset that is ${Math.abs(zoneError)} minutes out`
          : undefined;
    // It comes only once a minute. On a clean signal one wrong time is proof enough, and otherwise it takes two.
    this.#clockTime = {
      atMs: endMs,
      wrong,
      confirmed: this.measurement?.blockErrorPercent === 0 || this.#clockTime?.wrong !== undefined,
    };
  }

  #hearRadioText(text: string): void {
    const carriesAlert =
      this.#config.rds.alertTextIn === 'radiotext' && this.clock.monotonicMs() - this.#alertGroupMs < 3000;
    if (!carriesAlert) this.#texts.hear(text, externalEncoderOf(this.#config)?.stationData ?? true);
  }

  #observe(expectedPi: number): Observation {
    const nowMs = this.clock.monotonicMs();
    const ageOf = (atMs: number | undefined) => nowMs - Math.max(atMs ?? -Infinity, this.#rdsSinceMs);
    const onAir = (seen: AlertProof['foreign']) =>
      seen && nowMs - seen.atMs < ALERT_LINGERS_MS ? seen.alert : undefined;
    const [foreign, altered] = [onAir(this.alerts.foreign), onAir(this.alerts.altered)];
    const { wrong } = this.#texts;
    const clockMissing = this.#config.rds.clockTime && ageOf(this.#clockTime?.atMs) > CLOCK_MISSING_MS;
    return {
      tunerProblem: this.#tunerProblem,
      measurement: this.measurement,
      heardPi: this.radio.station.pi,
      expectedPi: hex(expectedPi, 4),
      beaconAgeMs: ageOf(this.#alertReceiver.beaconMs),
      wrongClock: !this.clock.trusted
        ? undefined
        : clockMissing
          ? 'is missing'
          : this.#clockTime?.confirmed
            ? this.#clockTime.wrong
            : undefined,
      wrongSystemCode: this.#judgeSystemCode(ageOf(this.#pageReceiver.systemCode?.atMs)),
      alteredText: altered ? quote(altered.text) : wrong?.kind === 'altered' ? quote(wrong.text) : undefined,
      foreignAlert: foreign && `${foreign.event || 'no event code'}, message ${foreign.messageId}`,
      foreignRadioText: wrong?.kind === 'foreign' ? quote(wrong.text) : undefined,
      pageMissing: this.pages.missing,
    };
  }

  #judgeSystemCode(ageMs: number): string | undefined {
    const { gss } = this.#config;
    const heard = this.#pageReceiver.systemCode?.code;
    if (!gss || !this.clock.trusted) return undefined;
    if (ageMs > 5000) return 'is missing';
    const right = heard === undefined || isValidSystemCode(heard, this.clock.now(), gss.networkName);
    return right ? undefined : `is ${hex(heard, 3)}, not ${hex(systemCode(this.clock.now(), gss.networkName), 3)}`;
  }
}

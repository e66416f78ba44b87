/** Raises and clears the alarms on the program: dead air, a lost channel, a lost pilot and overmodulation. */
import { tunerOf } from '../../config/derived.js';
import type { Config } from '../../config/schema.js';
import { AIR_ALARM_FAULTS, type AirAlarmState, hearsOwnAir } from '../../contracts/air-alarms.js';
import type { Measurement } from '../../contracts/heard.js';
import type { Report } from '../../core/report.js';
import { type Clock, SECOND_MS } from '../../core/time/clock.js';
import { type Evidence, evidenceOf, type ProgramAlarm, type Trouble } from './program-evidence.js';

export interface ProgramAlarmsContext {
  clock: Clock;
  faults: Report['faults'];
  store: { recall(key: string): unknown; remember(key: string, value: unknown): void };
}

/** A cause comes before its symptoms. */
const ALARMS = ['deadAir', 'pilotLost', 'channelLost', 'overmodulation'] as const;
/** A mono station has no pilot to lose, and a sound card on Capstan's own output has no program. */
const MUST_HAVE_BEEN_GOOD: ProgramAlarm[] = ['deadAir', 'pilotLost'];
const MEMORY_KEY = 'programHeard';
/** The longest pause that an activation can have: the keying relay's lead, and those around the codes. */
const EAS_PAUSE_SECONDS = 15;
/** A thread that was held up has heard no more for it. */
const MAX_STEP_SECONDS = 2;

/** `seconds` is how long the evidence has been against the present state. */
interface Watch {
  state: AirAlarmState;
  trouble?: Trouble;
  seconds?: number;
}

export class ProgramAlarms {
  readonly #watches: Record<ProgramAlarm, Watch> = {
    deadAir: { state: 'off' },
    channelLost: { state: 'off' },
    pilotLost: { state: 'off' },
    overmodulation: { state: 'off' },
  };
  #reviewedMs: number;
  #noCarrierSinceMs: number | undefined;

  constructor(private readonly context: ProgramAlarmsContext) {
    this.#reviewedMs = context.clock.monotonicMs();
  }

  get states(): Record<ProgramAlarm, AirAlarmState> {
    const { deadAir, channelLost, pilotLost, overmodulation } = this.#watches;
    return {
      deadAir: deadAir.state,
      channelLost: channelLost.state,
      pilotLost: pilotLost.state,
      overmodulation: overmodulation.state,
    };
  }

  /** Call it every second. */
  review(config: Config, measurement: Measurement | undefined, easIsOnAir: boolean): void {
    const nowMs = this.context.clock.monotonicMs();
    const stepSeconds = Math.min(MAX_STEP_SECONDS, (nowMs - this.#reviewedMs) / SECOND_MS);
    this.#reviewedMs = nowMs;
    const { alarms, raiseSeconds: faultSeconds } = config.receiver;
    const all = measurement?.carrier ? evidenceOf(measurement, alarms) : undefined;
    this.#noCarrierSinceMs = all ? undefined : (this.#noCarrierSinceMs ?? nowMs);
    // An alarm stands until the fault that hides it is raised, so that the light is never green between the two.
    const noCarrier = nowMs - (this.#noCarrierSinceMs ?? Infinity) >= faultSeconds * SECOND_MS;
    const { deadAir, pilotLost } = this.#watches;

    for (const name of ALARMS) {
      const watch = this.#watches[name];
      const { mode, raiseSeconds, clearSeconds, severity } = alarms[name];
      let evidence = all?.[name] ?? 'blind';
      const isStereo = name === 'pilotLost' || name === 'channelLost';
      const isSilent = typeof all?.deadAir === 'object' && deadAir.state !== 'off' && deadAir.state !== 'waiting';
      // EAS audio may be switched in after the stereo generator, or on one channel.
      if (isStereo && (easIsOnAir || isSilent) && evidence !== 'blind')
        evidence = typeof evidence === 'object' ? 'blind' : 'moot';
      const hidden = noCarrier || (isStereo && deadAir.trouble) || (name === 'channelLost' && pilotLost.trouble);

      if (!isWatched(name, config)) reset(watch, 'off');
      else if (mode === 'auto' && MUST_HAVE_BEEN_GOOD.includes(name) && !this.#heard(config).includes(name)) {
        const seconds = evidence === 'good' ? (watch.seconds ?? -stepSeconds) + stepSeconds : undefined;
        reset(watch, 'waiting');
        if (seconds !== undefined && seconds >= clearSeconds) this.#noteHeard(config, name);
        else watch.seconds = seconds;
      } else if (hidden) reset(watch, 'blind');
      else {
        const paused = name === 'deadAir' && easIsOnAir ? EAS_PAUSE_SECONDS : 0;
        advance(watch, evidence, stepSeconds, watch.trouble ? clearSeconds : Math.max(raiseSeconds, paused));
      }
      this.context.faults.set(
        AIR_ALARM_FAULTS[name],
        watch.trouble && { part: 'transmitter', severity, ...watch.trouble },
      );
    }
  }

  /** It outlasts a restart, because a power cut that restarts Capstan may also leave the processor off. */
  #heard(config: Config): ProgramAlarm[] {
    const known = this.context.store.recall(MEMORY_KEY) as { input: string; alarms: ProgramAlarm[] } | undefined;
    return known?.input === inputOf(config) ? known.alarms : [];
  }

  #noteHeard(config: Config, name: ProgramAlarm): void {
    this.context.store.remember(MEMORY_KEY, { input: inputOf(config), alarms: [...this.#heard(config), name] });
  }
}

/** What is listened to. Another gain, or another tuner on the same frequency, hears the same program. */
function inputOf(config: Config): string {
  const tuner = tunerOf(config);
  return tuner.type === 'sound-card' ? tuner.device : `${config.station.frequencyMhz} MHz`;
}

function isWatched(name: ProgramAlarm, config: Config): boolean {
  const { mode } = config.receiver.alarms[name];
  const tuner = tunerOf(config);
  const scans = config.receiver.only && !config.station.frequencyMhz;
  if (mode === 'off' || tuner.type === 'none' || scans) return false;
  // With the pilot as its yardstick, a sound card reads a pilot of 8% as 12% more modulation.
  const guesses = name === 'overmodulation' && tuner.type === 'sound-card' && !tuner.fullScalePercent;
  return mode === 'on' || (hearsOwnAir(config) && !guesses);
}

function reset(watch: Watch, state: AirAlarmState): void {
  Object.assign(watch, { state, trouble: undefined, seconds: undefined });
}

/** A second that says nothing stops the count, and one that says otherwise starts it again. */
function advance(watch: Watch, evidence: Evidence, stepSeconds: number, neededSeconds: number): void {
  if (watch.state === 'waiting') watch.seconds = undefined;
  if (evidence !== 'moot' && evidence !== 'blind') {
    const trouble = typeof evidence === 'object' ? evidence : undefined;
    const differs = watch.trouble ? evidence === 'good' : trouble !== undefined;
    watch.seconds = differs ? (watch.seconds ?? -stepSeconds) + stepSeconds : undefined;
    if (watch.seconds !== undefined && watch.seconds >= neededSeconds)
      Object.assign(watch, { trouble, seconds: undefined });
    else if (watch.trouble && trouble) watch.trouble = trouble;
  }
  watch.state = watch.trouble ? 'raised' : evidence === 'blind' ? 'blind' : 'clear';
}

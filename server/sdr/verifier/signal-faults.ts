/** Tells apart what can be wrong with the signal, and names only the first broken link. */
import { tunerOf } from '../../config/derived.js';
import type { Config } from '../../config/schema.js';
import type { Measurement } from '../../contracts/heard.js';
import type { FaultDetails } from '../../core/report.js';

/** What the receiver knows at one moment. A text is the evidence for a fault, and is undefined where there is none. */
export interface Observation {
  tunerProblem?: string;
  measurement?: Measurement;
  heardPi?: string;
  expectedPi: string;
  beaconAgeMs: number;
  wrongClock?: string;
  wrongSystemCode?: string;
  alteredText?: string;
  foreignAlert?: string;
  foreignRadioText?: string;
  pageMissing: boolean;
}

export const SIGNAL_FAULTS = [
  'no-tuner',
  'no-carrier',
  'overload',
  'no-rds',
  'wrong-pi',
  'no-beacon',
  'injection',
  'wrong-clock',
  'wrong-system-code',
  'text-differs',
  'foreign-alert',
  'foreign-radiotext',
  'page-not-heard',
] as const;
export type SignalFault = (typeof SIGNAL_FAULTS)[number];

/** Receivers are promised a beacon every 5 s. One more second allows for the demodulator's delay. */
const BEACON_WITHIN_MS = 6500;
export const MAX_CLIPPED_PERCENT = 1;
const NO_RDS_ERROR_PERCENT = 90;
const TUNER_ADVICE: Partial<Record<ReturnType<typeof tunerOf>['type'], string>> = {
  'rtl-tcp': 'Check that rtl_tcp is running and can be reached, and its tuner’s USB cable.',
  'sound-card': 'Check that the sound card is plugged in, and its name in Settings.',
  file: 'Check the recording’s path and format.',
};

export function diagnose(seen: Observation, config: Config): Partial<Record<SignalFault, FaultDetails>> {
  const { measurement } = seen;
  const on = (part: FaultDetails['part'], summary: string, advice: string, severity?: 'warning'): FaultDetails => ({
    part,
    summary,
    advice,
    severity,
  });
  if (!measurement) {
    return {
      'no-tuner': on(
        'receiver',
        `No tuner: ${seen.tunerProblem ?? 'no samples arrive'}`,
        `${TUNER_ADVICE[tunerOf(config).type] ?? 'Check the tuner’s USB cable.'} Alerts still go out, unverified.`,
      ),
    };
  }
  const faults: ReturnType<typeof diagnose> = {};
  if (measurement.clippedPercent > MAX_CLIPPED_PERCENT) {
    faults.overload = on(
      'receiver',
      'The tuner is overloaded',
      'Lower the gain, or put an attenuator before it.',
      'warning',
    );
  }
  if (!measurement.carrier) {
    const where = config.station.frequencyMhz ? ` on ${config.station.frequencyMhz} MHz` : '';
    return {
      ...faults,
      'no-carrier': on(
        'transmitter',
        `No carrier${where}`,
        'Check the transmitter, then the receiving antenna and the frequency.',
      ),
    };
  }
  if (measurement.blockErrorPercent > NO_RDS_ERROR_PERCENT) {
    return {
      ...faults,
      'no-rds': on(
        'transmitter',
        'The carrier has no RDS',
        'Check the cable to the exciter’s SCA input, that the input is switched on, and the level.',
      ),
    };
  }

  const { injectionPercent: target, injectionTolerance } = config.receiver;
  const injection = measurement.injectionPercent ?? target;
  const hijack = 'Someone else may be feeding the encoder or exciter. Check who can reach them.';
  const checks: [SignalFault, unknown, () => FaultDetails][] = [
    [
      'wrong-pi',
      seen.heardPi && seen.heardPi !== seen.expectedPi,
      () =>
        on(
          'transmitter',
          `The PI on air is ${seen.heardPi}, not ${seen.expectedPi}`,
          'Check that the receiver is on your frequency, and that no other RDS encoder is feeding the exciter.',
        ),
    ],
    [
      'no-beacon',
      seen.beaconAgeMs > BEACON_WITHIN_MS,
      () =>
        on(
          'transmitter',
          'The alerting beacon is not on air, so receivers cannot find the station',
          'Check that the group sequence has 3A, on an external encoder too.',
        ),
    ],
    [
      'injection',
      Math.abs(injection - target) > injectionTolerance,
      () =>
        on(
          'transmitter',
          `RDS injection is ${injection.toFixed(1)}%, and should be ${target}%`,
          'Run the level trim on the RDS and signal page.',
          'warning',
        ),
    ],
    [
      'wrong-clock',
      seen.wrongClock,
      () =>
        on(
          'transmitter',
          `The clock time on air ${seen.wrongClock}`,
          'Check the station’s time zone, and an external encoder’s own clock.',
          'warning',
        ),
    ],
    [
      'wrong-system-code',
      seen.wrongSystemCode,
      () =>
        on(
          'transmitter',
          `The ALERT FM system code on air ${seen.wrongSystemCode}`,
          'ALERT FM receivers will not lock. Check the date and gss.networkName.',
        ),
    ],
    [
      'text-differs',
      seen.alteredText,
      () =>
        on(
          'transmitter',
          `The text on air differs from what was sent: ${seen.alteredText}`,
          'Check an external encoder’s character set and buffer, and the link to it.',
        ),
    ],
    [
      'foreign-alert',
      seen.foreignAlert,
      () => on('transmitter', `An alert is on air that Capstan did not send: ${seen.foreignAlert}`, hijack),
    ],
    [
      'foreign-radiotext',
      seen.foreignRadioText,
      () => on('transmitter', `RadioText is on air that Capstan did not send: ${seen.foreignRadioText}`, hijack),
    ],
    [
      'page-not-heard',
      seen.pageMissing,
      () =>
        on(
          'transmitter',
          'An ALERT FM page was sent and not heard',
          'Check that the group sequence has 7A, and the block error rate.',
        ),
    ],
  ];
  for (const [id, present, details] of checks) if (present) faults[id] = details();
  return faults;
}

/** The rules that need no history: what may never air, what the station wants for each event, and how pressing it is. */
import type { BulletinPart } from '../core/bulletin.js';
import type { Action, SignaturePolicy } from '../core/config/alerts.js';
import type { Config } from '../core/config/schema.js';
import type { Decision } from '../core/decision.js';
import { isPhoneOnly } from '../core/eas-mapping.js';
import { type EventKind, eventKind, eventName } from '../protocol/same/events.js';
import type { Reading } from './reading.js';
import type { Verdict } from './trust.js';

/** A message that is refused here has no effect at all: it cannot cancel, replace or shadow another. */
export function screen({ alert, vtecs }: Reading, signature: Verdict, policy: SignaturePolicy): Decision | undefined {
  const rejected =
    policy === 'require-trusted'
      ? signature.state !== 'valid'
      : policy === 'reject-invalid' && signature.state === 'invalid';
  if (rejected)
    return {
      air: false,
      why: 'bad-signature',
      reason:
        signature.detail + (signature.state === 'invalid' ? '' : ', and this source requires a trusted signature'),
    };
  if (alert.status !== 'Actual')
    return { air: false, why: 'not-actual', reason: `its status is ${alert.status}, not Actual` };
  if (alert.scope !== 'Public')
    return { air: false, why: 'not-public', reason: `its scope is ${alert.scope}, not Public` };
  if (alert.msgType === 'Ack' || alert.msgType === 'Error') {
    return { air: false, why: 'not-an-alert', reason: `it is an ${alert.msgType} message, not an alert` };
  }
  if (vtecs[0] && 'TE'.includes(vtecs[0].productClass)) {
    return { air: false, why: 'not-actual', reason: 'its VTEC marks it as a test or an experiment' };
  }
  return undefined;
}

export function blocked({ alert, infos: [info], eventCode }: Reading, policy: Config['policy']): Decision | undefined {
  if (!info || !isPhoneOnly(alert, info)) return undefined;
  // The phone half of the 2023 national test was an Actual EAN for the whole country.
  const neverAirs =
    kindOf(eventCode) === 'test' ||
    eventCode === 'EAN' ||
    info.parameters.some(([name, value]) => name === 'WEAHANDLING' && /test/i.test(value));
  if (policy.phoneOnlyAlerts && !neverAirs) return undefined;
  const hint = neverAirs ? '' : '. policy.phoneOnlyAlerts would let RDS carry it';
  return {
    air: false,
    why: 'blocked',
    reason: `its sender keeps it off broadcast (BLOCKCHANNEL=EAS), so it is for phones only${hint}`,
  };
}

/** Statements that only ever follow up a warning, and the two tests that stations must relay. */
const ALSO_AIRED = ['SVS', 'FFS', 'HLS', 'NPT', 'RMT'];

export function defaultAction(code: string): Action {
  return ALSO_AIRED.includes(code) || !['statement', 'test'].includes(eventKind(code)) ? 'air' : 'log';
}

export function actionFor(
  { ownCode, eventCode, infos }: Reading,
  policy: Config['policy'],
): { action: Action; subject: string } {
  if (!ownCode || !eventCode)
    return {
      action: policy.noEventCode,
      subject: `alerts with no EAS event code, such as this ${infos[0]?.event || 'one'},`,
    };
  const code = policy.events[ownCode] ? ownCode : eventCode;
  return { action: policy.events[code] ?? defaultAction(code), subject: `${eventName(code)} (${code}) messages` };
}

export function kindOf(eventCode: string | undefined): EventKind {
  return eventCode ? eventKind(eventCode) : 'statement';
}

/** The alarm bit wakes a receiver's owner. */
export function raisesAlarm({ eventCode, infos: [info], ending }: BulletinPart): boolean {
  const kind = kindOf(eventCode);
  if (kind === 'test' || ending) return false;
  return (
    kind === 'warning' ||
    kind === 'national' ||
    (info.urgency === 'Immediate' && ['Extreme', 'Severe'].includes(info.severity))
  );
}

export const PRIORITY = {
  national: 100,
  minutesToAct: 90,
  extreme: 80,
  immediate: 60,
  warning: 50,
  cancel: 40,
  watch: 30,
  statement: 20,
  test: 10,
};

const MINUTES_TO_ACT = ['TOR', 'EWW', 'TSW'];
const LEAVE_OR_SHELTER = ['EVI', 'SPW', 'CDW', 'NUW', 'RHW', 'HMW'];

export function priorityOf(part: BulletinPart): number {
  const {
    eventCode = '',
    infos: [info],
  } = part;
  const kind = kindOf(part.eventCode);
  if (kind === 'national' || kind === 'test') return PRIORITY[kind];
  if (part.ending) return PRIORITY.statement;
  if (MINUTES_TO_ACT.includes(eventCode)) return PRIORITY.minutesToAct;
  if (kind === 'watch') return PRIORITY.watch;
  const immediate = raisesAlarm(part) && info.urgency === 'Immediate';
  if (LEAVE_OR_SHELTER.includes(eventCode) || (immediate && info.severity === 'Extreme')) return PRIORITY.extreme;
  if (immediate) return PRIORITY.immediate;
  return kind === 'statement' ? PRIORITY.statement : PRIORITY.warning;
}

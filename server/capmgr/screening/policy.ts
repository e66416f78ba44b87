/** The rules that need no history: what may never air, and what the station wants for each event. */
import type { SignaturePolicy } from '../../config/alerts.js';
import type { Config } from '../../config/schema.js';
import type { Action } from '../../core/alert/decision.js';
import type { Decision } from '../../core/alert/decision.js';
import { isPhoneOnly } from '../../core/alert/eas-mapping.js';
import { type EventKind, eventKind, eventName, isNational } from '../../protocol/same/events.js';
import type { Reading } from '../in-force/reading.js';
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

export function blocked(
  { alert, infos: [info], eventCode }: Reading,
  policy: Config['policy'],
): Extract<Decision, { air: false }> | undefined {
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
  // 47 CFR 11.51(m) and 11.61(a)(3) leave a station no choice about these two.
  const action = isNational(code) ? 'air' : (policy.events[code] ?? defaultAction(code));
  return { action, subject: `${eventName(code)} (${code}) messages` };
}

/** What hearing listeners got from the station's certified unit, deaf listeners get as text. Only a test can be declined. */
export function followsUnit({ alert, ownCode = '' }: Reading, policy: Config['policy']): boolean {
  return alert.unit?.sent === true && !(kindOf(ownCode) === 'test' && policy.events[ownCode] === 'log');
}

export function kindOf(eventCode: string | undefined): EventKind {
  return eventCode ? eventKind(eventCode) : 'statement';
}

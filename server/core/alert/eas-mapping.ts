/** From CAP to EAS, as the ECIG guide maps it. The CAP manager, the EAS encoder and the head-end share these rules. */
import { type Alert, type Info, parameterValues, sameCodesOf } from '../../protocol/cap/alert.js';
import { eventCodeForName, type Originator, ORIGINATORS } from '../../protocol/same/events.js';
import { formatIssued, MAX_LOCATIONS, type SameHeader, validPeriodMinutes } from '../../protocol/same/header.js';

export function isFromNws(alert: Pick<Alert, 'sender'>): boolean {
  return /[@./](noaa|weather)\.gov(\/|$)/i.test(alert.sender);
}

export function eventCodeOf(info: Info): string | undefined {
  return info.eventCode ?? eventCodeForName(info.event);
}

export function originatorOf(alert: Pick<Alert, 'sender'>, info: Info | undefined): Originator {
  const given = info && parameterValues(info, 'EAS-ORG')[0]?.toUpperCase();
  return ORIGINATORS.find((originator) => originator === given) ?? (isFromNws(alert) ? 'WXR' : 'CIV');
}

/** NWS marks every alert BLOCKCHANNEL=EAS, tornado warnings too, so from NWS the mark says nothing. */
export function isPhoneOnly(alert: Pick<Alert, 'sender'>, info: Info): boolean {
  return !isFromNws(alert) && parameterValues(info, 'BLOCKCHANNEL').some((channel) => channel.toUpperCase() === 'EAS');
}

/** Undefined for a message that is not for EAS, or that lacks what a header needs. */
export function easHeaderOf(
  alert: Alert,
  info: Info | undefined,
  stationId: string,
  expiresMs: number,
): SameHeader | undefined {
  if (!info || alert.status !== 'Actual' || alert.scope !== 'Public' || !['Alert', 'Update'].includes(alert.msgType))
    return undefined;
  const event = eventCodeOf(info);
  const locations = sameCodesOf([info]).slice(0, MAX_LOCATIONS);
  if (!event || locations.length === 0 || expiresMs <= alert.sentMs || isPhoneOnly(alert, info)) return undefined;
  const lifetimeMs = expiresMs - alert.sentMs;
  return {
    originator: originatorOf(alert, info),
    event,
    locations,
    // A header heard off air is relayed with its own period, even one that the guide would round.
    durationMinutes:
      alert.format === 'same' ? Math.min(lifetimeMs / 60_000, 99 * 60 + 59) : validPeriodMinutes(lifetimeMs),
    issued: formatIssued(alert.sentMs),
    stationId,
  };
}

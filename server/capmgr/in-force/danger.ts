/** How dangerous an event is, and whether it wakes people. CAP's severity alone cannot tell a flash flood from a slow river. */
import { DANGER, type EventPart, type Threat, THREATS } from '../../core/alert/event.js';
import { type Info, parameterValues } from '../../protocol/cap/alert.js';
import { kindOf } from '../screening/policy.js';

type Hazard = Pick<EventPart, 'eventCode' | 'infos' | 'threat' | 'ending'>;

/** The warnings that NWS grades by their damage threat. Each code is one product. */
export const GRADED_CODES = ['TOR', 'SVR', 'FFW'];
const MINUTES_TO_ACT = ['TOR', 'EWW', 'TSW'];
const LEAVE_OR_SHELTER = ['EVI', 'SPW', 'CDW', 'NUW', 'RHW', 'HMW'];

/** The weather warnings, whose rank is known from their code. */
const BY_CODE: Readonly<Record<string, number>> = {
  FFW: DANGER.prompt + 4,
  SVR: DANGER.prompt + 2,
  SQW: DANGER.prompt + 2,
  DSW: DANGER.prompt + 2,
  SMW: DANGER.prompt + 1,
  HUW: DANGER.prompt,
  SSW: DANGER.prompt,
  TRW: DANGER.slow + 8,
  BZW: DANGER.slow + 8,
  WSW: DANGER.slow + 4,
  HWW: DANGER.slow + 4,
  CFW: DANGER.slow + 2,
  FLW: DANGER.slow + 2,
};

/** By the tag, since the words of a text also speak of emergencies that are over or elsewhere. */
export function threatOf(info: Info): Threat | undefined {
  const tags = ['tornadoDamageThreat', 'thunderstormDamageThreat', 'flashFloodDamageThreat']
    .flatMap((name) => parameterValues(info, name))
    .map((value) => value.toLowerCase());
  if (parameterValues(info, 'snowSquallImpact').some((value) => /^significant$/i.test(value)))
    tags.push('considerable');
  return THREATS.findLast((threat) => tags.includes(threat));
}

export function isTornadoObserved(info: Info): boolean {
  return parameterValues(info, 'tornadoDetection').some((value) => /^observed$/i.test(value));
}

export function dangerOf(hazard: Hazard): number {
  const { eventCode = '', infos, threat } = hazard;
  const [info] = infos;
  const kind = kindOf(hazard.eventCode);
  const step = threat ? THREATS.indexOf(threat) + 1 : 0;
  if (kind === 'national' || kind === 'test') return DANGER[kind];
  if (hazard.ending) return DANGER.statement;
  if (MINUTES_TO_ACT.includes(eventCode))
    return DANGER.minutesToAct + (step ? step + 1 : Number(isTornadoObserved(info)));
  if (kind === 'watch') return DANGER.watch + Number(eventCode === 'TOA');
  if (threat === 'catastrophic') return DANGER.grave + 10;
  if (threat === 'destructive') return DANGER.grave;
  if (LEAVE_OR_SHELTER.includes(eventCode) || (wakes(hazard) && ordersEvacuation(hazard))) return DANGER.grave + 5;
  if (eventCode in BY_CODE) return BY_CODE[eventCode]! + 4 * step;
  if (wakes(hazard) && info.urgency === 'Immediate') return info.severity === 'Extreme' ? DANGER.grave : DANGER.prompt;
  return kind === 'statement' ? DANGER.statement : DANGER.slow + 6;
}

/** It rises with a graver kind of event, an emergency, a destructive or particularly dangerous storm, or an order to leave. */
export function alarmLevelOf(hazard: Hazard): number {
  if (!wakes(hazard)) return 0;
  const { eventCode = '', threat } = hazard;
  const leave = ordersEvacuation(hazard);
  const grades = [
    true,
    kindOf(eventCode) === 'warning',
    leave || LEAVE_OR_SHELTER.includes(eventCode),
    MINUTES_TO_ACT.includes(eventCode),
    eventCode === 'EAN',
  ];
  const kind = 1 + grades.lastIndexOf(true);
  const marked = threat === 'destructive' || (threat === 'considerable' && eventCode === 'TOR');
  return 10 * kind + (threat === 'catastrophic' ? 4 : marked ? 2 : 0) + Number(leave);
}

function ordersEvacuation({ eventCode, infos: [info] }: Hazard): boolean {
  return eventCode === 'EVI' || info.response === 'Evacuate';
}

function wakes({ eventCode, infos: [info], ending }: Hazard): boolean {
  const kind = kindOf(eventCode);
  if (kind === 'test' || ending) return false;
  return (
    kind === 'warning' ||
    kind === 'national' ||
    (info.urgency === 'Immediate' && ['Extreme', 'Severe'].includes(info.severity))
  );
}

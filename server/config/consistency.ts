/** Checks that span several settings. */
import { placeOf } from '../core/places.js';
import { piFromCallSign } from '../protocol/rds/call-sign.js';
import { GROUP_MS } from '../protocol/rds/group.js';
import { programmeTypeCode } from '../protocol/rds/programme-type.js';
import { EVENTS, isNational } from '../protocol/same/events.js';
import { leavesCardOpen } from './alsa-name.js';
import {
  encoderConnection,
  externalEncoderOf,
  hasCertifiedUnit,
  isBench,
  reachesTransmitter,
  tunerOf,
} from './derived.js';
import type { Config } from './schema.js';

export interface Problem {
  /** Such as `coverage.sameCodes[2]`. */
  key: string;
  message: string;
}

type Rule = [key: string, broken: unknown, message: string];

function brokenOf(rules: Rule[]): Problem[] {
  return rules.filter(([, broken]) => broken).map(([key, , message]) => ({ key, message }));
}

export function findContradictions(config: Config): Problem[] {
  const { station, coverage, rds, gss } = config;
  const live = !isBench(config);
  const external = externalEncoderOf(config);
  const link = external && encoderConnection(external);
  const tuner = tunerOf(config).type;
  return brokenOf([
    ['station.callSign', live && !station.callSign, 'is needed once an output reaches a transmitter'],
    [
      'rds.pi',
      station.callSign && rds.pi === undefined && piFromCallSign(station.callSign) === undefined,
      `is needed, because no PI code follows from the call sign ${station.callSign}`,
    ],
    [
      'coverage.sameCodes',
      live && !coverage.sameCodes?.length && !coverage.contour,
      'is needed once an output reaches a transmitter',
    ],
    [
      'rds.pty',
      programmeTypeCode(rds.pty ?? 0, rds.standard) === undefined,
      'must be a number from 0 to 31, or a program type’s name, such as "Public"',
    ],
    [
      'rds.alertGroupSequence',
      rds.alertGroupSequence !== 'auto' && !rds.alertGroupSequence.includes(rds.alertGroup),
      `has no ${rds.alertGroup}, so no alert could air`,
    ],
    [
      'rds.rtPlusGroup',
      rds.rtPlus && rds.rtPlusGroup === rds.alertGroup,
      'is the group that carries alerts. Choose another.',
    ],
    [
      'gss',
      gss && [rds.alertGroup, rds.rtPlusGroup].includes('7A'),
      'needs group 7A, which rds.alertGroup or rds.rtPlusGroup takes',
    ],
    [
      'gss.groups',
      gss?.address && gss.groups.length > 0,
      'cannot be joined while gss.address takes unicast. Remove one of the two.',
    ],
    [
      'outputs',
      config.outputs.filter(reachesTransmitter).length > 1,
      'may have one DAC or one external encoder, because one of them sets the pace',
    ],
    [
      'outputs',
      link && (link.transport === 'serial' ? !link.path : !link.port),
      `has an external encoder with no ${link?.transport === 'serial' ? 'path' : 'port'}`,
    ],
    [
      'outputs',
      external && external.alertGroups > external.totalGroups,
      'has an external encoder whose alertGroups is more than its totalGroups',
    ],
    [
      'rds.alertTextIn',
      external && rds.alertTextIn === 'radiotext',
      'cannot be "radiotext" with an external encoder, whose RadioText cannot be timed',
    ],
    [
      'receiver.tuner',
      live && tuner === 'bench',
      'cannot be the bench channel while an output reaches a transmitter: it would verify what never aired',
    ],
    [
      'station.frequencyMhz',
      tuner.startsWith('rtl-') && !station.frequencyMhz && !config.receiver.only,
      'is needed to tune the receiver',
    ],
    ['receiver.only', config.receiver.only && live, 'cannot be on while an output reaches a transmitter'],
    [
      'receiver.tuner',
      config.receiver.only && ['bench', 'none'].includes(tuner),
      'must name a tuner for a station that only receives',
    ],
    [
      'eas.device',
      config.eas.enabled &&
        config.outputs.some((output) => output.type === 'dac' && output.device === config.eas.device),
      'is the RDS DAC. EAS audio needs a device of its own.',
    ],
  ]);
}

/** Settings that work, but probably not as the engineer hopes. */
export function findDoubts(config: Config): Problem[] {
  const { rds, coverage } = config;
  const perSecond = (sequence: 'auto' | string[], group: string) =>
    sequence === 'auto'
      ? Infinity
      : ((sequence.filter((name) => name === group).length / sequence.length) * 1000) / GROUP_MS;
  const keepsItsOwn = externalEncoderOf(config)?.stationData === false;
  const { gpio, livewire } = config.panel;
  const switchesEas =
    gpio !== undefined ||
    config.actions.some(({ on }) => on?.startsWith('eas-')) ||
    livewire.some(({ relays }) => relays.some(({ relay }) => relay === 'eas'));
  const fewBeacons = 'has too few 3A groups for 24 beacons a minute, so receivers may not find the station';
  return brokenOf([
    ['rds.groupSequence', perSecond(rds.groupSequence, '3A') < 0.4, fewBeacons],
    ['rds.alertGroupSequence', perSecond(rds.alertGroupSequence, '3A') < 0.4, fewBeacons],
    [
      'rds.alertGroupSequence',
      perSecond(rds.alertGroupSequence, rds.alertGroup) < 2,
      'gives alerts fewer than the two groups a second that the ODA asks for',
    ],
    [
      'rds.radioText',
      keepsItsOwn && !rds.radioText,
      'is needed, because an alert replaces the external encoder’s RadioText. Give the text to put back. Until then it is the call sign and frequency.',
    ],
    [
      'rds.pty',
      keepsItsOwn && rds.alertPty && rds.pty === undefined,
      'is needed, because rds.alertPty replaces the external encoder’s PTY. Give the one to put back. Until then its PTY is left alone, and PTY 31 is not sent.',
    ],
    [
      'coverage.sameCodes',
      coverage.sameCodes?.length === 0 && !coverage.contour,
      'is empty, so only nationwide alerts air',
    ],
    [
      'eas.device',
      config.eas.enabled && leavesCardOpen(config.eas.device),
      'names no card. Name the one that feeds the air chain, such as plughw:CARD=Device.',
    ],
    [
      'eas.enabled',
      config.eas.enabled && !/^(file:|null$)/.test(config.eas.device) && !switchesEas,
      'is on, but no relay or action is set up to switch the audio to air. Unless the air chain always carries that sound card, nobody will hear it.',
    ],
    [
      'http.strongPasswords',
      config.eas.enabled && !config.http.strongPasswords,
      'should be on, because 47 CFR 11.35(d) asks for strong passwords on equipment that sends EAS',
    ],
    [
      'eas.enabled',
      config.eas.enabled && hasCertifiedUnit(config),
      'is on beside a certified unit. An alert that Capstan gets first may sound twice, once from each.',
    ],
    ...Object.entries(config.policy.events).map(([code, action]): Rule => [
      `policy.events.${code}`,
      isNational(code) && action !== 'air',
      'is ignored: the national message and the nationwide test always air',
    ]),
    ...Object.keys(config.policy.events).map((code): Rule => [
      `policy.events.${code}`,
      !EVENTS.has(code),
      'is not a standard event code, so it probably matches nothing',
    ]),
    ...(coverage.sameCodes ?? []).map((code, i): Rule => [
      `coverage.sameCodes[${i}]`,
      !placeOf(code).known,
      code.slice(1, 4) === '091'
        ? `${code} is a Connecticut planning region. Alerts use the old counties, 009001 to 009015.`
        : `${code} is no county that Capstan knows. It still matches alerts that name it.`,
    ]),
  ]);
}

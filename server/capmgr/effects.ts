/** What listeners would notice if one configuration took the place of another. */
import type { SourceConfig } from '../config/alerts.js';
import { isBench, reachesTransmitter, stationPi, stationPs, stationRadioTexts } from '../config/derived.js';
import type { Config } from '../config/schema.js';
import type { Effect } from '../contracts/views/settings.js';
import type { Bulletin } from '../core/alert/bulletin.js';
import type { Action } from '../core/alert/decision.js';
import type { EventPart } from '../core/alert/event.js';
import { LOCAL_SENDER } from '../core/alert/local-alert.js';
import { placeName } from '../core/places.js';
import { eventName, isNational } from '../protocol/same/events.js';
import { Coverage } from './screening/coverage.js';
import { defaultAction } from './screening/policy.js';

type Rule = [applies: unknown, text: string, grave?: boolean];

const MOST_NAMED = 8;
const OUTCOMES: Record<Action, string> = {
  air: 'will air with no approval',
  hold: 'will wait for an operator',
  log: 'will only be logged, and will not air',
};

const without = <Item>(items: readonly Item[], others: readonly Item[]) =>
  items.filter((item) => !others.includes(item));
const differ = (a: unknown, b: unknown) => JSON.stringify(a) !== JSON.stringify(b);
const listed = (names: string[]) =>
  names.slice(0, MOST_NAMED).join('; ') + (names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : '');

/** The grave ones come first. `inForce` names the events that the station is carrying now. */
export function effectsOf(now: Config, next: Config, inForce: string[] = []): Effect[] {
  return [
    ...reach(now, next, inForce),
    ...places(now, next),
    ...feeds(now, next),
    ...events(now, next),
    ...identity(now, next),
  ]
    .filter(([applies]) => applies)
    .map(([, text, grave = false]) => ({ text, grave }))
    .sort((a, b) => Number(b.grave) - Number(a.grave));
}

/** The events in force that the next counties, or the next choice of events, would end. */
export function endingsOf(next: Config, bulletins: readonly Bulletin[]): Effect[] {
  const coverage = new Coverage(next.coverage);
  const stays = ({ alert, infos, eventCode = '' }: EventPart) =>
    isNational(eventCode) ||
    alert.unit?.sent ||
    (coverage.reach(infos[0].areas).matched.length > 0 &&
      (alert.sender === LOCAL_SENDER || next.policy.events[eventCode] !== 'log'));
  const names = bulletins.flatMap(({ state, name, current }) =>
    state === 'active' && !current?.event.parts.some(stays) ? name : [],
  );
  return names.length > 0
    ? [
        {
          text: `This is in force now, and will go off the air at once: ${listed(names)}.`,
          grave: true,
          endsAlert: true,
        },
      ]
    : [];
}

function reach(now: Config, next: Config, inForce: string[]): Rule[] {
  const [before, after] = [now, next].map(({ outputs }) => outputs.find(reachesTransmitter));
  const through = after?.type === 'dac' ? 'the DAC' : 'the external encoder';
  const bothSound = now.eas.enabled && next.eas.enabled;
  return [
    [!before && after, `RDS will go on air, through ${through}.`, true],
    [before && !after, 'RDS will go off the air. No alert text will reach listeners.', true],
    [before && after && differ(before, after), `The RDS output will change. It will go through ${through}.`, true],
    [!now.eas.enabled && next.eas.enabled, 'EAS audio will be switched on. Alerts will interrupt the program.', true],
    [now.eas.enabled && !next.eas.enabled, 'EAS audio will be switched off.', true],
    [
      isBench(now) && !isBench(next) && inForce.length > 0,
      `What is in force now can go on air at once: ${listed(inForce)}.`,
      true,
    ],
    [bothSound && now.eas.device !== next.eas.device, 'EAS audio will go to another sound card.', true],
    [
      bothSound && now.eas.levelDb !== next.eas.levelDb,
      `EAS audio will peak at ${next.eas.levelDb} dB, not ${now.eas.levelDb} dB.`,
    ],
    [
      next.eas.enabled && next.eas.weeklyTest && !(now.eas.enabled && now.eas.weeklyTest),
      'Capstan will send the weekly test by itself.',
      true,
    ],
    [
      bothSound && now.eas.weeklyTest && !next.eas.weeklyTest,
      'Capstan will stop sending the weekly test by itself.',
      true,
    ],
    [
      after?.type === 'dac' && now.modulator.levelDb !== next.modulator.levelDb,
      `The subcarrier’s level will go from ${now.modulator.levelDb} dB to ${next.modulator.levelDb} dB, which changes the injection.`,
    ],
    [!now.gss && next.gss, 'ALERT FM paging will start.'],
    [now.gss && !next.gss, 'ALERT FM paging will stop.', true],
  ];
}

function places(now: Config, next: Config): Rule[] {
  const [before, after] = [new Coverage(now.coverage), new Coverage(next.coverage)];
  const gained = without(after.sameCodes, before.sameCodes).map(placeName);
  const lost = without(before.sameCodes, after.sameCodes).map(placeName);
  return [
    [lost.length, `No longer covered: ${listed(lost)}.`, true],
    [gained.length, `Newly covered: ${listed(gained)}.`],
    [
      differ(before.contour, after.contour),
      'The service contour will change, and with it which warnings concern the station.',
    ],
  ];
}

function feeds(now: Config, next: Config): Rule[] {
  const kinds = ({ sources }: { sources: SourceConfig[] }) => sources.map(({ type }) => type);
  const lost = without(kinds(now), kinds(next)).length || now.sources.length - next.sources.length;
  if (now.sources.length > 0 && next.sources.length === 0)
    return [[true, 'Every feed will be removed, so no alert will arrive from one.', true]];
  return [
    [lost > 0, lost === 1 ? 'One feed will be removed.' : `${lost} feeds will be removed.`, true],
    [lost <= 0 && differ(now.sources, next.sources), 'The feeds that alerts come from will change.'],
  ];
}

function events(now: Config, next: Config): Rule[] {
  const actionOf = ({ policy }: Config, code: string) => policy.events[code] ?? defaultAction(code);
  const changed = Object.keys({ ...now.policy.events, ...next.policy.events }).filter(
    (code) => !isNational(code) && actionOf(now, code) !== actionOf(next, code),
  );
  const names = (codes: string[]) => listed(codes.filter((code) => !isNational(code)).map(eventName));
  const muted = names(without(next.eas.skipEvents, now.eas.skipEvents));
  const voiced = names(without(now.eas.skipEvents, next.eas.skipEvents));
  return [
    ...(['log', 'hold', 'air'] as const).map((action): Rule => {
      const these = names(changed.filter((code) => actionOf(next, code) === action));
      return [these, `${these} ${OUTCOMES[action]}.`, action !== 'air'];
    }),
    [
      now.policy.noEventCode !== next.policy.noEventCode,
      `Alerts with no event code ${OUTCOMES[next.policy.noEventCode]}.`,
    ],
    [next.eas.enabled && muted, `${muted} will air with no EAS audio.`, true],
    [next.eas.enabled && voiced, `${voiced} will air with EAS audio.`],
    [now.air.radioText !== 'off' && next.air.radioText === 'off', 'Alerts will no longer show in RadioText.', true],
  ];
}

function identity(now: Config, next: Config): Rule[] {
  const change = (what: string, read: (config: Config) => string, grave = false): Rule => [
    read(now) !== read(next),
    `${what} will change from ${read(now)} to ${read(next)}.`,
    grave,
  ];
  return [
    change('The call sign', ({ station }) => station.callSign ?? 'none', true),
    change('The PI code', (config) => stationPi(config).toString(16).toUpperCase().padStart(4, '0'), true),
    change('The name on radios', (config) => `“${stationPs(config)}”`),
    change('The station’s RadioText', (config) => `“${stationRadioTexts(config).join('”, “')}”`),
  ];
}

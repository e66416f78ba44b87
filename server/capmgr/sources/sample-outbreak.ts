/** A made-up outbreak for the bench: a line of storms that crosses the station's own counties from west to east. */
import { randomInt } from 'node:crypto';
import { allCounties, countyCentre } from '../../core/places.js';
import { MINUTE_MS } from '../../core/time/clock.js';
import type { Alert, Info } from '../../protocol/cap/alert.js';
import { writeCap } from '../../protocol/cap/compose.js';
import { formatTime } from '../../protocol/cap/time.js';
import type { Ring } from '../../protocol/geometry.js';
import { eventName } from '../../protocol/same/events.js';
import { contains } from '../../protocol/same/location.js';

export const OUTBREAK_SENDER = 'capstan-outbreak';

const HAZARDS = {
  TOA: { vtec: 'TO.A', minutes: 40, response: 'Monitor', instruction: 'Be ready to take shelter.' },
  SVR: { vtec: 'SV.W', minutes: 15, response: 'Shelter', instruction: 'Move indoors, away from windows.' },
  TOR: { vtec: 'TO.W', minutes: 15, response: 'Shelter', instruction: 'Go to an inside room on the lowest floor.' },
  FFW: { vtec: 'FF.W', minutes: 30, response: 'Avoid', instruction: 'Do not drive into flooded roads.' },
} as const;

interface Storm {
  code: keyof typeof HAZARDS;
  /** How far east it is, from 0 to 1. A watch is for everywhere. */
  east?: number;
  tags?: Record<string, string>;
  /** The seconds at which it is issued, becomes an emergency, and is canceled. */
  issued: number;
  raised?: number;
  cancelled?: number;
}

const STORMS: Storm[] = [
  { code: 'TOA', issued: 0 },
  { code: 'SVR', east: 0, tags: { maxHailSize: '1.75', maxWindGust: '60 MPH' }, issued: 0, cancelled: 270 },
  { code: 'TOR', east: 0.35, tags: { tornadoDetection: 'RADAR INDICATED' }, issued: 1, raised: 100 },
  { code: 'SVR', east: 0.6, tags: { maxHailSize: '1.00', maxWindGust: '70 MPH' }, issued: 25 },
  { code: 'FFW', east: 0.15, issued: 55 },
  { code: 'TOR', east: 0.8, tags: { tornadoDetection: 'OBSERVED' }, issued: 160 },
  { code: 'SVR', east: 1, tags: { thunderstormDamageThreat: 'DESTRUCTIVE', maxWindGust: '80 MPH' }, issued: 210 },
];

/** For a station that has chosen no counties: those around New Orleans. */
const DEFAULT_COUNTIES = ['022093', '022095', '022089', '022105', '022051', '022071', '022103', '022087'];
const MOST_COUNTIES = 20;
/** A warning's polygon, in degrees east and north of its county's middle. It widens the way that the storm is going. */
const POLYGON = [
  [-0.2, -0.04],
  [0.12, 0.17],
  [0.22, -0.01],
  [-0.16, -0.13],
] as const;

export interface OutbreakMessage {
  afterSeconds: number;
  bytes: Buffer;
}

/** Its messages as CAP, in order. Each call names its events anew, so that one run never repeats or updates another. */
export function composeOutbreak(ownCodes: readonly string[], startMs: number): OutbreakMessage[] {
  const counties = countiesOf(ownCodes);
  const office = Array.from({ length: 4 }, () => String.fromCharCode(65 + randomInt(26))).join('');
  const atMs = (seconds: number) => (Math.floor(startMs / 1000) + seconds) * 1000;
  const vtecTime = (utcMs: number) => `${formatTime(utcMs).replace(/\W/g, '').slice(2, 13)}Z`;

  return STORMS.flatMap((storm, i) => {
    const { code, east, tags, issued, raised, cancelled } = storm;
    const { vtec, minutes, response, instruction } = HAZARDS[code];
    const county = east === undefined ? undefined : counties[Math.round(east * (counties.length - 1))]!;
    const expiresMs = atMs(issued) + minutes * MINUTE_MS;
    const message = (afterSeconds: number, action: string, more?: Storm['tags']): OutbreakMessage => {
      const VTEC = `/O.${action}.${office}.${vtec}.000${i + 1}.000000T0000Z-${vtecTime(expiresMs)}/`;
      const area = { description: 'Made up', zones: [], circles: [], polygons: county ? polygonsOver(county, i) : [] };
      const info: Info = {
        language: 'en-US',
        event: eventName(code),
        eventCode: code,
        category: 'Met',
        response,
        urgency: county ? 'Immediate' : 'Future',
        severity: 'Severe',
        certainty: county ? 'Observed' : 'Possible',
        expiresMs,
        senderName: 'Capstan bench',
        headline: '',
        description: 'This is a made-up outbreak for the bench. There is no storm, and nobody needs to do anything.',
        instruction,
        parameters: Object.entries({ ...tags, ...more, VTEC }),
        resources: [],
        areas: [{ ...area, sameCodes: county ? [county] : counties }],
      };
      const alert: Alert = {
        format: 'cap1.2',
        identifier: `${office}-${i + 1}-${action}`,
        sender: OUTBREAK_SENDER,
        sentMs: atMs(afterSeconds),
        status: 'Actual',
        msgType: action === 'NEW' ? 'Alert' : action === 'CAN' ? 'Cancel' : 'Update',
        scope: 'Public',
        references: [],
        infos: [info],
        doubts: [],
      };
      return { afterSeconds, bytes: Buffer.from(writeCap(alert)) };
    };
    return [
      message(issued, 'NEW'),
      raised ? message(raised, 'CON', { tornadoDetection: 'OBSERVED', tornadoDamageThreat: 'CATASTROPHIC' }) : [],
      cancelled ? message(cancelled, 'CAN') : [],
    ].flat();
  }).sort((a, b) => a.afterSeconds - b.afterSeconds);
}

/** From west to east. */
function countiesOf(ownCodes: readonly string[]): string[] {
  const within = (code: string) => (code.endsWith('000') ? allCounties().filter((one) => contains(code, one)) : code);
  const own = ownCodes.filter((code) => code !== '000000').flatMap(within);
  const longitude = (code: string) => countyCentre(code)?.[0] ?? 0;
  return (own.length > 0 ? own : DEFAULT_COUNTIES).slice(0, MOST_COUNTIES).sort((a, b) => longitude(a) - longitude(b));
}

/** Each storm lies a little apart from the last, so that they can be told apart at a station with one county. */
function polygonsOver(county: string, storm: number): Ring[] {
  const [longitude, latitude] = countyCentre(county) ?? [];
  if (longitude === undefined || latitude === undefined) return [];
  const round = (degrees: number) => Number(degrees.toFixed(2));
  const shift = 0.03 * ((storm % 3) - 1);
  return [
    POLYGON.map(([east, north]) => ({ longitude: round(longitude + east), latitude: round(latitude + north + shift) })),
  ];
}

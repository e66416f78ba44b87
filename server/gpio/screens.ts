/** What the display says when the menu is closed. Up and Down go through these pages. */
import type { Status } from '../contracts/status.js';
import { clockFace, type Zone } from '../core/time/local-time.js';
import { COLUMNS, type Line, ROWS, wrap } from './frame.js';

export interface Surroundings {
  zone: Zone;
  addresses: string[];
  port: number;
  firstCode?: string;
  recoveryCode?: string;
}

const PROOFS = { waiting: 'waiting', sent: 'sent, not verified', verified: 'verified', 'not-heard': 'NOT HEARD' };

export function page(title: string, right: string, body: readonly string[], footer?: string): Line[] {
  const heading = `${title.slice(0, COLUMNS - right.length - 1).padEnd(COLUMNS - right.length)}${right}`;
  const room = ROWS - (footer === undefined ? 1 : 2);
  const wrapped = body.flatMap((text) => (text.length <= COLUMNS ? text : wrap(text)));
  const rows = Array.from({ length: room }, (_, i) => wrapped[i] ?? '');
  if (wrapped.length > room) rows[room - 1] = `${rows[room - 1]!.slice(0, COLUMNS - 3)}...`;
  return [
    { text: heading, inverse: true },
    ...[...rows, ...(footer === undefined ? [] : [footer])].map((text) => ({ text })),
  ];
}

/** The most pressing comes first. */
export function pagesOf(status: Status, around: Surroundings): Line[][] {
  const { onAir, held, faults } = status;

  const ordered = [...faults].sort((a, b) => a.severity.localeCompare(b.severity));
  return [
    ...(around.recoveryCode ? [recoveryPage(around.recoveryCode)] : []),
    ...held.items.slice(0, 1).map(({ headline }) => page('HELD', `1 of ${held.count}`, [headline], 'Select to decide')),
    ...(onAir ? [alertPage(status, onAir)] : []),
    ...(around.firstCode && status.station.configured ? [networkPage(around)] : []),
    ...ordered.map(({ severity, summary }, i) =>
      page(severity.toUpperCase(), `${i + 1} of ${faults.length}`, [summary]),
    ),
    statusPage(status, around),
    signalPage(status),
    ...programPage(status),
    ...(around.firstCode && status.station.configured ? [] : [networkPage(around)]),
  ];
}

function alertPage({ station, air }: Status, { headline, proof, fraction }: NonNullable<Status['onAir']>): Line[] {
  if (!air?.flowing) return page('NOT ON AIR', '', [headline], 'The output is down');
  if (station.audioOnly) return page('NOT ON AIR', '', [headline], 'No RDS output');
  const bar = `[${'#'.repeat(Math.round(fraction * (COLUMNS - 2))).padEnd(COLUMNS - 2)}]`;
  return page('ON AIR', station.bench ? 'BENCH' : '', [headline, '', proof === 'verified' ? 'Verified' : ''], bar);
}

function statusPage({ station, sources, air, last, nowMs }: Status, { zone }: Surroundings): Line[] {
  const good = sources.filter(({ light }) => light === 'green').length;
  const proof = last?.cancelled
    ? 'canceled'
    : last?.proof && (last.bench ? 'verified on the bench' : PROOFS[last.proof]);
  return page(station.name, clockFace(zone, nowMs), [
    station.bench
      ? 'Bench: not on air'
      : air?.flowing && !station.audioOnly
        ? 'RDS is going out'
        : 'NO RDS IS GOING OUT',
    `Feeds: ${good} of ${sources.length} good`,
    '',
    ...(last ? [`Last: ${last.name}`, proof ?? ''] : ['No alert yet']),
  ]);
}

const row = (label: string, value: string) => label + value.padStart(COLUMNS - label.length);
const percent = (value: number | undefined) => (value === undefined ? '-' : `${value.toFixed(1)}%`);

function signalPage({ receiver: { measurement, station, beacon }, station: own }: Status): Line[] {
  const rows = measurement && [
    row('Signal', measurement.signalDb === undefined ? '-' : `${measurement.signalDb} dBFS`),
    row('Injection', percent(measurement.injectionPercent)),
    row('Pilot', percent(measurement.pilotPercent)),
    row('Block errors', percent(measurement.blockErrorPercent)),
    row('PI', station.pi ?? '-'),
    row('Beacon', beacon ? 'heard' : 'NOT HEARD'),
  ];
  return page('SIGNAL', own.simulated ? 'BENCH' : '', ['', ...(rows ?? ['Nothing is listening'])]);
}

/** The bench has no program to show. */
function programPage({ receiver: { measurement }, station }: Status): Line[][] {
  if (!measurement?.carrier || station.simulated) return [];
  const level = (db: number | undefined) => (db === undefined ? '-' : `${Math.round(db)} dB`);
  const rows = [
    row('Left', level(measurement.leftDb)),
    row('Right', level(measurement.rightDb)),
    row('Peaks', percent(measurement.peakPercent)),
    row('Multipath', percent(measurement.multipathPercent)),
  ];
  return [page('PROGRAM', '', ['', ...rows])];
}

function recoveryPage(code: string): Line[] {
  return page('RESET PASSWORD', '', ['On the login page, choose "Forgot your password?" and enter:', '', code]);
}

function networkPage({ addresses, port, firstCode }: Surroundings): Line[] {
  const where = addresses.length > 0 ? addresses.slice(0, 3).map((address) => `${address}:${port}`) : ['No network'];
  return page('DASHBOARD', '', ['', ...where, '', ...(firstCode ? ['First login code:', firstCode] : [])]);
}

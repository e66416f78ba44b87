/** The weekly and monthly record that 47 CFR 11.35 and 11.61 ask a station to keep, with what is missing from it. */
import type { JudgedPeriod, Period, PeriodKind, SentEntry } from '../../contracts/views/logbook.js';
import { type Activation, type CompliancePeriod, wasDiscarded } from '../../core/alert/activation.js';
import type { Zone } from '../../core/time/local-time.js';
import { eventKind } from '../../protocol/same/events.js';
import { type Duties, dutiesBetween } from './duties.js';
import { addDays, dayAt, periodAround } from './periods.js';

export interface ComplianceRecords {
  /** Tests, and the alerts that concerned the station. */
  receivedBetween(fromMs: number, toMs: number): CompliancePeriod['received'];
  activationsBetween(fromMs: number, toMs: number): Activation[];
  recall(key: string): unknown;
}

/** The latest `count` periods, the present one first. */
export function complianceReport(
  kind: PeriodKind,
  count: number,
  zone: Zone,
  nowMs: number,
  records: ComplianceRecords,
): JudgedPeriod[] {
  const periods = [periodAround(kind, dayAt(zone, nowMs), zone)];
  while (periods.length < count) periods.push(periodAround(kind, addDays(periods.at(-1)!.start, -1), zone));
  return periods.map((period) => judgePeriod(period, nowMs, records));
}

/** Its note is left empty. */
export function judgePeriod(
  { kind, start, end, fromMs, toMs }: Period,
  nowMs: number,
  records: ComplianceRecords,
): JudgedPeriod {
  const received = records.receivedBetween(fromMs, toMs);
  const sent = records
    .activationsBetween(fromMs, toMs)
    .filter(({ state }) => state !== 'dropped')
    .map(sentEntryOf);
  const duties = dutiesBetween(records, fromMs, toMs);
  return {
    start,
    end,
    closed: toMs <= nowMs,
    received,
    sent,
    missing: duties ? (kind === 'week' ? missingFromWeek : missingFromMonth)(received, sent, duties) : [],
    eas: !duties ? 'not-installed' : duties.sends ? 'on' : 'off',
    units: duties?.units ?? [],
    note: '',
  };
}

export function sentEntryOf({
  startedMs,
  createdMs,
  event,
  header,
  state,
  verifiedMs,
  unit,
  detail,
}: Activation): SentEntry {
  return {
    atMs: startedMs ?? createdMs,
    event,
    header,
    state,
    verified: verifiedMs !== undefined,
    ...(unit !== undefined && { unit }),
    ...(wasDiscarded({ detail }) && { discarded: true }),
  };
}

export function wentOut({ state, discarded }: SentEntry): boolean {
  return state === 'sent' && !discarded;
}

type Received = CompliancePeriod['received'];
type Sent = SentEntry[];

/** A monthly or national test, or a real activation, stands in for that week's weekly test. */
function missingFromWeek(received: Received, sent: Sent, duties: Duties): string[] {
  return [
    ...duties.sources
      .filter((source) => !received.some((message) => message.source === source))
      .map((source) => `No test or alert from ${source}`),
    ...(duties.sends && !sent.some(wentOut) ? ['No weekly test sent'] : []),
    ...unproven(sent),
  ];
}

function missingFromMonth(received: Received, sent: Sent, duties: Duties): string[] {
  const monthly = ({ event }: { event: string }) => event === 'RMT' || event === 'NPT';
  const first = received.find(monthly);
  const forwarded = sent.find((activation) => monthly(activation) && wentOut(activation));
  return [
    ...(first || (!duties.sends && duties.sources.length === 0) ? [] : ['No monthly test received']),
    ...(duties.sends && !forwarded ? ['No monthly test sent'] : []),
    ...(first && forwarded && forwarded.atMs - first.atMs > 3_600_000
      ? ['The monthly test was sent more than 60 minutes after it arrived']
      : []),
    ...unproven(sent),
  ];
}

function unproven(sent: Sent): string[] {
  return sent.flatMap(({ event, state, verified, unit, discarded }) => {
    const what = `${event} ${eventKind(event) === 'test' ? 'test' : 'activation'}${unit === undefined ? '' : ` from ${unit}`}`;
    if (discarded) return `The ${what} went to no sound card`;
    return state === 'failed'
      ? `The ${what} failed`
      : state === 'sent' && !verified
        ? `The ${what} was sent and not verified`
        : [];
  });
}

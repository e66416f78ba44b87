/** The weekly and monthly record that 47 CFR 11.35 and 11.61 ask a station to keep, with what is missing from it. */
import type { Activation, CompliancePeriod } from '../core/activation.js';
import { DAY_MS } from '../core/clock.js';
import { localDate, type Zone } from '../core/local-time.js';
import { eventKind } from '../protocol/same/events.js';
import { type Duties, dutiesBetween } from './duties.js';
import { fromLocal, weekStart } from './weekly-test.js';

export interface ComplianceRecords {
  /** Tests, and the alerts that concerned the station. */
  receivedBetween(fromMs: number, toMs: number): CompliancePeriod['received'];
  activationsBetween(fromMs: number, toMs: number): Activation[];
  recall(key: string): unknown;
}

export type PeriodKind = 'week' | 'month';

export function noteKey(kind: PeriodKind, start: string): string {
  return `note:${kind}:${start}`;
}

/** The latest `count` periods, the present one first. */
export function complianceReport(
  kind: PeriodKind,
  count: number,
  zone: Zone,
  nowMs: number,
  records: ComplianceRecords,
): CompliancePeriod[] {
  const today = localDate(zone, nowMs);
  const boundary = (back: number) =>
    kind === 'week'
      ? weekStart(zone, nowMs) - back * 7 * DAY_MS
      : Date.UTC(today.getUTCFullYear(), today.getUTCMonth() - back);
  const day = (localMs: number) => new Date(localMs).toISOString().slice(0, 10);
  return Array.from({ length: count }, (_, back) => {
    const [fromMs, toMs] = [fromLocal(zone, boundary(back)), fromLocal(zone, boundary(back - 1))];
    const received = records.receivedBetween(fromMs, toMs);
    const sent = records
      .activationsBetween(fromMs, toMs)
      .filter(({ state }) => state !== 'dropped')
      .map(({ startedMs, createdMs, event, header, state, verifiedMs }) => ({
        atMs: startedMs ?? createdMs,
        event,
        header,
        state,
        verified: verifiedMs !== undefined,
      }));
    const start = day(boundary(back));
    const note = records.recall(noteKey(kind, start));
    const duties = dutiesBetween(records, fromMs, toMs);
    const missing = duties ? (kind === 'week' ? missingFromWeek : missingFromMonth)(received, sent, duties) : [];
    return {
      start,
      end: day(boundary(back - 1) - DAY_MS),
      closed: back > 0,
      received,
      sent,
      missing,
      eas: !duties ? 'not-installed' : duties.sends ? 'on' : 'off',
      note: typeof note === 'string' ? note : '',
    };
  });
}

type Received = CompliancePeriod['received'];
type Sent = CompliancePeriod['sent'];

/** A monthly or national test, or a real activation, stands in for that week's weekly test. */
function missingFromWeek(received: Received, sent: Sent, duties: Duties): string[] {
  return [
    ...duties.sources
      .filter((source) => !received.some((message) => message.source === source))
      .map((source) => `No test or alert from ${source}`),
    ...(duties.sends && !sent.some(({ state }) => state === 'sent') ? ['No weekly test sent'] : []),
    ...unproven(sent),
  ];
}

function missingFromMonth(received: Received, sent: Sent, duties: Duties): string[] {
  const monthly = ({ event }: { event: string }) => event === 'RMT' || event === 'NPT';
  const first = received.find(monthly);
  const forwarded = sent.find((activation) => monthly(activation) && activation.state === 'sent');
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
  return sent.flatMap(({ event, state, verified }) => {
    const what = `${event} ${eventKind(event) === 'test' ? 'test' : 'activation'}`;
    return state === 'failed'
      ? `The ${what} failed`
      : state === 'sent' && !verified
        ? `The ${what} was sent and not verified`
        : [];
  });
}

/** What the stations have reported, set against what each should have aired. */
import { type Outcome, type StationReport, stationReportSchema } from '../contracts/fleet.js';
import type { AlertRow, FleetStation, StationDetails, StationOutcome } from '../contracts/views/fleet.js';
import { countyCentre, placeName } from '../core/places.js';
import { overlaps } from '../protocol/same/location.js';
import type { Relayed } from './alerts-in-force.js';

const MAX_REPORT_BYTES = 200_000;

interface Member {
  online: boolean;
  report?: StationReport;
  position?: [longitude: number, latitude: number];
  outcomes: Map<string, Outcome>;
  unreadable: boolean;
}

export class Fleet {
  readonly #members = new Map<string, Member>();

  /** Without the broker nothing is known of anyone, and each is heard from again when it is back. */
  setConnected(connected: boolean): void {
    if (!connected) for (const member of this.#members.values()) member.online = false;
  }

  hearOnline(name: string, payload: Buffer): void {
    if (payload.length === 0) this.#members.delete(name);
    else this.#member(name).online = payload.toString() === '1';
  }

  /** An empty report is how a station is taken off the list. */
  hearReport(name: string, payload: Buffer): void {
    if (payload.length === 0) return void this.#members.delete(name);
    const member = this.#member(name);
    try {
      const report = stationReportSchema.parse(payload.length <= MAX_REPORT_BYTES && JSON.parse(payload.toString()));
      const outcomes = new Map(report.alerts.map((outcome) => [outcome.key, outcome]));
      // A station that restarts forgets the alerts that have ended.
      for (const [key, outcome] of [...member.outcomes].slice(0, 500))
        if (!outcomes.has(key)) outcomes.set(key, outcome);
      Object.assign(member, { report, outcomes, position: countyCentre(report.sameCodes[0] ?? ''), unreadable: false });
    } catch {
      member.unreadable = true;
    }
  }

  get stations(): FleetStation[] {
    return Array.from(this.#members, ([name, member]) => stateOf(name, member));
  }

  /** `relayed` is oldest first. */
  detailsOf(name: string, relayed: readonly Relayed[]): StationDetails | undefined {
    const member = this.#members.get(name);
    if (!member) return undefined;
    const { online, report } = member;
    return {
      ...stateOf(name, member),
      online,
      bench: report?.bench ?? false,
      counties: report?.sameCodes.map(placeName) ?? [],
      faults: report?.faults ?? [],
      alerts: relayed
        .flatMap((alert) =>
          this.outcomesOf(alert, [[name, member]]).map((row) => ({
            ...row,
            id: alert.id,
            name: alert.name,
            sentMs: alert.sentMs,
          })),
        )
        .reverse(),
    };
  }

  /** Each station whose counties the alert touches, or that has taken it. */
  outcomesOf({ key, sameCodes }: Relayed, members: Iterable<[string, Member]> = this.#members): StationOutcome[] {
    const rows: StationOutcome[] = [];
    const byState = new Set(sameCodes.map((code) => code.slice(1, 3)));
    const near = (own: string) => byState.has(own.slice(1, 3)) || byState.has('00') || own.slice(1, 3) === '00';
    for (const [name, { report, outcomes }] of members) {
      const told = outcomes.get(key);
      if (
        told ||
        report?.sameCodes.some((own) => near(own) && sameCodes.some((code) => overlaps(own, code, report.wildcards)))
      )
        rows.push({ name, outcome: told?.outcome ?? 'no-word', reason: told?.reason, bench: report?.bench ?? false });
    }
    return rows;
  }

  summaryOf(alert: Relayed): AlertRow {
    const rows = this.outcomesOf(alert);
    const count = (...wanted: StationOutcome['outcome'][]) =>
      rows.filter(({ outcome }) => wanted.includes(outcome)).length;
    const { id, name, sentMs, expiresMs } = alert;
    const onBench = rows.filter(({ outcome, bench }) => bench && outcome === 'verified').length;
    return {
      id,
      name,
      sentMs,
      expiresMs,
      expected: rows.length,
      declined: count('declined'),
      aired: count('sent', 'not-heard', 'verified'),
      heard: count('verified'),
      onBench,
    };
  }

  #member(name: string): Member {
    if (!this.#members.has(name)) this.#members.set(name, { online: false, outcomes: new Map(), unreadable: false });
    return this.#members.get(name)!;
  }
}

function stateOf(name: string, { online, report, position, unreadable }: Member): FleetStation {
  const worst = report?.faults.find(({ severity }) => severity === 'fault') ?? report?.faults[0];
  const problem = !online ? 'Not connected' : unreadable || !report ? 'No report that can be read' : undefined;
  const light = problem || worst?.severity === 'fault' ? 'red' : worst ? 'yellow' : 'green';
  return {
    name,
    light,
    detail: problem ?? worst?.summary ?? (report?.bench ? 'Well, on the bench' : 'Well'),
    position,
  };
}

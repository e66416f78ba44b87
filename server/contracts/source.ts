/** What every source of alerts has in common, whichever folder it lives in. */
import type { MessageRecord } from '../core/alert/decision.js';
import type { FaultDetails, LogEntry, Report } from '../core/report.js';
import { blameClock } from '../core/time/certificate-dates.js';
import type { StationClock } from '../core/time/station-clock.js';
import type { Item } from '../protocol/cap/document.js';
import type { Light } from './air.js';
import type { StationReport } from './fleet.js';

export interface SourceState {
  name: string;
  type: string;
  /** As on the RAE ONE: red cannot connect, yellow has no data, green has. */
  light: Light;
  detail: string;
  lastContactMs?: number;
  lastAlertMs?: number;
  lastError?: { atMs: number; text: string };
  messages: number;
}

export interface SourceContext {
  clock: StationClock;
  health: SourceHealth;
  /** Settles once every item has been decided and stored. */
  deliver(items: Iterable<Item>, bytes?: number): Promise<MessageRecord[]>;
  /** What a source with a way back tells the fleet. */
  fleetReport?(): StationReport;
  /** Has the station's polled sources, or those of one type, ask now, since this one may have missed something. */
  pollOthers?(type?: string): void;
  /** How all of the station's sources are. */
  sources?(): readonly SourceState[];
  /** When the oldest message that is in force was sent, if there is one. */
  oldestInForceMs?(): number | undefined;
  /** The source's own notes, which outlive a restart. */
  memory: { recall(): unknown; remember(value: unknown): void };
}

/** What one line of requests says of itself. */
export type RequestHealth = Pick<SourceHealth, 'contact' | 'note' | 'stumble' | 'fail'>;

export class SourceHealth {
  readonly state: SourceState;
  /** The detail of the last contact, until something fails. */
  #contact: string | undefined;
  /** What is wrong with each of the source's side requests that is failing, by the id of its fault. */
  readonly #lacks = new Map<string, string>();
  readonly #sideIds = new Set<string>();

  constructor(
    name: string,
    type: string,
    private readonly clock: StationClock,
    private readonly report: Report,
  ) {
    this.state = { name, type, light: 'yellow', detail: 'Starting', messages: 0 };
  }

  /** Open, with nothing heard yet. Only real data clears a fault. */
  waiting(detail: string): void {
    if (this.state.light !== 'green') Object.assign(this.state, { light: 'yellow', detail });
  }

  contact(detail: string): void {
    this.#contact = detail;
    this.state.lastContactMs = this.clock.now();
    this.#showContact();
    this.report.faults.clear(this.#faultId);
  }

  /**
   * For what a source asks for beside its alerts. Its failure is a fault of its own, which names the `consequence` and
   * keeps the light from green. Its success says nothing of the alerts.
   */
  beside(what: string, consequence: string): RequestHealth {
    const id = `${this.#faultId}:${what}`;
    this.#sideIds.add(id);
    const note = (text: string) => this.note(`no ${what} from ${text}`);
    return {
      note: (text) => this.note(text),
      stumble: note,
      contact: () => {
        this.#lacks.delete(id);
        this.#showContact();
        this.report.faults.clear(id);
      },
      fail: (_light, text, advice) => {
        // An outage of the whole source is one fault.
        if (this.#contact === undefined) return;
        const detail = `no ${what} from ${text}`;
        note(text);
        this.#lacks.set(id, detail);
        this.#showContact();
        this.#raise(id, detail, `${consequence} ${advice}`);
      },
    };
  }

  /** Raises or clears a warning about the source, which leaves its light as it is. */
  warn(what: string, warning: Pick<FaultDetails, 'summary' | 'advice'> | undefined): void {
    const id = `${this.#faultId}:${what}`;
    this.#sideIds.add(id);
    if (warning) this.#raise(id, warning.summary, warning.advice, 'warning');
    else this.report.faults.clear(id);
  }

  log(level: LogEntry['level'], text: string): void {
    this.report.log({ level, text: `${this.state.name}: ${text}` });
  }

  count(records: readonly MessageRecord[]): void {
    for (const { decision } of records) {
      if (decision.why === 'unreadable') this.note(decision.reason);
      else Object.assign(this.state, { lastAlertMs: this.clock.now(), messages: this.state.messages + 1 });
    }
  }

  /** An error that does not yet make the source faulty. */
  note(text: string): void {
    this.state.lastError = { atMs: this.clock.now(), text };
  }

  /** One failure, which the next try may well fix. */
  stumble(cause: string): void {
    const { problem: text } = blameClock(cause, '', this.clock);
    this.note(text);
    this.#contact = undefined;
    if (this.state.light !== 'red') Object.assign(this.state, { light: 'yellow', detail: text });
  }

  fail(light: 'red' | 'yellow', cause: string, usualAdvice: string): void {
    const { problem: detail, advice } = blameClock(cause, usualAdvice, this.clock);
    this.note(detail);
    this.#contact = undefined;
    Object.assign(this.state, { light, detail });
    this.#raise(this.#faultId, detail, advice);
  }

  close(): void {
    for (const id of [this.#faultId, ...this.#sideIds]) this.report.faults.clear(id);
  }

  get #faultId(): string {
    return `source:${this.state.name}`;
  }

  #showContact(): void {
    if (this.#contact === undefined) return;
    const [lack] = this.#lacks.values();
    Object.assign(this.state, { light: lack ? 'yellow' : 'green', detail: lack ?? this.#contact });
  }

  #raise(id: string, detail: string, advice: string, severity?: FaultDetails['severity']): void {
    this.report.faults.set(id, { part: 'sources', severity, summary: `${this.state.name}: ${detail}`, advice });
  }
}

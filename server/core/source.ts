/** What every source of alerts has in common, whichever folder it lives in. */
import type { Item } from '../protocol/cap/document.js';
import type { Light } from './air.js';
import type { Clock } from './clock.js';
import type { MessageRecord } from './decision.js';
import type { StationReport } from './fleet.js';
import type { Report } from './report.js';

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
  clock: Clock;
  health: SourceHealth;
  /** Settles once every item has been decided and stored. */
  deliver(items: Iterable<Item>, bytes?: number): Promise<MessageRecord[]>;
  /** What a source with a way back tells the fleet. */
  fleetReport?(): StationReport;
  /** The source's own notes, which outlive a restart. */
  memory: { recall(): unknown; remember(value: unknown): void };
}

export class SourceHealth {
  readonly state: SourceState;

  constructor(
    name: string,
    type: string,
    private readonly clock: Clock,
    private readonly report: Report,
  ) {
    this.state = { name, type, light: 'yellow', detail: 'Starting', messages: 0 };
  }

  /** Open, with nothing heard yet. Only real data clears a fault. */
  waiting(detail: string): void {
    if (this.state.light !== 'green') Object.assign(this.state, { light: 'yellow', detail });
  }

  contact(detail: string): void {
    Object.assign(this.state, { light: 'green', detail, lastContactMs: this.clock.now() });
    this.close();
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

  /** One failure, which the next try may well mend. */
  stumble(text: string): void {
    this.note(text);
    if (this.state.light !== 'red') Object.assign(this.state, { light: 'yellow', detail: text });
  }

  fail(light: 'red' | 'yellow', detail: string, advice: string): void {
    this.note(detail);
    Object.assign(this.state, { light, detail });
    this.report.faults.set(`source:${this.state.name}`, {
      part: 'sources',
      summary: `${this.state.name}: ${detail}`,
      advice,
    });
  }

  close(): void {
    this.report.faults.clear(`source:${this.state.name}`);
  }
}

/** One demodulator and decoder. */
import type { GaugeLinkConfig } from '../config/gauges.js';
import type { GaugesView } from '../contracts/views/gauges.js';
import type { Report } from '../core/report.js';
import type { Clock } from '../core/time/clock.js';
import { describeConnection, openConnection } from '../links/connection.js';
import type { Link } from '../links/link.js';
import { LegacyReader } from '../protocol/alert2/legacy.js';
import { noCounts, type Reading, ReadingDecoder, type Repeats } from '../protocol/alert2/readings.js';
import { Alert2Reader } from '../protocol/alert2/stream.js';

export class GaugeLink {
  readonly #counts = noCounts();
  readonly #link: Link;
  #problem: string | undefined;

  constructor(
    private readonly settings: GaugeLinkConfig,
    private readonly context: { clock: Clock; report: Report; repeats: Repeats; hear(reading: Reading): void },
  ) {
    const { clock, repeats, hear } = context;
    const decoder = new ReadingDecoder(this.#counts, repeats);
    const newReader = () => (settings.format === 'alert2' ? new Alert2Reader() : new LegacyReader(settings.format));
    let reader = newReader();
    this.#link = openConnection(clock, 'connect', settings, {
      data: (chunk) => reader.push(chunk).forEach((frame) => decoder.push(frame, clock.now()).forEach(hear)),
      closed: () => (reader = newReader()),
      state: (problem) => this.#setProblem(problem),
    });
  }

  get state(): GaugesView['links'][number] {
    const light = this.#problem ? 'red' : this.#counts.frames > 0 ? 'green' : 'yellow';
    return {
      name: this.settings.name,
      light,
      detail: this.#problem ?? describeConnection(this.settings),
      ...this.#counts,
    };
  }

  stop(): void {
    this.#link.close();
    this.#setProblem(undefined);
  }

  #setProblem(problem: string | undefined): void {
    const { name } = this.settings;
    this.#problem = problem;
    this.context.report.faults.set(
      `gauge-link:${name}`,
      problem !== undefined && {
        part: 'gauges',
        summary: `${name}: ${problem}`,
        advice: 'Check the ALERT2 decoder’s power and cable.',
      },
    );
  }
}

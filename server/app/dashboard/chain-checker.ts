/** Runs `capstan verify-log` for the dashboard: one at a time, and in a process that gives way to the air. */
import { type ChildProcess, execFile } from 'node:child_process';
import { constants, setPriority } from 'node:os';
import { fileURLToPath } from 'node:url';
import { type ChainReport, LogbookError } from '../../contracts/views/logbook.js';
import { type Clock, MINUTE_MS } from '../../core/time/clock.js';
import type { ChainCheck } from '../../http/routes/logbook.js';

const MAIN = fileURLToPath(new URL('../../cli/main.js', import.meta.url));
/** Two years of a national feed take minutes to check, so an answer serves for longer the longer it took. */
const SERVES_TIMES = 10;
const SERVES_AT_MOST_MS = 10 * MINUTE_MS;

export class ChainChecker {
  #running: Promise<ChainCheck> | undefined;
  #child: ChildProcess | undefined;
  #last: { check: ChainCheck; untilMs: number } | undefined;

  constructor(
    private readonly dataFolder: string,
    private readonly clock: Clock,
  ) {}

  async check(fresh: boolean): Promise<ChainCheck> {
    const last = this.#last;
    if (!fresh && last && this.clock.monotonicMs() < last.untilMs) return last.check;
    return (this.#running ??= this.#run().finally(() => (this.#running = undefined)));
  }

  stop(): void {
    this.#child?.kill();
  }

  async #run(): Promise<ChainCheck> {
    const [checkedMs, startedMs] = [this.clock.now(), this.clock.monotonicMs()];
    this.#last = undefined;
    const [output, complaint] = await new Promise<string[]>((resolve) => {
      const args = [MAIN, 'verify-log', '--json', `--data=${this.dataFolder}`];
      this.#child = execFile(process.execPath, args, (_error, stdout, stderr) => resolve([stdout, stderr]));
      if (this.#child.pid) setPriority(this.#child.pid, constants.priority.PRIORITY_LOW);
    });
    if (!output?.endsWith('}\n'))
      throw new LogbookError(`The records could not be checked. ${complaint?.replace(/^capstan: /, '').trim()}`);
    const check = { ...(JSON.parse(output) as ChainReport), checkedMs };
    const endedMs = this.clock.monotonicMs();
    this.#last = { check, untilMs: endedMs + Math.min(SERVES_TIMES * (endedMs - startedMs), SERVES_AT_MOST_MS) };
    return check;
  }
}

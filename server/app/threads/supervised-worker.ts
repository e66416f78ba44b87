/** A worker thread that is started again if it dies or hangs. */
import { type TransferListItem, Worker } from 'node:worker_threads';
import type { FaultDetails, Report } from '../../core/report.js';
import { type Cancel, type Clock, every } from '../../core/time/clock.js';
import { keepOpen, type Link } from '../../links/link.js';

/** Every worker says something at least every two seconds. The count is of checks, so a stall of this thread is not its fault. */
const CHECK_MS = 1000;
const SILENT_CHECKS = 4;
/** Loading its code from a cold SD card takes far longer, and a worker given up too soon would never start. */
const STARTING_CHECKS = 15;

export interface WorkerPlan<Outgoing> {
  file: URL;
  name: string;
  part: FaultDetails['part'];
  /** Given to each new worker. */
  data(): unknown;
  started?(): void;
  message(message: Outgoing): void;
}

export class SupervisedWorker<Incoming, Outgoing> {
  readonly #link: Link;
  #worker: Worker | undefined;
  readonly #setFault: (problem: string | undefined) => void;

  constructor(plan: WorkerPlan<Outgoing>, clock: Clock, faults: Report['faults']) {
    this.#setFault = (problem) =>
      faults.set(
        `worker:${plan.name}`,
        problem !== undefined && {
          part: plan.part,
          summary: `The ${plan.name} stopped (${problem}) and is being started again`,
          advice: 'If this comes back, save a support bundle and report it.',
        },
      );
    this.#link = keepOpen(clock, this.#setFault, ({ opened, failed }) => {
      // The small young generation keeps the thread's memory near what it really uses.
      const worker = (this.#worker = new Worker(plan.file, {
        workerData: plan.data(),
        resourceLimits: { maxYoungGenerationSizeMb: 2 },
      }));
      let silent = -STARTING_CHECKS;
      worker.on('error', failed).on('exit', () => failed(new Error('it ended')));
      worker.on('message', (message: Outgoing | 'alive') => {
        silent = 0;
        opened();
        if (message !== 'alive' && this.#worker === worker) plan.message(message);
      });
      const stopChecking: Cancel = every(
        clock,
        CHECK_MS,
        () => ++silent > SILENT_CHECKS && failed(new Error('it hung')),
      );
      queueMicrotask(() => this.#worker === worker && plan.started?.());
      return {
        close: () => {
          stopChecking();
          this.#worker = undefined;
          // It gets a moment to close its files and stop its child programs.
          worker.postMessage('close');
          setTimeout(() => void worker.terminate(), 1000).unref();
        },
      };
    });
  }

  /** Dropped while the worker is being replaced. The next one is told everything anew. */
  post(message: Incoming, transfer?: TransferListItem[]): void {
    this.#worker?.postMessage(message, transfer);
  }

  /** Ends the thread as a crash would. For tests of the recovery. */
  async kill(): Promise<void> {
    await this.#worker?.terminate();
  }

  async close(): Promise<void> {
    const worker = this.#worker;
    const exited = new Promise((resolve) => worker?.once('exit', resolve) ?? resolve(undefined));
    this.#link.close();
    await exited;
  }
}

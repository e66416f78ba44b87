/** One pin. One that is busy, missing or failing costs only itself, and is tried again. */
import { explainSystemError } from '../core/system-error.js';
import type { Chip, Level, Line } from './chip.js';

export class Pin {
  problem: string | undefined;
  #line: Line | undefined;
  #written: Level | undefined;

  /** `rest` is an output's level while it is off. */
  constructor(
    private readonly chip: Chip,
    readonly number: number,
    readonly purpose: string,
    private readonly rest: 'input' | Level,
  ) {
    this.claim();
  }

  claim(): void {
    if (this.#line) return;
    this.#guard(() => {
      [this.#line, this.#written] = [this.chip.claim(this.number, this.rest), undefined];
      this.problem = undefined;
    });
    if (this.rest !== 'input') this.set(false);
  }

  /** Every input closes to ground. Undefined while it cannot be read. */
  get closed(): boolean | undefined {
    return this.#guard(() => this.#line && this.#line.read() === 'low');
  }

  set(on: boolean): void {
    const level = on === (this.rest === 'low') ? 'high' : 'low';
    if (level !== this.#written) this.#guard(() => this.#line?.write((this.#written = level)));
  }

  close(): void {
    if (this.rest !== 'input') this.set(false);
    this.#drop();
  }

  #drop(): void {
    const line = this.#line;
    this.#line = undefined;
    line?.close();
  }

  #guard<Result>(work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      const isBusy = (error as NodeJS.ErrnoException).code === 'EBUSY';
      this.problem = isBusy ? 'another driver has it' : explainSystemError(error);
      this.#drop();
      return undefined;
    }
  }
}

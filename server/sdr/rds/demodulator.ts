/** Multiplex in, groups out. The stages beside this file run in the order in which they are made here. */
import { BIT_RATE, type HeardGroup } from '../../protocol/rds/group.js';
import { type Carrier, CarrierRecovery } from './carrier-recovery.js';
import { GroupFramer } from './group-framer.js';
import { MatchedFilter } from './matched-filter.js';
import { SymbolTiming } from './symbol-timing.js';

export interface TimedGroup {
  group: HeardGroup;
  /** When the group ended, counted from the first sample. */
  atMs: number;
  /** The log-likelihood ratio of each of its symbols, starting with the last of the group before. A log of groups has none. */
  symbols?: Float32Array;
}

export class RdsDemodulator {
  readonly #filter: MatchedFilter;
  readonly #timing: SymbolTiming;
  readonly #recovery: CarrierRecovery;
  readonly #framer: GroupFramer;
  #groups: TimedGroup[] = [];
  /** The latest symbol's number and time, which anchor the symbol count to the samples whatever the clock's error. */
  #symbols = 0;
  #position = 0;

  constructor(rateHz: number) {
    this.#filter = new MatchedFilter(rateHz);
    this.#timing = new SymbolTiming(this.#filter.samplesPerBit, (re, im, position) => {
      this.#symbols++;
      this.#position = position;
      this.#recovery.push(re, im, position);
    });
    this.#recovery = new CarrierRecovery((likelihood) => this.#framer.push(likelihood));
    this.#framer = new GroupFramer((group, endBit, symbols) => {
      const seconds = this.#filter.inputPosition(this.#position) / rateHz - (this.#symbols - endBit) / BIT_RATE;
      this.#groups.push({ group, atMs: seconds * 1000, symbols });
    });
  }

  /** Groups come out about 0.75 s after their samples went in. One with no block left does not come out. */
  push(multiplex: Float32Array): TimedGroup[] {
    this.#timing.push(this.#filter.process(multiplex));
    return this.#take();
  }

  flush(): TimedGroup[] {
    this.#timing.push(this.#filter.process(new Float32Array(2048)));
    this.#timing.flush();
    this.#recovery.flush();
    this.#framer.flush();
    return this.#take();
  }

  /** The subcarrier as last measured, with its position in multiplex samples. */
  get carrier(): Carrier {
    const { carrier } = this.#recovery;
    return { ...carrier, position: this.#filter.inputPosition(carrier.position) };
  }

  #take(): TimedGroup[] {
    const groups = this.#groups;
    this.#groups = [];
    return groups;
  }
}

/** ALERT FM on air: the ten-slot buffer of paging calls, and the 1A group that marks each second. */
import type { GssConfig } from '../../config/rds.js';
import type { EncoderEvent, EncoderState } from '../../contracts/air.js';
import { SYSTEM_CODE_MASK, systemCode } from '../../protocol/gss/system-code.js';
import { GROUP, type GroupBody } from '../../protocol/rds/group.js';
import { type Call, callGroups, INTERVAL_MS, INTERVALS, intervalAt, intervalTail } from '../../protocol/rds/paging.js';

/** Manual, 7.2. */
const BUFFER_SLOTS = 10;
const ECC_UNITED_STATES = 0xa0;
/** EN 50067, M.2: a call may run on into the two intervals after its own. */
const LATEST_START_INTERVALS = 2;
/** A battery receiver may sleep after ten groups with no 7A. */
const LONGEST_GAP_SLOTS = 7;
const DAY_MS = 86_400_000;

interface Buffered {
  call: Call;
  repeats: number;
  /** The interval, counted from 1970, in which it was last due. */
  dueInterval?: number;
}

export class Pager {
  #buffer: Buffered[] = [];
  /** The calls whose interval has come, and what is left of the first. */
  #due: Buffered[] = [];
  #groups: GroupBody[] = [];
  #interval: number | undefined;
  #flag = 0;
  #gap = 0;
  #run = 0;
  #sent = 0;
  #overloads = 0;
  #computed: { day: number; name: string; code: number } | undefined;
  #pushed: { code: number; day: number } | undefined;

  constructor(
    public settings: GssConfig,
    private readonly emit: (event: EncoderEvent) => void,
  ) {}

  /** Returns false, and counts an overload, if all ten slots are taken. */
  add(call: Call, repeats: number): boolean {
    if (this.#buffer.length < BUFFER_SLOTS) return this.#buffer.push({ call, repeats }) > 0;
    this.#overloads++;
    this.emit({ type: 'page-dropped', call });
    return false;
  }

  pushCode(pin: number, utcMs: number): void {
    this.#pushed = { code: pin & SYSTEM_CODE_MASK, day: Math.floor(utcMs / DAY_MS) };
  }

  /** Called as each second begins. A call starts as its interval starts, while the receivers that want it are awake. */
  startSecond(utcMs: number): void {
    const interval = Math.floor(utcMs / INTERVAL_MS);
    if (interval === this.#interval) return;
    this.#interval = interval;
    if (utcMs % INTERVAL_MS >= 1000) return;
    const underWay = this.#groups.length > 0 ? 1 : 0;
    this.#due = this.#due.filter(
      (entry, i) => i < underWay || Math.abs(interval - entry.dueInterval!) <= LATEST_START_INTERVALS,
    );
    for (const entry of this.#buffer) {
      if (entry.call.address % INTERVALS !== intervalAt(utcMs) || this.#due.includes(entry)) continue;
      entry.dueInterval = interval;
      this.#due.push(entry);
    }
  }

  secondGroup(utcMs: number, slowLabel = ECC_UNITED_STATES): GroupBody {
    const tail = intervalTail(this.settings.groupDesignation, Math.floor(utcMs / 1000) % 60);
    const pushed = this.settings.systemCode === 'pushed' ? this.#pushedCode(utcMs) : undefined;
    return { type: GROUP.slowLabel, tail, c: slowLabel, d: pushed ?? this.#code(utcMs) };
  }

  get holdsCalls(): boolean {
    return this.#buffer.length > 0;
  }

  get waiting(): boolean {
    return this.#due.length > 0;
  }

  /** Two groups in three, while there is a call. */
  get hasTurn(): boolean {
    return this.waiting && this.#run < 2;
  }

  get overdue(): boolean {
    return this.waiting && this.#gap >= LONGEST_GAP_SLOTS;
  }

  take(): GroupBody | undefined {
    const [entry] = this.#due;
    if (!entry) return undefined;
    if (this.#groups.length === 0) this.#groups = callGroups(entry.call, (this.#flag ^= 1));
    if (this.#groups.length === 1) {
      this.#due.shift();
      if (entry.repeats-- === 0) this.#buffer = this.#buffer.filter((other) => other !== entry);
      this.#sent++;
      this.emit({ type: 'page-sent', call: entry.call });
    }
    return this.#groups.shift();
  }

  /** Told of every group that goes out. */
  count({ type }: GroupBody): void {
    this.#run = type === GROUP.paging ? this.#run + 1 : 0;
    this.#gap = type === GROUP.paging || !this.waiting ? 0 : this.#gap + 1;
  }

  state(utcMs: number, timeIsValid: boolean): EncoderState['paging'] {
    return {
      systemCode: timeIsValid ? this.#code(utcMs) : undefined,
      pushedCode: this.#pushedCode(utcMs),
      interval: intervalAt(utcMs),
      waiting: Array.from(
        { length: INTERVALS },
        (_, i) => this.#buffer.filter(({ call }) => call.address % INTERVALS === i).length,
      ),
      sent: this.#sent,
      overloads: this.#overloads,
    };
  }

  /** Yesterday's code is never sent today, even if the comm server has gone quiet. */
  #pushedCode(utcMs: number): number | undefined {
    return this.#pushed?.day === Math.floor(utcMs / DAY_MS) ? this.#pushed.code : undefined;
  }

  #code(utcMs: number): number {
    const day = Math.floor(utcMs / DAY_MS);
    const name = this.settings.networkName;
    if (this.#computed?.day !== day || this.#computed.name !== name)
      this.#computed = { day, name, code: systemCode(utcMs, name) };
    return this.#computed.code;
  }
}

/** Answers one question: which group starts at this time? */
import { externalEncoderOf } from '../../config/derived.js';
import type { Config } from '../../config/schema.js';
import { offsetMinutesAt } from '../../core/time/local-time.js';
import type { TimeSetting } from '../../core/time/station-clock.js';
import { clockTimeGroup } from '../../protocol/rds/clock-time.js';
import { GROUP, GROUP_MS, type GroupBody, type GroupType, groupType } from '../../protocol/rds/group.js';
import type { Services } from '../services/services.js';
import { AutomaticScheduler } from './automatic.js';
import { FixedScheduler } from './fixed.js';

/** An external encoder inserts groups that its sequence does not list, so it is fed a little under its rate. */
const EXTERNAL_HEADROOM = 0.96;

interface Plan {
  normal?: GroupType[];
  alerting?: GroupType[];
  /** The share of an external encoder's groups that may carry the alert. */
  externalShare?: number;
}

export class Scheduler {
  readonly #automatic: AutomaticScheduler;
  readonly #fixed: FixedScheduler;
  #plan: Plan = {};
  #second: number | undefined;
  #externalCredit = 0;

  constructor(private readonly services: Services) {
    this.#automatic = new AutomaticScheduler(services);
    this.#fixed = new FixedScheduler(services);
    this.configure(services.config);
  }

  configure(config: Config): void {
    const types = (sequence: 'auto' | string[]) => (sequence === 'auto' ? undefined : sequence.map(groupType));
    const external = externalEncoderOf(config);
    this.#plan = {
      normal: types(config.rds.groupSequence),
      alerting: types(config.rds.alertGroupSequence),
      externalShare: external && (EXTERNAL_HEADROOM * external.alertGroups) / external.totalGroups,
    };
  }

  next(startUtcMs: number, time: TimeSetting): GroupBody {
    const body = this.#timed(startUtcMs, time) ?? this.#untimed();
    this.#automatic.count(body);
    this.services.pager?.count(body);
    this.services.slot++;
    return body;
  }

  /** Clock time and paging's 1A each take the slot whose end is nearest to their second, within 44 ms. */
  #timed(startUtcMs: number, { trusted, zone }: TimeSetting): GroupBody | undefined {
    const { pager, programme } = this.services;
    const reachMs = startUtcMs + 1.5 * GROUP_MS;
    const second = Math.floor(reachMs / 1000);
    const before = this.#second;
    // Jitter in the air time can carry it back across an edge, which must not mark the second twice.
    if (second === before || second + 1 === before) return undefined;
    this.#second = second;
    const utcMs = second * 1000;
    // After a start or a step of the clock, the edge may be long past.
    if (!trusted || reachMs - utcMs > 1.5 * GROUP_MS) return undefined;
    pager?.startSecond(utcMs);
    if (second % 60 === 0 && (programme.labels.clockTime || pager))
      return clockTimeGroup({ utcMs, offsetMinutes: offsetMinutesAt(zone, utcMs) });
    return pager?.secondGroup(utcMs, programme.labels.slowLabel);
  }

  #untimed(): GroupBody {
    const { services } = this;
    const { normal, alerting, externalShare } = this.#plan;
    // The external encoder's buffer cannot be asked, so its alert slots are modeled here. Paging calls displace them.
    if (
      externalShare !== undefined &&
      !services.pager?.hasTurn &&
      this.#externalCredit >= 1 &&
      services.alert.waiting
    ) {
      this.#externalCredit += externalShare - 1;
      return services.alertGroup()!;
    }
    const sequence = services.alert.isActive(services.slot) ? alerting : normal;
    const mayAlert = externalShare === undefined;
    const body = sequence ? this.#fixed.next(sequence, mayAlert) : this.#automatic.next(mayAlert);
    if (externalShare !== undefined && body.type !== GROUP.paging) {
      this.#externalCredit = Math.min(this.#externalCredit + externalShare, services.alert.waiting ? 2 : 1);
    }
    return body;
  }
}

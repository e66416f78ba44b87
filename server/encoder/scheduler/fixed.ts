/** Follows a listed order of groups, for a station that leases out its capacity slot by slot. */
import { GROUP, type GroupBody, type GroupType, groupType } from '../../protocol/rds/group.js';
import type { Services } from '../services/services.js';
import { BEACON_SLOTS } from './rates.js';

export class FixedScheduler {
  /** It carries over from the normal sequence to the alert's and back, so that a leased slot keeps its rhythm. */
  #position = 0;
  #beaconSlot = -Infinity;

  constructor(private readonly services: Services) {}

  next(sequence: readonly GroupType[], mayAlert: boolean): GroupBody {
    const { services } = this;
    // Like a real encoder's, a sequence with no 7A gives way to a paging call.
    if (services.pager?.hasTurn && !sequence.includes(GROUP.paging)) return services.pager.take()!;
    const at = this.#position % sequence.length;
    this.#position = at + 1;
    return this.#fill(sequence, at, mayAlert) ?? services.filler();
  }

  #fill(sequence: readonly GroupType[], at: number, mayAlert: boolean): GroupBody | undefined {
    const { services } = this;
    const { rds } = services.config;
    const type = sequence[at]!;
    switch (type) {
      case GROUP.tuning:
        return services.tuning();
      case GROUP.radioText:
        return services.text();
      case GROUP.announcement:
        return this.#announcement(sequence, at);
      case groupType(rds.alertGroup):
        return mayAlert ? services.alertGroup() : undefined;
      case GROUP.programmeTypeName:
        return services.programme.typeNameGroup();
      case GROUP.slowLabel:
        // With paging on, 1A keeps to the second instead.
        return services.pager
          ? undefined
          : (services.passThrough.takeType(type) ?? services.programme.slowLabelGroup());
      default:
        return (
          (type === GROUP.paging ? services.pager?.take() : undefined) ??
          (type === groupType(rds.rtPlusGroup) ? services.tags() : undefined) ??
          services.passThrough.takeType(type)
        );
    }
  }

  /** The beacon takes this 3A slot if the next would be too late. */
  #announcement(sequence: readonly GroupType[], at: number): GroupBody {
    const { services } = this;
    const untilNext = [...sequence.slice(at + 1), ...sequence].indexOf(GROUP.announcement) + 1;
    const inserted = services.pager ? 1.1 : 1;
    const canWait = services.slot - this.#beaconSlot + untilNext * inserted <= BEACON_SLOTS;
    const other = canWait ? (services.passThrough.takeType(GROUP.announcement) ?? services.announcement()) : undefined;
    if (!other) this.#beaconSlot = services.slot;
    return other ?? services.beacon();
  }
}

/** Gives an alert every slot that the other services can spare, and each of them what it was promised. */
import { GROUP, type GroupBody, groupType } from '../../protocol/rds/group.js';
import type { Services } from '../services/services.js';
import { BEACON_SLOTS, Pace, SlidingWindow, slotsIn } from './rates.js';

/** Two a second over any 6 s, which hold 68 whole slots. Clock, paging and beacon groups can delay one by a few. */
const GROUPS_PER_WINDOW = 12;
const WINDOW_SLOTS = 68 - 5;
const BEACON_MARGIN = 2;
const ANNOUNCEMENT_SLOTS = slotsIn(8);
/** A page's first pass takes all the room there is, and pays it back by resting this long before its second. */
const PAGE_REST_SLOTS = slotsIn(6);
/** How many slots an application may be owed, and so catch up on after a burst of paging. */
const MAX_CREDIT = 128;

export class AutomaticScheduler {
  readonly #tuningWindow = new SlidingWindow(GROUPS_PER_WINDOW, WINDOW_SLOTS);
  readonly #alertWindow = new SlidingWindow(GROUPS_PER_WINDOW, WINDOW_SLOTS);
  readonly #tuningPace = new Pace(WINDOW_SLOTS / GROUPS_PER_WINDOW);
  readonly #textPace = new Pace(slotsIn(1.5));
  readonly #announcementPace = new Pace(ANNOUNCEMENT_SLOTS);
  readonly #paced: { pace: Pace; take(): GroupBody | undefined }[];
  #beaconSlot = -Infinity;
  #credit = 0;
  #alerting = false;

  constructor(private readonly services: Services) {
    this.#tuningWindow.open(0);
    this.#paced = [
      { pace: this.#textPace, take: () => services.text() },
      { pace: this.#announcementPace, take: () => this.#announcement() },
      { pace: new Pace(slotsIn(4)), take: () => services.tags() },
      { pace: new Pace(slotsIn(4)), take: () => services.programme.typeNameGroup() },
      { pace: new Pace(slotsIn(10)), take: () => (services.pager ? undefined : services.programme.slowLabelGroup()) },
    ];
  }

  /** With `mayAlert` false the alert's groups are placed by someone else. */
  next(mayAlert: boolean): GroupBody {
    const { services } = this;
    const { alert, pager, passThrough, radioText, slot } = services;
    const alertGroup = () => (mayAlert ? services.alertGroup() : undefined);
    return (
      (pager?.overdue ? pager.take() : undefined) ??
      this.#guaranteed(mayAlert) ??
      (pager?.hasTurn ? pager.take() : undefined) ??
      (alert.urgent ? alertGroup() : undefined) ??
      (this.#tuningPace.lateness(slot) >= 0 ? services.tuning() : undefined) ??
      this.#owed() ??
      (radioText.urgent ? services.text() : undefined) ??
      this.#mostOverdue() ??
      alertGroup() ??
      passThrough.take(true) ??
      services.filler()
    );
  }

  /** Told of every group that goes out, whoever chose it, so that the promises hold across a change of scheduler. */
  count({ type, d }: GroupBody): void {
    const { alert, passThrough, config, slot } = this.services;
    if (alert.waiting && !this.#alerting) this.#alertWindow.open(slot);
    this.#alerting = alert.isActive(slot);
    if (type === GROUP.tuning) {
      this.#tuningWindow.record(slot);
      this.#tuningPace.record(slot);
    } else if (type === GROUP.radioText) {
      this.#textPace.record(slot);
      if (this.services.radioText.hasJustSentPage) this.#textPace.postpone(PAGE_REST_SLOTS);
    } else if (type === groupType(config.rds.alertGroup)) this.#alertWindow.record(slot);
    else if (type === GROUP.announcement && d === this.services.beacon().d) this.#beaconSlot = slot;
    this.#credit = Math.min(this.#credit + config.rds.passThroughPercent / 100, passThrough.waiting ? MAX_CREDIT : 1);
  }

  /** Of the promises that cannot wait any longer, the one that fell due first. */
  #guaranteed(mayAlert: boolean): GroupBody | undefined {
    const { services } = this;
    const { slot } = services;
    const tuning = this.#tuningWindow.slack(slot);
    const alert = mayAlert && this.#alerting && services.alert.waiting ? this.#alertWindow.slack(slot) : Infinity;
    const beacon = this.#beaconSlot + BEACON_SLOTS - BEACON_MARGIN - slot;
    const least = Math.min(tuning, alert, beacon);
    if (least > 0) return undefined;
    return least === beacon ? services.beacon() : least === tuning ? services.tuning() : services.alertGroup();
  }

  #owed(): GroupBody | undefined {
    const body = this.#credit >= 1 ? this.services.passThrough.take() : undefined;
    if (body) this.#credit--;
    return body;
  }

  #mostOverdue(): GroupBody | undefined {
    const { slot } = this.services;
    const due = this.#paced
      .filter(({ pace }) => pace.lateness(slot) >= 0)
      .sort((a, b) => b.pace.lateness(slot) - a.pace.lateness(slot));
    for (const service of due) {
      const body = service.take();
      // RadioText is counted with every other 2A. A service with nothing to send stays due, and goes as soon as it has.
      if (body && service.pace !== this.#textPace) service.pace.record(slot);
      if (body) return body;
    }
    return undefined;
  }

  #announcement(): GroupBody | undefined {
    this.#announcementPace.period = Math.max(
      slotsIn(1),
      ANNOUNCEMENT_SLOTS / Math.max(1, this.services.announcements.length),
    );
    return this.services.announcement();
  }
}

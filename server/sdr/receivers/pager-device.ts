/** The reference ALERT FM receiver: one device, with its services, addresses and places (manual, chapters 10 to 13). */
import type { PagerConfig } from '../../config/receiver.js';
import type { HeardPage, PagerMessage } from '../../contracts/heard.js';
import { distanceKm, type Point, type Ring } from '../../protocol/geometry.js';
import { BROADCAST_SERVICES, GSS_TYPE } from '../../protocol/gss/message.js';
import { GROUP, type HeardGroup } from '../../protocol/rds/group.js';
import { INTERVAL_MS, intervalAt } from '../../protocol/rds/paging.js';
import { PageReceiver } from './page-receiver.js';

/** EN 50067, M.2: a pager may go back to sleep after this many groups with no call. */
const QUIET_GROUPS = 10;
/** It wakes a little before its interval, for the error in its own clock. */
const WAKE_EARLY_MS = 300;

export class PagerDevice {
  readonly #receiver: PageReceiver;
  #quietGroups = 0;
  #wokenFor: number | undefined;
  #awakeGroups = 0;
  #groups = 0;

  constructor(
    private readonly settings: PagerConfig,
    networkName: string | undefined,
    listener: (message: PagerMessage) => void,
  ) {
    this.#receiver = new PageReceiver(networkName, {
      page: (page, geographic) => {
        const matched = this.#receiver.locked ? this.#match(page, geographic) : undefined;
        const priority =
          page.messageType === GSS_TYPE.test ? 'test' : page.messageType === GSS_TYPE.highPriority ? 'high' : 'normal';
        if (matched) listener({ text: page.text, priority, matched, ...settings.profiles[priority] });
      },
    });
  }

  get locked(): boolean {
    return this.#receiver.locked;
  }

  get awakePercent(): number {
    return (100 * this.#awakeGroups) / (this.#groups || 1);
  }

  push(group: HeardGroup, atMs: number): void {
    this.#groups++;
    if (this.#asleep(atMs)) return;
    this.#awakeGroups++;
    this.#quietGroups = group[1] !== null && group[1] >> 11 === GROUP.paging ? 0 : this.#quietGroups + 1;
    this.#receiver.push(group, atMs);
  }

  /** On battery it wakes for its own slots, and for slot 0, which starts with the clock time that it lives by. */
  #asleep(atMs: number): boolean {
    const utcMs = this.#receiver.utcAt(atMs + WAKE_EARLY_MS);
    if (!this.settings.battery || !this.#receiver.locked || utcMs === undefined) return false;
    const interval = Math.floor(utcMs / INTERVAL_MS);
    const slot = intervalAt(utcMs);
    if (
      interval !== this.#wokenFor &&
      (slot === 0 || this.settings.services.some((service) => service.slot === slot))
    ) {
      this.#wokenFor = interval;
      this.#quietGroups = -4;
    }
    return this.#quietGroups >= QUIET_GROUPS;
  }

  /** Why the page is for this device, if it is. */
  #match(page: HeardPage, geographic: boolean): string | undefined {
    const { services, addresses, places } = this.settings;
    const subscribed =
      BROADCAST_SERVICES.includes(page.service) || services.some(({ service }) => service === page.service);
    // A key other than 0 means a cipher, which was never specified.
    if (!subscribed || page.key !== 0 || page.messageType > GSS_TYPE.highPriority) return undefined;
    if (!geographic)
      return page.address === undefined
        ? 'broadcast'
        : addresses.includes(page.address)
          ? `address ${page.address}`
          : undefined;
    const { circle, polygon } = page;
    return places.find((place) =>
      circle ? distanceKm(place, circle) <= circle.radiusKm : polygon && isInside(place, polygon),
    )?.name;
  }
}

/** Counts the sides that a line due east of the point crosses. Longitudes are taken from the first corner, for the date line. */
function isInside(point: Point, ring: Ring): boolean {
  const east = ({ longitude }: Point) => ((longitude - ring[0]!.longitude + 540) % 360) - 180;
  return ring.reduce((inside, a, i) => {
    const b = ring[(i + 1) % ring.length]!;
    if (a.latitude > point.latitude === b.latitude > point.latitude) return inside;
    return (
      inside !==
      east(a) + ((point.latitude - a.latitude) / (b.latitude - a.latitude)) * (east(b) - east(a)) > east(point)
    );
  }, false);
}

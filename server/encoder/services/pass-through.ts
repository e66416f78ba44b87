/** Other parties' applications, such as TMC: their groups, and the 3A groups that announce them. */
import { GROUP_MS, type GroupBody, type GroupType } from '../../protocol/rds/group.js';
import { type Announcement, announcementGroup } from '../../protocol/rds/station-groups.js';
import type { Buffering } from '../../protocol/uecp/element.js';

/** About 45 s of an application that has a quarter of the groups. */
const MAX_WAITING = 128;
const MAX_IN_CYCLE = 64;
/** TMC alternates two or three messages in its 3A groups. */
const MAX_MESSAGES = 4;

interface Application {
  aid: number;
  messages: number[];
  timeoutSlots: number;
  lastDataSlot: number;
}

export class PassThrough {
  readonly #buffers = new Map<GroupType, { once: GroupBody[]; cycle: GroupBody[] }>();
  readonly #applications = new Map<GroupType, Application>();

  /** The application that a group type was registered for. */
  aidOf(type: GroupType): number | undefined {
    return this.#applications.get(type)?.aid;
  }

  typeOf(aid: number): GroupType | undefined {
    return [...this.#applications].find(([, application]) => application.aid === aid)?.[0];
  }

  /** With `announce` false the type is only noted, for an application that the encoder runs itself. */
  register(
    { type, aid, message }: Announcement,
    buffering: Buffering,
    timeoutMinutes: number | undefined,
    slot: number,
    announce = true,
  ): boolean {
    const known = this.#applications.get(type);
    const application = known?.aid === aid ? known : { aid, messages: [], timeoutSlots: Infinity, lastDataSlot: slot };
    if (timeoutMinutes !== undefined) application.timeoutSlots = (timeoutMinutes * 60_000) / GROUP_MS || Infinity;
    this.#applications.set(type, application);
    if (buffering === 'clear') application.messages = [];
    if (buffering === 'clear' || !announce) return true;
    if (buffering === 'once') return this.add(announcementGroup({ type, aid, message }), 'once', slot);
    application.messages = [...application.messages.filter((other) => other !== message), message].slice(-MAX_MESSAGES);
    return true;
  }

  /** Returns false if the buffer is full. */
  add(body: GroupBody, buffering: Buffering, slot: number): boolean {
    const buffer = this.#buffers.get(body.type) ?? { once: [], cycle: [] };
    const application = this.#applications.get(body.type);
    if (application) application.lastDataSlot = slot;
    if (buffering === 'clear') return this.#buffers.delete(body.type) || true;
    this.#buffers.set(body.type, buffer);
    if (buffering === 'once') return buffer.once.length < MAX_WAITING && buffer.once.push(body) > 0;
    const present = buffer.cycle.some(({ tail, c, d }) => tail === body.tail && c === body.c && d === body.d);
    return present || (buffer.cycle.length < MAX_IN_CYCLE && buffer.cycle.push(body) > 0);
  }

  get waiting(): boolean {
    return this.#buffers.size > 0;
  }

  /** Types take turns. A cycle never ends, so `onceOnly` keeps it out of the slots beyond its share. */
  take(onceOnly = false): GroupBody | undefined {
    for (const [type, buffer] of this.#buffers) if (!onceOnly || buffer.once.length > 0) return this.takeType(type);
    return undefined;
  }

  takeType(type: GroupType): GroupBody | undefined {
    const buffer = this.#buffers.get(type);
    if (!buffer) return undefined;
    const body = buffer.once.shift() ?? buffer.cycle[buffer.cycle.push(buffer.cycle.shift()!) - 1];
    this.#buffers.delete(type);
    if (buffer.once.length + buffer.cycle.length > 0) this.#buffers.set(type, buffer);
    return body;
  }

  /** An application whose data has stopped for its time-out is no longer announced. */
  announcements(slot: number): Announcement[] {
    return [...this.#applications].flatMap(([type, { aid, messages, timeoutSlots, lastDataSlot }]) =>
      slot - lastDataSlot > timeoutSlots ? [] : messages.map((message) => ({ type, aid, message })),
    );
  }
}

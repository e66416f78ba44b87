/** The network side of an ALERT FM receiver: locks by the system code, and turns calls into whole pages, once each. */
import type { HeardPage } from '../../contracts/heard.js';
import { decodeGssMessage, readCallAddress } from '../../protocol/gss/message.js';
import { type PagePart, readPagePart } from '../../protocol/gss/page.js';
import { isValidSystemCode, SYSTEM_CODE_MASK } from '../../protocol/gss/system-code.js';
import { readClockTime } from '../../protocol/rds/clock-time.js';
import { bodyOf, GROUP, type HeardGroup } from '../../protocol/rds/group.js';
import { type Call, pagingTail } from '../../protocol/rds/paging.js';
import { CallAssembler } from './call-assembler.js';

/** The same message within this time is a copy in another slot, or a repeat. */
const REPEAT_MS = 10 * 60_000;
/** Manual, 10.1: a receiver gives a channel this long to show the right code. */
const LOCK_TIMEOUT_MS = 130_000;

export interface PageListener {
  /** Every call as it arrived, before any filter. */
  call?(call: Call): void;
  /** `geographic` is true of an address that is a shape, even one that could not be read. */
  page?(page: HeardPage, geographic: boolean): void;
}

export class PageReceiver {
  /** The code in the last 1A group that announced paging. */
  systemCode: { code: number; atMs: number } | undefined;
  readonly #assembler = new CallAssembler((call, checked) => this.#take(call, checked));
  /** UTC less the receiver's own time, once a 4A group has given it. */
  #originMs: number | undefined;
  #validMs = -Infinity;
  #nowMs = 0;
  readonly #seen = new Map<string, number>();
  readonly #parts = new Map<string, { parts: (PagePart | undefined)[]; atMs: number }>();

  constructor(
    private readonly networkName: string | undefined,
    private readonly listener: PageListener,
  ) {}

  /** The receiver works out the day's code from the date on air. It is never told it. */
  get locked(): boolean {
    return this.#nowMs - this.#validMs < LOCK_TIMEOUT_MS;
  }

  /** UTC by the station's clock time, if one has been heard. */
  utcAt(atMs: number): number | undefined {
    return this.#originMs === undefined ? undefined : this.#originMs + atMs;
  }

  push(group: HeardGroup, atMs: number): void {
    this.#nowMs = atMs;
    const body = bodyOf(group);
    const time = body?.type === GROUP.clockTime ? readClockTime(body) : undefined;
    if (time) this.#originMs = time.utcMs - atMs;
    if (body?.type === GROUP.slowLabel && pagingTail.unpack(body.tail).designation !== 0) {
      this.systemCode = { code: body.d & SYSTEM_CODE_MASK, atMs };
      const utcMs = this.utcAt(atMs);
      if (utcMs !== undefined && isValidSystemCode(this.systemCode.code, utcMs, this.networkName)) this.#validMs = atMs;
    }
    this.#assembler.push(group, atMs);
  }

  #take(call: Call, checked: boolean): void {
    this.listener.call?.(call);
    const message = checked ? decodeGssMessage(call.message) : undefined;
    if (!message) return;
    for (const [key, atMs] of this.#seen) if (this.#nowMs - atMs > REPEAT_MS) this.#seen.delete(key);
    for (const [key, { atMs }] of this.#parts) if (this.#nowMs - atMs > REPEAT_MS) this.#parts.delete(key);

    const address = readCallAddress(call.address);
    const part = readPagePart(message);
    const sequence = (message.sequence - part.index + 256) % 256;
    const pageKey = `${address.service} ${message.originator} ${sequence} ${part.address} ${part.count}`;
    const partKey = `${pageKey} ${part.index} ${part.text}`;
    if (this.#seen.has(partKey)) return;
    this.#seen.set(partKey, this.#nowMs);

    const parts = this.#parts.get(pageKey)?.parts ?? Array<PagePart | undefined>(part.count).fill(undefined);
    parts[part.index] = part;
    this.#parts.set(pageKey, { parts, atMs: this.#nowMs });
    if (!parts.every((one) => one !== undefined)) return;
    this.#parts.delete(pageKey);
    const text = parts.map((one) => one.text).join('');
    const page = {
      ...address,
      originator: message.originator,
      sequence,
      messageType: message.type,
      address: part.address,
      ...parts[0]!.shape,
      text,
    };
    this.listener.page?.(page, message.address !== undefined && part.address === undefined);
  }
}

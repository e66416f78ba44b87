/** The alerts that the head-end has taken on. Each is a file, so that a restart goes on repeating them. */
import { createHash } from 'node:crypto';
import { EventEmitter } from 'node:events';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { EVERY_STATE } from '../contracts/fleet.js';
import type { Report } from '../core/report.js';
import { explainSystemError } from '../core/system-error.js';
import { type Clock, DAY_MS, HOUR_MS } from '../core/time/clock.js';
import { writeAtomically } from '../links/atomic-file.js';
import { type Alert, keyOf } from '../protocol/cap/alert.js';
import { writeCap } from '../protocol/cap/compose.js';
import { readDocument } from '../protocol/cap/document.js';
import { sameCodeFromUgc, stateOf } from '../protocol/same/location.js';
import { decodeText } from '../protocol/text-encoding.js';

export interface Relayed {
  /** The same at every head-end. */
  id: string;
  /** As `keyOf` gives it, and as stations report it. */
  key: string;
  name: string;
  sentMs: number;
  expiresMs: number;
  sameCodes: string[];
  /** The keys of its sender's earlier messages that it updates or cancels. */
  replaces: string[];
  cancels: boolean;
  /** CAP as it arrived. What arrived as JSON or as a feed's entry is written as CAP, and had no signature to lose. */
  bytes: Uint8Array;
  /** The same, unless it is too large for one. */
  datagram: Uint8Array;
}

const CAP_DOCUMENT = /^(?!\s*[{[])[^]*?<([\w.-]+:)?alert[\s>]/i;
export const MAX_DATAGRAM_BYTES = 65_000;
/** For a message that gives no expiry, such as a bare cancellation. */
const LIFETIME_MS = HOUR_MS;
/** The fleet page shows an alert for this long after it has expired. */
const KEPT_MS = DAY_MS;

export class AlertsInForce extends EventEmitter<{ added: [Relayed]; withdrawn: [Relayed] }> {
  readonly #alerts = new Map<string, Relayed>();
  readonly #withdrawn = new Set<string>();

  /** With no `states`, all pass. */
  constructor(
    private readonly folder: string,
    public states: readonly string[],
    private readonly clock: Clock,
    private readonly faults: Report['faults'],
  ) {
    super();
    for (const name of existsSync(folder) ? readdirSync(folder).filter((file) => file.endsWith('.xml')) : []) {
      const [item] = readDocument(readFileSync(join(folder, name)));
      if (item?.type === 'alert') this.#alerts.set(idOf(item.alert), this.#describe(item.alert, item.bytes));
    }
    this.#withdrawCancelled();
  }

  /** Oldest first, which is the order in which a station should meet them. */
  get all(): Relayed[] {
    return [...this.#alerts.values()].sort((a, b) => a.sentMs - b.sentMs);
  }

  get active(): Relayed[] {
    return this.#unexpired.filter(({ id }) => !this.#withdrawn.has(id));
  }

  get withdrawn(): Relayed[] {
    return this.#unexpired.filter(({ id }) => this.#withdrawn.has(id));
  }

  get #unexpired(): Relayed[] {
    return this.all.filter(({ expiresMs }) => expiresMs > this.clock.now());
  }

  /** An alert that names no place by code passes the filter, since only a station can tell whether it concerns it. */
  offer(alert: Alert, bytes: Uint8Array): void {
    if (this.#alerts.has(idOf(alert))) return;
    const relayed = this.#describe(alert, bytes);
    const states = relayed.sameCodes.map(stateOf);
    const wanted =
      this.states.length === 0 ||
      states.length === 0 ||
      states.some((state) => state === EVERY_STATE || this.states.includes(state));
    if (!wanted || relayed.expiresMs <= this.clock.now()) return;
    this.#alerts.set(relayed.id, relayed);
    const withdrawn = this.#withdrawCancelled();
    if (!withdrawn.includes(relayed)) this.emit('added', relayed);
    withdrawn.forEach((one) => this.emit('withdrawn', one));
    this.#onDisk(() => writeAtomically(join(this.folder, `${relayed.id}.xml`), relayed.bytes));
  }

  forgetOld(): void {
    for (const { id } of this.all.filter(({ expiresMs }) => expiresMs + KEPT_MS < this.clock.now())) {
      this.#alerts.delete(id);
      this.#withdrawn.delete(id);
      this.#onDisk(() => rmSync(join(this.folder, `${id}.xml`), { force: true }));
    }
  }

  /**
   * A station that came late would air a canceled alert until its cancellation came round. So an alert is no longer
   * sent once it is canceled somewhere and later messages speak for all its places. Gives those that are newly so.
   */
  #withdrawCancelled(): Relayed[] {
    const successors = new Map<string, Relayed[]>();
    for (const later of this.#alerts.values())
      for (const key of later.replaces) successors.set(key, [...(successors.get(key) ?? []), later]);
    const found: Relayed[] = [];
    for (const alert of this.all.reverse()) {
      const later = successors.get(alert.key) ?? [];
      if (
        alert.cancels ||
        this.#withdrawn.has(alert.id) ||
        !later.some(({ id, cancels }) => cancels || this.#withdrawn.has(id))
      )
        continue;
      const spokenFor = new Set(later.flatMap(({ sameCodes }) => (sameCodes.length > 0 ? sameCodes : alert.sameCodes)));
      if (!alert.sameCodes.every((code) => spokenFor.has(code))) continue;
      this.#withdrawn.add(alert.id);
      found.push(alert);
    }
    return found;
  }

  #describe(alert: Alert, arrived: Uint8Array): Relayed {
    const { infos, sentMs } = alert;
    const bytes = CAP_DOCUMENT.test(decodeText(arrived)) ? arrived : Buffer.from(writeCap(alert));
    const codes = infos.flatMap(({ areas }) =>
      areas.flatMap(({ sameCodes, zones }) => [...sameCodes, ...zones.flatMap((zone) => sameCodeFromUgc(zone) ?? [])]),
    );
    // What ends an alert must be repeated for as long as that alert is.
    const referenced = new Set(alert.references.map(keyOf));
    const replaced = [...this.#alerts.values()].filter(({ key }) => referenced.has(key));
    const expiries = [
      ...infos.map(({ expiresMs }) => expiresMs ?? sentMs + LIFETIME_MS),
      ...replaced.map(({ expiresMs }) => expiresMs),
    ];
    return {
      id: idOf(alert),
      key: keyOf(alert),
      name: `${infos[0]?.event ?? 'Message'}${alert.msgType === 'Alert' ? '' : ` (${alert.msgType})`}`.slice(0, 200),
      sentMs,
      expiresMs: expiries.length > 0 ? Math.max(...expiries) : sentMs + LIFETIME_MS,
      sameCodes: [
        ...new Set([...codes, ...(codes.length === 0 ? replaced.flatMap(({ sameCodes }) => sameCodes) : [])]),
      ],
      replaces:
        alert.status === 'Actual' && alert.msgType !== 'Alert'
          ? alert.references.filter(({ sender }) => sender === alert.sender).map(keyOf)
          : [],
      cancels: alert.msgType === 'Cancel',
      bytes,
      datagram: bytes.length <= MAX_DATAGRAM_BYTES ? bytes : lighten(alert),
    };
  }

  #onDisk(work: () => void): void {
    try {
      work();
      this.faults.clear('relay-store');
    } catch (error) {
      this.faults.set('relay-store', {
        part: 'system',
        summary: `Relayed alerts cannot be stored: ${explainSystemError(error)}`,
        advice: 'They still go out, but a restart would forget them. Check the disk.',
      });
    }
  }
}

function idOf({ sender, identifier, sentMs }: Alert): string {
  return createHash('sha256').update(`${sender},${identifier},${sentMs}`).digest('hex').slice(0, 24);
}

/**
 * A document in several datagrams could lose a middle one and still parse. So an unsigned copy goes in its place, which
 * sheds what it must to fit: embedded audio, then shapes where it has codes too, then text beyond what RDS can carry.
 */
function lighten(alert: Alert): Buffer {
  const silent = alert.infos.map((info) => ({ ...info, resources: [] }));
  const shapeless = silent.map((info) => ({
    ...info,
    areas: info.areas.map((area) => (area.sameCodes.length > 0 ? { ...area, polygons: [], circles: [] } : area)),
  }));
  const short = shapeless.slice(0, 2).map((info) => ({
    ...info,
    description: info.description.slice(0, 5000),
    instruction: info.instruction.slice(0, 5000),
  }));
  const copies = [silent, shapeless, short].map((infos) => Buffer.from(writeCap({ ...alert, infos })));
  return copies.find(({ length }) => length <= MAX_DATAGRAM_BYTES) ?? copies.at(-1)!;
}

/** The ALERT FM comm server: pages, and the streams of system code, clock and heartbeat (manual, 4.3). */
import type { CommServerConfig } from '../config/headend.js';
import type { PageResult } from '../contracts/views/fleet.js';
import type { Report } from '../core/report.js';
import { type Cancel, type Clock, every, MINUTE_MS } from '../core/time/clock.js';
import type { Link } from '../links/link.js';
import { openSerial } from '../links/serial.js';
import { connectUdp } from '../links/udp.js';
import type { Area } from '../protocol/gss/areas.js';
import {
  type Command,
  commandFor,
  expandPage,
  overflowWarning,
  type PageRequest,
  type Sequences,
} from '../protocol/gss/expansion.js';
import { ALERT_SERVICE, callAddress, encodeGssMessage, GSS_TYPE } from '../protocol/gss/message.js';
import { SYSTEM_GROUP } from '../protocol/gss/network.js';
import { systemCode } from '../protocol/gss/system-code.js';
import { outputHandlers } from './relay.js';

const EVERY_ENCODER = { address: SYSTEM_GROUP, site: 0, encoder: 0 };
/** The heartbeat is addressed to nobody: the last site of the last state, which no tower has. */
const NO_ENCODER = { address: SYSTEM_GROUP, site: 1023, encoder: 63 };
const CODE_EVERY_MS = 10 * MINUTE_MS;
/** A command that could not be sent for this long is no longer news. */
const STALE_MS = 15 * MINUTE_MS;

export interface CommContext {
  clock: Clock & { trusted: boolean };
  report: Report;
  memory: { recall(key: string): unknown; remember(key: string, value: unknown): void };
}

export class CommServer {
  readonly #links = new Map<string, Link>();
  /** They outlive a restart, since a receiver takes a page with the last one's number for a repeat. */
  readonly #sequences: Sequences;
  readonly #stop: Cancel;
  #unsent: { command: Command; atMs: number }[] = [];
  #recent: { command: Command; atMs: number }[] = [];
  #beatMs = -Infinity;
  #code = { value: -1, atMs: -Infinity };

  constructor(
    private readonly settings: CommServerConfig,
    readonly areas: Area[],
    private readonly context: CommContext,
  ) {
    const { clock, report, memory } = context;
    this.#sequences = { message: Number(memory.recall('page-sequence') ?? 0), frame: 0 };
    const serial =
      settings.serial &&
      openSerial(clock, settings.serial, outputHandlers(report.faults, 'The comm server’s serial port'));
    for (const address of new Set([SYSTEM_GROUP, ...areas.map((area) => area.address)]))
      this.#links.set(
        address,
        serial ??
          connectUdp(
            clock,
            { ...settings, address },
            outputHandlers(report.faults, `The comm server’s link to ${address}`),
          ),
      );
    this.#stop = every(clock, 1000, () => this.#tick());
  }

  /** Throws an `InputError` for a page that cannot be made. */
  preview(request: PageRequest): PageResult {
    return this.#judge(expandPage(request, this.areas, { ...this.#sequences }));
  }

  page(request: PageRequest): PageResult {
    const commands = expandPage(request, this.areas, this.#sequences);
    const result = this.#judge(commands);
    const entries = commands.map((command) => ({ command, atMs: this.context.clock.monotonicMs() }));
    this.context.memory.remember('page-sequence', this.#sequences.message);
    this.#recent.push(...entries);
    this.#unsent.push(...entries);
    this.#flush();
    return result;
  }

  stop(): void {
    this.#stop();
    this.#links.forEach((link) => link.close());
  }

  #judge(commands: Command[]): PageResult {
    this.#recent = this.#recent.filter(({ atMs }) => this.context.clock.monotonicMs() - atMs < MINUTE_MS);
    return {
      commands: commands.length,
      warning: overflowWarning(
        commands,
        this.#recent.map(({ command }) => command),
      ),
    };
  }

  #send({ area, frame }: Command): boolean {
    return this.#links.get(area.address)!.send(frame);
  }

  #flush(): void {
    const { clock, report } = this.context;
    const fresh = this.#unsent.filter(({ atMs }) => clock.monotonicMs() - atMs < STALE_MS);
    if (fresh.length < this.#unsent.length)
      report.log({
        level: 'error',
        text: `${this.#unsent.length - fresh.length} paging commands were given up, because their link stayed down`,
      });
    this.#unsent = fresh.filter(({ command }) => !this.#send(command));
  }

  #tick(): void {
    const { clock } = this.context;
    const [atMs, utcMs, sequences] = [clock.monotonicMs(), clock.now(), this.#sequences];
    this.#flush();
    const value = systemCode(utcMs, this.settings.networkName);
    const codeDue = clock.trusted && (value !== this.#code.value || atMs - this.#code.atMs >= CODE_EVERY_MS);
    if (codeDue && this.#send(commandFor(EVERY_ENCODER, { name: 'pin', value }, sequences)))
      this.#code = { value, atMs };
    if (atMs - this.#beatMs < MINUTE_MS) return;

    const message = encodeGssMessage({
      originator: 0,
      sequence: 0,
      type: GSS_TYPE.heartbeat,
      data: Buffer.from('System Test'),
    });
    const call = { address: callAddress({ service: ALERT_SERVICE, key: 0, slot: 0 }), message };
    if (this.#send(commandFor(NO_ENCODER, { name: 'page', repeats: 0, call }, sequences))) this.#beatMs = atMs;
    const zoned = this.areas.filter(({ offsetMinutes }) => offsetMinutes !== undefined);
    for (const area of clock.trusted ? [{ ...EVERY_ENCODER, offsetMinutes: undefined }, ...zoned] : [])
      this.#send(commandFor(area, { name: 'clock', utcMs, offsetMinutes: area.offsetMinutes }, sequences));
  }
}

/** Relays and contacts on a Livewire node. A pin counts as set only once the node says that it is. */
import type { LivewireConfig } from '../config/panel.js';
import type { Relays } from '../contracts/views/panel.js';
import { type Cancel, type Clock, every } from '../core/time/clock.js';
import type { Link } from '../links/link.js';
import { connectTcp } from '../links/tcp.js';
import { formatState, greeting, type NodeLine, parseLine, PINS_IN_A_PORT, VERSION_REQUEST } from '../protocol/lwrp.js';
import { type ContactHandlers, Contact } from './contact.js';

export interface LivewireHandlers extends ContactHandlers {
  state(problem: string | undefined): void;
  relays(): Relays;
}

const REFRESH_MS = 200;
/** A node that has lost power closes no connection, so it is asked for its version. */
const ASK_EVERY_MS = 3000;
const SILENT_MS = 10_000;
/** How long a node has to report its ports, or to show a pin as it was set, before it is told again. */
const ANSWER_MS = 1000;
const LOG_IN_AGAIN_MS = 300_000;
const REFUSED_AFTER_TRIES = 4;
const MAX_LINE_LENGTH = 4096;

/** What is known on one connection. */
interface Session {
  openedMs: number;
  heardMs: number;
  askedMs: number;
  rest: string;
  answered: boolean;
  problem?: string;
  /** The node's last refusal of a line that sets pins. */
  error?: string;
  /** The ports that have been written at least once. */
  tried: Set<number>;
  /** By port, on the side that Capstan sets. */
  reported: Map<number, boolean[]>;
  written: Map<number, { pins: string; atMs: number; tries: number }>;
}

export class Livewire {
  readonly #link: Link;
  readonly #contacts: Contact[];
  readonly #sides: { relays: 'GPI' | 'GPO'; contacts: 'GPI' | 'GPO' };
  readonly #stopRefreshing: Cancel;
  #session: Session | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly config: LivewireConfig,
    private readonly handlers: LivewireHandlers,
  ) {
    this.#sides = config.node === 'driver' ? { relays: 'GPI', contacts: 'GPO' } : { relays: 'GPO', contacts: 'GPI' };
    this.#contacts = config.contacts.map(
      ({ action, port, pin }) => new Contact(`Livewire ${config.address}, port ${port}, pin ${pin}`, action, handlers),
    );
    this.#link = connectTcp(clock, config, {
      data: (chunk) => this.#read(chunk),
      state: (problem) => (problem === undefined ? this.#greet() : this.#lose(problem)),
    });
    this.#stopRefreshing = every(clock, REFRESH_MS, () => this.refresh());
  }

  refresh(): void {
    const session = this.#session;
    if (!session) return;
    const nowMs = this.clock.monotonicMs();
    if (nowMs - session.heardMs > SILENT_MS) return this.#link.restart('the node does not answer');
    if (nowMs - session.askedMs > ASK_EVERY_MS && this.#link.send(VERSION_REQUEST)) session.askedMs = nowMs;
    if (!session.answered) return;
    // Only a new connection logs in again.
    if (session.error && nowMs - session.openedMs > LOG_IN_AGAIN_MS)
      return this.#link.restart(`it refuses to set a pin: ${session.error}`);
    this.#write(session, this.handlers.relays());
    const [port] = [...session.written].find(([, { tries }]) => tries >= REFUSED_AFTER_TRIES) ?? [];
    const refusal = session.error
      ? `it refuses to set a pin: ${session.error}`
      : port && `it does not set port ${port}`;
    const problem = session.problem ?? (refusal || undefined);
    if (problem ?? nowMs - session.openedMs > 2 * ANSWER_MS) this.handlers.state(problem);
  }

  stop(): void {
    this.#stopRefreshing();
    if (this.#session?.answered) this.#write(this.#session, {});
    this.#session = undefined;
    this.#link.close();
    this.#contacts.forEach((contact) => contact.lose());
  }

  #greet(): void {
    const nowMs = this.clock.monotonicMs();
    const times = { openedMs: nowMs, heardMs: nowMs, askedMs: nowMs };
    this.#session = { ...times, rest: '', answered: false, tried: new Set(), reported: new Map(), written: new Map() };
    this.#link.send(greeting(this.config.password));
  }

  #lose(problem: string): void {
    this.#session = undefined;
    this.#contacts.forEach((contact) => contact.lose());
    this.handlers.state(problem);
  }

  #read(chunk: Buffer): void {
    const session = this.#session;
    if (!session) return;
    const lines = (session.rest + chunk.toString('latin1')).split('\n');
    session.rest = lines.pop()!.slice(0, MAX_LINE_LENGTH);
    // What a contact does may stop this very node, as a change of settings does.
    for (const line of lines) if (this.#session === session) this.#hear(session, parseLine(line.trim()));
  }

  #hear(session: Session, line: NodeLine | undefined): void {
    if (!line) return;
    session.heardMs = this.clock.monotonicMs();
    if (line.type === 'error') {
      if (session.tried.size > 0) session.error = line.text;
      if (!session.answered) this.handlers.state(`it answers ${line.text}`);
    } else if (line.type === 'version') {
      const lacking = (['relays', 'contacts'] as const).flatMap((kind) => {
        const side = this.#sides[kind];
        return this.config[kind].flatMap(({ port }) => (port > line.ports[side]! ? `${side} port ${port}` : []));
      });
      Object.assign(session, { answered: true, problem: lacking[0] && `it has no ${lacking[0]}` });
    } else if (line.side === this.#sides.relays) session.reported.set(line.port, line.active);
    else {
      this.config.contacts.forEach(
        ({ port, pin }, i) => port === line.port && this.#contacts[i]!.set(line.active[pin - 1]!),
      );
    }
  }

  /** A line sets all five pins of a port, so those that are not Capstan's are given as the node last reported them. */
  #write(session: Session, relays: Partial<Relays>): void {
    const nowMs = this.clock.monotonicMs();
    for (const port of new Set(this.config.relays.map((relay) => relay.port))) {
      const reported = session.reported.get(port);
      if (!reported && nowMs - session.openedMs < ANSWER_MS) continue;
      const active = Array.from({ length: PINS_IN_A_PORT }, (_, i) => {
        const own = this.config.relays.filter((relay) => relay.port === port && relay.pin === i + 1);
        return own.length > 0 ? own.some(({ relay }) => relays[relay]) : (reported?.[i] ?? false);
      });
      const pins = active.join();
      const last = session.written.get(port);
      // Until the node has answered a line, what it last reported may no longer be so.
      // Each port is written once even if it is right, so that a wrong password shows before a relay is needed.
      if (session.tried.has(port) && pins === reported?.join() && pins === (last?.pins ?? pins))
        session.written.delete(port);
      else if (pins !== last?.pins || nowMs - last.atMs > ANSWER_MS) {
        session.tried.add(port);
        session.written.set(port, { pins, atMs: nowMs, tries: pins === last?.pins ? last.tries + 1 : 0 });
        this.#link.send(formatState({ side: this.#sides.relays, port, active }));
      }
    }
  }
}

/** A port on which automation may change the station's RDS. These protocols have no login, so senders are listed. */
import type { InputConfig } from '../../config/rds.js';
import type { EncoderPort, InputState } from '../../contracts/air.js';
import type { Report } from '../../core/report.js';
import type { Clock } from '../../core/time/clock.js';
import { describeConnection, openConnection } from '../../links/connection.js';
import { type Link, type Peer, PerPeer } from '../../links/link.js';
import { ACK, ackName } from '../../protocol/uecp/frame.js';
import { AsciiSender } from './ascii-sender.js';
import { AsciiSession } from './ascii-session.js';
import { UecpSession } from './uecp-session.js';

export interface InputContext {
  clock: Clock & { offer(utcMs: number, source: string): void };
  encoder: EncoderPort;
  report: Report;
}

/** Counts what an input brings, and keeps its fault. */
export class InputHealth {
  readonly state: InputState;

  constructor(
    name: string,
    where: string,
    private readonly context: InputContext,
  ) {
    this.state = { name, light: 'yellow', detail: where, accepted: 0, rejected: 0 };
  }

  count(problem: string | undefined): void {
    const atMs = this.context.clock.now();
    if (problem) Object.assign(this.state, { rejected: this.state.rejected + 1, lastError: { atMs, text: problem } });
    else Object.assign(this.state, { accepted: this.state.accepted + 1, lastContactMs: atMs, light: 'green' });
  }

  /** An element that is stepped over is no error of the sender's. */
  countFrame(code: number): void {
    this.count(code === ACK.ok || code === ACK.notInterpreted ? undefined : ackName(code));
  }

  refused(address: string): void {
    this.count(`${address} is not in the allow list`);
  }

  setProblem(problem: string | undefined, advice: string): void {
    const { name, light } = this.state;
    this.state.light = problem ? 'red' : light === 'red' ? 'yellow' : light;
    this.context.report.faults.set(
      `input:${name}`,
      Boolean(problem) && { part: 'encoder', summary: `${name}: ${problem}`, advice },
    );
  }
}

export class InputPort {
  readonly #health: InputHealth;
  readonly #link: Link;

  constructor(name: string, settings: InputConfig, context: InputContext) {
    const { clock, encoder } = context;
    const where = describeConnection(settings);
    const health = (this.#health = new InputHealth(name, where, context));
    const senders = new PerPeer(() => new AsciiSender(clock));
    // A TCP peer's ID ends in its port, which is new with each connection.
    const senderOf = (peer: Peer) =>
      senders.of({ ...peer, id: settings.transport === 'tcp' ? peer.id.replace(/:\d+$/, '') : peer.id });
    const sessions = new PerPeer(
      (first: Peer) => {
        // A UDP sender may use a new source port for each datagram, and the answer goes to the latest.
        const entry = { peer: first };
        const reply = (bytes: Uint8Array) => entry.peer.reply(bytes);
        const session =
          settings.type === 'uecp'
            ? new UecpSession({ ...settings, allowed: settings.elements }, encoder, {
                reply,
                outcome: (code) => health.countFrame(code),
                time: (utcMs) => clock.offer(utcMs, name),
              })
            : new AsciiSession({ ...settings, allowed: settings.elements }, encoder, senderOf(first), {
                reply,
                outcome: (problem) => health.count(problem),
              });
        return Object.assign(entry, { session });
      },
      ({ session }) => session.end(),
    );
    this.#link = openConnection(clock, 'listen', settings, {
      data(chunk, peer) {
        const { session } = Object.assign(sessions.of(peer), { peer });
        session.push(chunk);
        // Some systems end a command with the datagram alone.
        if (settings.transport === 'udp' && settings.type === 'ascii') session.end();
      },
      closed: (peer) => sessions.remove(peer),
      refused: (address) => health.refused(address),
      state: (problem) =>
        health.setProblem(problem && `cannot open ${where}: ${problem}`, 'Check the address, the port or the cable.'),
    });
  }

  get state(): InputState {
    return this.#health.state;
  }

  stop(): void {
    this.#link.close();
    this.#health.setProblem(undefined, '');
  }
}

/** What the monitors hear: headers become alerts, after a wait for their CAP twins, and the audio can be listened to. */
import { EventEmitter } from 'node:events';
import type { MonitorConfig } from '../../config/eas.js';
import type { Config } from '../../config/schema.js';
import type { MonitorEvent } from '../../contracts/heard.js';
import type { MonitorState } from '../../core/alert/activation.js';
import type { Report } from '../../core/report.js';
import { type Cancel, every, SECOND_MS } from '../../core/time/clock.js';
import type { StationClock } from '../../core/time/station-clock.js';
import type { Item } from '../../protocol/cap/document.js';
import { isNational } from '../../protocol/same/events.js';
import { alertFromHeader, identityOf } from '../header-alert.js';
import { IcecastSource } from './icecast.js';
import { type OffAirMessage, Recorder } from './recorder.js';

export interface OffAirContext {
  clock: StationClock;
  report: Report;
  config(): Config;
  /** Returns true for the station's own activation. */
  isOwn(header: string, by: string): boolean;
  deliver(item: Item, source: string): void;
  /** Asks the CAP feeds now, as 47 CFR 11.55(c) requires. */
  pollFeeds(): void;
}

interface Monitor {
  settings: MonitorConfig;
  state: MonitorState;
  recorder: Recorder;
  icecast?: IcecastSource;
  /** When its audio last came, and its state. */
  heardMs?: number;
  toldMs: number;
}

/** The poll goes out this long before the wait ends. The header's first burst was about as long before its report. */
const POLL_LEAD_MS = 2500;
const MAX_MESSAGES = 8;
const STALL_MS = 10_000;

const eventOf = (header: string) => header.slice(9, 12);

export class OffAir extends EventEmitter<{ audio: [monitor: string, samples: Int16Array] }> {
  readonly #monitors = new Map<string, Monitor>();
  /** By header identity. The first monitor to hear an alert supplies its message. */
  readonly #messages = new Map<string, OffAirMessage>();
  /** Each delivers a header that is waiting for its twin. */
  readonly #waiting = new Set<() => void>();
  readonly #stop: Cancel;

  constructor(
    monitors: readonly MonitorConfig[],
    private readonly context: OffAirContext,
  ) {
    super();
    this.setMaxListeners(0);
    for (const settings of monitors) {
      const monitor: Monitor = {
        settings,
        state: { name: settings.name, light: 'yellow', detail: 'Starting', levelDb: -120 },
        recorder: new Recorder((header, message) => this.#hearHeader(monitor, header, message)),
        icecast: settings.icecast && new IcecastSource(settings.name, settings.icecast, context.clock, context.report),
        toldMs: context.clock.monotonicMs(),
      };
      this.#monitors.set(settings.name, monitor);
    }
    this.#stop = every(context.clock, SECOND_MS, () => this.#review());
  }

  get states(): MonitorState[] {
    return Array.from(this.#monitors.values(), ({ state }) => state);
  }

  get isHearingNational(): boolean {
    return [...this.#messages].some(([identity, { ended }]) => eventOf(identity) === 'EAN' && !ended);
  }

  messageOf(identity: string): OffAirMessage | undefined {
    return this.#messages.get(identity);
  }

  hear(event: MonitorEvent): void {
    const monitor = this.#monitors.get(event.monitor);
    if (!monitor) return;
    const nowMs = this.context.clock.monotonicMs();
    if (event.type === 'audio') {
      monitor.heardMs = nowMs;
      monitor.recorder.push(event.samples, event.events);
      monitor.icecast?.write(event.samples);
      this.emit('audio', event.monitor, event.samples);
      return;
    }
    monitor.toldMs = nowMs;
    const problems = event.problems.map((problem, i) => `input ${i + 1}: ${problem}`).join('; ');
    const flowing = nowMs - (monitor.heardMs ?? -Infinity) <= STALL_MS;
    const doing = `${flowing ? 'Listening' : 'Waiting for audio'} on input ${event.input + 1}`;
    const detail = event.working ? [doing, problems].filter(Boolean).join('; ') : problems;
    const light = !event.working ? 'red' : problems || !flowing ? 'yellow' : 'green';
    this.#show(monitor, { light, detail, levelDb: event.levelDb }, problems !== '');
  }

  close(): void {
    this.#stop();
    // What is waiting is decided now, and so stored, or a restart would lose it.
    this.#waiting.forEach((deliver) => deliver());
    for (const [name, { recorder, icecast }] of this.#monitors) {
      recorder.end();
      icecast?.close();
      this.context.report.faults.clear(`monitor:${name}`);
    }
  }

  #review(): void {
    const nowMs = this.context.clock.monotonicMs();
    for (const monitor of this.#monitors.values()) {
      // A message whose audio has stopped will get no end marker, and is relayed as far as it came.
      if (nowMs - (monitor.heardMs ?? nowMs) > STALL_MS) monitor.recorder.end();
      if (nowMs - monitor.toldMs > STALL_MS)
        this.#show(monitor, { light: 'red', detail: 'its decoder has stopped', levelDb: -120 }, true);
    }
  }

  #show({ state }: Monitor, news: Pick<MonitorState, 'light' | 'detail' | 'levelDb'>, faulty: boolean): void {
    Object.assign(state, news);
    this.context.report.faults.set(
      `monitor:${state.name}`,
      faulty && {
        part: 'sources',
        severity: state.light === 'red' ? 'fault' : 'warning',
        summary: `${state.name}: ${state.detail}`,
        advice: 'Check the receiver, its antenna and its cable, or the stream’s address.',
      },
    );
  }

  #hearHeader({ settings, state }: Monitor, header: string, message: OffAirMessage): void {
    const { clock, report } = this.context;
    state.lastHeader = { atMs: clock.now(), text: header };
    if (this.context.isOwn(header, settings.name)) return;
    report.log({ level: 'info', text: `${settings.name} heard ${header}` });
    if (settings.role !== 'source') return;
    if (!this.#messages.has(identityOf(header))) this.#messages.set(identityOf(header), message);
    if (this.#messages.size > MAX_MESSAGES) this.#messages.delete(this.#messages.keys().next().value!);

    const deliver = () => {
      if (this.#waiting.delete(deliver)) this.context.deliver(alertFromHeader(header, clock), settings.name);
    };
    this.#waiting.add(deliver);
    const config = this.context.config();
    const atOnce = config.sources.length === 0 || isNational(eventOf(header));
    const waitMs = atOnce ? 0 : config.eas.capWaitSeconds * SECOND_MS;
    if (waitMs === 0) return deliver();
    clock.after(Math.max(0, waitMs - POLL_LEAD_MS), () => this.#waiting.has(deliver) && this.context.pollFeeds());
    clock.after(waitMs, deliver);
  }
}

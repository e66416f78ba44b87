/** Events and activations in, messages to other equipment out. Nothing here is ever waited for by the air. */
import { setTimeout as sleep } from 'node:timers/promises';
import { type ActionPlan, planOf } from '../../config/action-presets.js';
import type { ActionConfig, Trigger } from '../../config/actions.js';
import { displayNames, stationId } from '../../config/derived.js';
import type { Config } from '../../config/schema.js';
import type { Activation, ActivationPhase } from '../../core/alert/activation.js';
import type { Bulletin } from '../../core/alert/bulletin.js';
import type { Change } from '../../core/alert/event.js';
import type { Report } from '../../core/report.js';
import type { StationClock } from '../../core/time/station-clock.js';
import { Action, type Owed } from './action.js';
import { activationSubject, brief, eventSubject, type Setting, type Subject, trialFields } from './fields.js';
import { Line } from './line.js';
import { destinationOf, openSender } from './senders.js';
import { render } from './template.js';

export interface ActionsContext {
  clock: StationClock;
  report: Report;
  memory: { recall(key: string): unknown; remember(key: string, value: unknown): void };
  config(): Config;
  /** Those that have not ended, with no sample among them. */
  bulletins(): Bulletin[];
  /** Those that play or wait. */
  activations(): Activation[];
}

/** What other equipment has been told is under way, and so is owed the end of, even over a restart. */
interface Told {
  events: Record<string, Subject>;
  /** By the event's id, which an update keeps. `started` is whether the program was stopped for it. */
  activations: Record<string, Subject & { started: boolean }>;
  /** By the action's name. */
  owed: Record<string, Owed>;
}

const MEMORY_KEY = 'actions';
const LAST_WORDS_MS = 1500;

export class Actions {
  #actions = new Map<string, Action>();
  readonly #ways = new Map<string, Action['way']>();
  readonly #raised = new Set<number>();
  #told: Told = { events: {}, activations: {}, owed: {} };
  /** An activation has just ended, and the playlist waits to see whether another follows. */
  #justEnded: Subject | undefined;
  #scheduled = false;
  #saving = false;

  constructor(private readonly context: ActionsContext) {}

  sync(): void {
    const { clock, report, memory } = this.context;
    const { actions } = this.context.config();
    const before = this.#actions;
    if (before.size === 0 && actions.length > 0) {
      // The first action does not start what was in force before it was there.
      const events = Object.fromEntries(this.#inForce().map((one) => [one.fields.id, brief(one)]));
      this.#told = (memory.recall(MEMORY_KEY) as Told | null | undefined) ?? { events, activations: {}, owed: {} };
    }
    const context = { clock, report, owesChanged: () => this.#save() };
    const names = namesOf(actions);
    const keys = actions.map((settings, i) => JSON.stringify([names[i], settings]));
    for (const [key, action] of before) if (!keys.includes(key)) action.stop();
    this.#actions = new Map(
      keys.map((key, i) => {
        const [name, plan] = [names[i]!, planOf(actions[i]!)];
        return [key, before.get(key) ?? new Action(name, plan, this.#wayTo(plan), context, this.#told.owed[name])];
      }),
    );
    for (const [key, way] of this.#ways) if (!this.#all.some((action) => action.way === way)) this.#close(key);
    this.#told.owed = Object.fromEntries(this.#all.map(({ name, owed }) => [name, owed]));
    if (actions.length > 0 || memory.recall(MEMORY_KEY))
      memory.remember(MEMORY_KEY, actions.length > 0 ? this.#told : null);
  }

  /** Changes that come together are reviewed once. */
  hear({ id }: Bulletin, { kind }: Change): void {
    if (this.#actions.size === 0) return;
    if (kind === 'raised') this.#raised.add(id);
    if (!this.#scheduled) queueMicrotask(() => this.review());
    this.#scheduled = true;
  }

  hearActivation(phase: Exclude<ActivationPhase, 'sounding'>, activation: Activation): void {
    if (this.#actions.size === 0) return;
    const bulletin = this.context.bulletins().find(({ id }) => id === activation.bulletinId);
    const subject = activationSubject(activation, bulletin, this.#setting);
    const { activations } = this.#told;
    const isInRun = phase === 'end' || (phase === 'start' && this.#justEnded !== undefined);
    const wasSent = this.#fire(`eas-${phase}`, subject, (action) => !(isInRun && bracketsRuns(action)));
    if (phase === 'end') delete activations[subject.fields.id];
    else if (phase === 'start' || wasSent)
      activations[subject.fields.id] = { ...brief(subject), started: phase === 'start' };
    this.#save();
    if (phase === 'pending') return;
    // The playout starts the next activation in the same turn in which it ends one.
    this.#justEnded = phase === 'end' ? subject : undefined;
    queueMicrotask(() => {
      if (this.#justEnded) this.#fire('eas-end', this.#justEnded, bracketsRuns);
      this.#justEnded = undefined;
    });
  }

  /** Call it every second. It goes by what is in force, so a restart or a clock that jumps leaves no start without its end. */
  review(): void {
    this.#scheduled = false;
    if (this.#actions.size === 0) return;
    const inForce = this.#inForce();
    const { events, activations } = this.#told;
    const now = new Map(inForce.map((subject) => [subject.fields.id, subject]));
    const ended = Object.values(events).filter(({ fields }) => !now.has(fields.id));
    const started = inForce.filter(({ fields: { id } }) => !events[id] || this.#raised.has(Number(id)));
    this.#raised.clear();
    ended.forEach((subject) => this.#fire('end', subject));
    started.forEach((subject) => this.#fire('start', subject));
    this.#told.events = Object.fromEntries(Array.from(now, ([id, one]) => [id, brief(one)]));
    if (ended.length + started.length > 0) this.#save();
    // Automation that made way for an activation must carry on, even if that was dropped or cut off by a crash.
    const pending = this.context.activations();
    for (const [id, subject] of Object.entries(activations)) {
      if (pending.some(({ bulletinId = '', state }) => String(bulletinId) === id || state === 'on-air')) continue;
      this.#fire('eas-end', subject, ({ plan }) => subject.started || !plan.isPlaylist);
      delete activations[id];
      this.#save();
    }

    const idle = { ...trialFields(this.#setting.station, true), event: '', id: '' };
    for (const action of this.#all) action.review(inForce, idle);
  }

  /** Sends one message of an action that may not be saved yet. Gives what happened, or throws why it failed. */
  async test(settings: ActionConfig): Promise<string> {
    const plan = planOf(settings);
    if (
      plan.isDisplay &&
      this.#all.some((action) => action.isShowing && destinationOf(action.plan) === destinationOf(plan))
    )
      throw new Error('it is showing an alert, which a test may not replace');
    const isDiscreet = plan.isPublic && !plan.tests;
    const message = render(plan, plan.trial, trialFields(this.#setting.station, isDiscreet));
    const shared = this.#ways.get(wayKeyOf(plan))?.sender;
    const sender = shared ?? openSender(plan, this.context.clock, () => undefined);
    try {
      await sender.send(message, plan);
    } finally {
      // A serial port that is closed at once loses what it has not yet written.
      if (!shared) setTimeout(() => sender.close(), LAST_WORDS_MS).unref();
    }
    for (const action of this.#all)
      if (JSON.stringify(action.plan) === JSON.stringify(plan))
        this.context.report.faults.clear(`action:${action.name}`);
    const what = isDiscreet ? 'The station’s name was' : 'A test message was';
    const proof = plan.transport === 'http' ? 'The server accepted it.' : 'Check that the equipment acted on it.';
    return `${what} sent to ${destinationOf(plan)}. ${proof}`;
  }

  /** Settles when all that waits has had a try. */
  async settled(): Promise<void> {
    await Promise.all(Array.from(this.#ways.values(), ({ line }) => line.settled()));
  }

  /** The end of an activation that was cut off by the stop still gets its chance to leave. */
  async close(): Promise<void> {
    await Promise.race([this.settled(), sleep(LAST_WORDS_MS, undefined, { ref: false })]);
    this.#actions.clear();
    for (const key of this.#ways.keys()) this.#close(key);
  }

  get #all(): Action[] {
    return [...this.#actions.values()];
  }

  get #setting(): Setting {
    return { station: stationId(this.context.config()), zone: this.context.clock.zone };
  }

  /** The most dangerous first, and then the newest. */
  #inForce() {
    const setting = this.#setting;
    return this.context
      .bulletins()
      .filter(({ state }) => state === 'active')
      .sort((a, b) => b.danger - a.danger || b.id - a.id)
      .map((bulletin) => ({ ...eventSubject(bulletin, setting), danger: bulletin.danger }));
  }

  /** Returns whether any action sends anything. */
  #fire(trigger: Trigger, subject: Subject, takesPart = (_action: Action) => true): boolean {
    return this.#all.filter((action) => takesPart(action) && action.fire(trigger, subject)).length > 0;
  }

  /** All that changes in one turn is one write. */
  #save(): void {
    if (this.#saving) return;
    this.#saving = true;
    queueMicrotask(() => {
      this.#saving = false;
      if (this.#actions.size > 0) this.context.memory.remember(MEMORY_KEY, this.#told);
    });
  }

  #wayTo(plan: ActionPlan): Action['way'] {
    const { clock, report } = this.context;
    const key = wayKeyOf(plan);
    const state = (problem: string | undefined) =>
      report.faults.set(
        `action-port:${key}`,
        problem !== undefined && {
          part: 'system',
          summary: `Actions cannot use the serial port ${plan.path}: ${problem}`,
          advice: 'Check the adapter and its cable. Alerts still go on air.',
        },
      );
    const way = this.#ways.get(key) ?? { line: new Line(clock), sender: openSender(plan, clock, state) };
    this.#ways.set(key, way);
    return way;
  }

  #close(key: string): void {
    const { line, sender } = this.#ways.get(key)!;
    line.stop();
    sender.close();
    this.#ways.delete(key);
    this.context.report.faults.clear(`action-port:${key}`);
  }
}

/** With a filter, the start and the end of a run could be of different events. */
function bracketsRuns({ plan }: Action): boolean {
  return plan.isPlaylist && !plan.events;
}

function wayKeyOf(plan: ActionPlan): string {
  return plan.transport === 'serial' ? `${plan.path} ${plan.baud}` : destinationOf(plan);
}

function namesOf(actions: readonly ActionConfig[]): string[] {
  return displayNames(actions.map(({ name, preset, on }) => ({ name, type: `The ${preset ?? on} action` })));
}

/** One configured action: which occasions it answers, and with what. */
import type { ActionPlan } from '../../config/action-presets.js';
import type { Trigger } from '../../config/actions.js';
import { DANGER } from '../../core/alert/event.js';
import type { Report } from '../../core/report.js';
import { type Clock, MINUTE_MS, SECOND_MS } from '../../core/time/clock.js';
import { brief, type Subject } from './fields.js';
import type { Line } from './line.js';
import type { Sender } from './senders.js';
import { type Fields, render } from './template.js';

export interface InForce extends Subject {
  danger: number;
}

/** How long each is worth trying. A late "stop the program" would make dead air, and a late "carry on" ends it. */
const WORTH_MS: Record<Trigger, number> = {
  start: 30 * MINUTE_MS,
  end: 30 * MINUTE_MS,
  'eas-pending': MINUTE_MS,
  'eas-start': 5 * SECOND_MS,
  'eas-end': 2 * MINUTE_MS,
};

/** A message that has failed must not arrive after the news that it is over. */
const OVERTAKES: Partial<Record<Trigger, Trigger[]>> = {
  end: ['start'],
  'eas-start': ['eas-pending'],
  'eas-end': ['eas-pending', 'eas-start'],
};

/** What an action has yet to get through. The next one of its name takes this over, after a restart or an edit. */
export interface Owed {
  /** By the event's id. */
  events: Record<string, { trigger: 'start' | 'end'; subject: Subject }>;
  /** A display has an alert on it. */
  isShowing: boolean;
}

export interface ActionContext {
  clock: Clock;
  report: Report;
  owesChanged(): void;
}

export class Action {
  readonly owed: Owed = { events: {}, isShowing: false };
  #inherited: Owed | undefined;
  #stopped = false;
  /** What a display was last given. Undefined is the station's own text. */
  #shown: string | undefined;
  #repeatedMs: number;
  #turn = 0;

  constructor(
    readonly name: string,
    readonly plan: ActionPlan,
    readonly way: { line: Line; sender: Sender },
    private readonly context: ActionContext,
    inherited?: Owed,
  ) {
    this.#repeatedMs = context.clock.monotonicMs();
    this.#inherited = inherited;
    Object.assign(this.owed, structuredClone(inherited));
  }

  wants(trigger: Trigger, { fields, isTest }: Subject): boolean {
    const { forms, events, isPublic } = this.plan;
    // Naming a test's code is asking for it. Automation must make way for a test's audio like any other's.
    const { tests = events !== undefined || (trigger.startsWith('eas-') && !isPublic) } = this.plan;
    return trigger in forms && (events?.includes(fields.event) ?? true) && (tests || !isTest);
  }

  /** Returns whether it sends anything. */
  fire(trigger: Trigger, subject: Subject): boolean {
    const { id } = subject.fields;
    for (const earlier of OVERTAKES[trigger] ?? []) this.way.line.stopRetrying(`${this.name} ${earlier} ${id}`);
    const sends = !this.plan.isDisplay && this.wants(trigger, subject);
    if (trigger === 'start' || trigger === 'end') this.#owe(id, sends ? { trigger, subject } : undefined);
    if (!sends) return false;
    this.#send(trigger, subject.fields, `${this.name} ${trigger} ${id}`, true);
    return true;
  }

  /** Call it every second, and at each change. `inForce` has the most dangerous first. */
  review(inForce: readonly InForce[], idle: Fields): void {
    const inherited = this.#inherited;
    this.#inherited = undefined;
    for (const [id, { trigger, subject }] of Object.entries(inherited ? this.owed.events : {}))
      this.fire(trigger, inForce.find(({ fields }) => fields.id === id) ?? subject);
    const { isDisplay, repeatSeconds } = this.plan;
    const wanted = inForce.filter((subject) => this.wants('start', subject));
    const nowMs = this.context.clock.monotonicMs();
    if (wanted.length === 0) this.#repeatedMs = nowMs;
    const isDue = repeatSeconds > 0 && nowMs - this.#repeatedMs >= repeatSeconds * SECOND_MS;
    if (isDue) this.#repeatedMs = nowMs;
    if (!isDisplay) {
      for (const { fields } of isDue ? wanted : [])
        this.#send('start', fields, `${this.name} start ${fields.id}`, false);
      return;
    }
    // A river flood that lasts a week must not take the song titles for a week, nor a tornado warning's turn.
    const [first] = wanted;
    const least = first && first.danger >= DANGER.minutesToAct ? DANGER.minutesToAct : DANGER.prompt;
    const pressing = wanted.filter(({ danger }) => danger >= least);
    const state = first && JSON.stringify([first, ...pressing].map(({ fields }) => fields.headline));
    if (state !== this.#shown || (inherited?.isShowing && !first)) {
      [this.#shown, this.#turn, this.#repeatedMs] = [state, 0, nowMs];
      this.#send(first ? 'start' : 'end', first?.fields ?? idle, this.name, true);
    } else if (isDue && pressing.length > 0)
      this.#send('start', pressing[++this.#turn % pressing.length]!.fields, this.name, false);
  }

  get isShowing(): boolean {
    return this.#shown !== undefined;
  }

  stop(): void {
    this.#stopped = true;
    this.way.line.dismiss(this);
    this.context.report.faults.clear(`action:${this.name}`);
  }

  #owe(id: string, debt: Owed['events'][string] | undefined): void {
    if (debt) this.owed.events[id] = { ...debt, subject: brief(debt.subject) };
    else if (!this.owed.events[id] || !delete this.owed.events[id]) return;
    this.context.owesChanged();
  }

  #send(trigger: Trigger, fields: Fields, subject: string, isNews: boolean): void {
    const { name, plan, way, owed } = this;
    const { report } = this.context;
    const setShowing = (isShowing: boolean) =>
      isShowing !== owed.isShowing && ((owed.isShowing = isShowing), this.context.owesChanged());
    if (plan.isDisplay && trigger === 'start') setShowing(true);
    const message = render(plan, plan.forms[trigger]!, fields);
    way.line.add({
      subject,
      owner: this,
      untilMs: this.context.clock.monotonicMs() + WORTH_MS[trigger],
      send: () => way.sender.send(message, plan),
      outcome: (problem, isOver) => {
        if (this.#stopped) return;
        if (isOver && owed.events[fields.id]?.trigger === trigger) this.#owe(fields.id, undefined);
        if (isOver && plan.isDisplay && !this.isShowing) setShowing(false);
        const bulletinId = Number(fields.id) || undefined;
        if (isNews && !problem)
          report.log({ level: 'info', text: `${name} was sent (${trigger}): ${fields.name}`, bulletinId });
        report.faults.set(
          `action:${name}`,
          problem !== undefined && {
            part: 'system',
            summary: `${name} failed: ${problem}`,
            advice:
              'Check the equipment, and use the action’s test button. Alerts still go on air. This clears when the action next works, or when acknowledged.',
          },
        );
      },
    });
  }
}

/** The front panel's menu. Whatever reaches the air is asked about once more, with No chosen. */
import type { Status } from '../contracts/status.js';
import type { Button } from '../contracts/views/panel.js';
import { messageOf } from '../protocol/input-error.js';
import { type Line, ROWS } from './frame.js';
import { page } from './screens.js';

/** What one person may do from the panel. Each gives what to tell them, or throws. */
export interface Controls {
  acknowledge(): string;
  settle(id: number, action: 'approve' | 'drop' | 'cancel'): string;
  sendTest(): string;
  abortEas(): string;
  releaseEas(): string;
  beginRecovery(): string;
  levelDb(): number;
  nudgeLevel(direction: 1 | -1): string;
}

interface Item {
  label: string;
  /** Without `run`, it opens the level screen. */
  run?(controls: Controls): string;
  question?: string;
}

/** Each item is bound to the alert that it names, so one that arrives while the menu is open cannot take its place. */
export function itemsOf({ held, onAir, eas }: Status): Record<string, Item | undefined> {
  const [waiting] = held.items;
  const settle = (label: string, action: 'approve' | 'drop' | 'cancel', alert = waiting): Item | undefined =>
    alert && { label, question: alert.headline, run: (controls) => controls.settle(alert.id, action) };
  return {
    approve: settle('Approve held alert', 'approve'),
    drop: settle('Drop held alert', 'drop'),
    acknowledge: { label: 'Acknowledge', run: (controls) => controls.acknowledge() },
    abort: eas.pending.some(({ state }) => state === 'on-air')
      ? { label: 'Abort EAS audio', question: 'The end markers are sent.', run: (controls) => controls.abortEas() }
      : undefined,
    release: eas.pending.some(({ heldUntilMs }) => heldUntilMs)
      ? {
          label: 'Send held EAS audio',
          question: 'It interrupts the program now.',
          run: (controls) => controls.releaseEas(),
        }
      : undefined,
    cancel: onAir && settle('Cancel alert on air', 'cancel', onAir),
    test: {
      label: 'Send a test',
      question: 'A labeled test goes on air as text.',
      run: (controls) => controls.sendTest(),
    },
    level: { label: 'Set the RDS level' },
    recover: {
      label: 'Reset password',
      question: 'This display will show a code for 10 minutes.',
      run: (controls) => controls.beginRecovery(),
    },
  };
}

export class Menu {
  readonly #items: Item[];
  #at = 0;
  #step: 'list' | 'no' | 'yes' | 'level' | 'told' = 'list';
  #told = '';
  #levelDb = 0;

  constructor(status: Status) {
    this.#items = Object.values(itemsOf(status)).filter((item) => item !== undefined);
  }

  /** Returns false when the menu closes. */
  press(button: Button, controls: Controls): boolean {
    const [step, item] = [this.#step, this.#items[this.#at]!];
    if (step === 'told' || (step === 'list' && button === 'back')) return false;
    if (button === 'back' || (button === 'select' && (step === 'no' || step === 'level'))) this.#step = 'list';
    else if (button !== 'select') this.#move(button === 'up' ? 1 : -1, controls);
    else if (!item.run) this.#step = 'level';
    else if (item.question && step === 'list') this.#step = 'no';
    else this.#tell(() => item.run!(controls));
    this.#levelDb = controls.levelDb();
    return true;
  }

  lines({ receiver }: Status): Line[] {
    const { label, question = '' } = this.#items[this.#at]!;
    if (this.#step === 'told') return page(label, '', ['', this.#told]);
    if (this.#step === 'level') {
      const heard = receiver.measurement?.injectionPercent?.toFixed(1);
      const body = [
        '',
        `Level  ${this.#levelDb.toFixed(1)} dB`,
        `Heard  ${heard ? `${heard}%` : 'nothing'}`,
        `Target ${receiver.targetInjectionPercent.toFixed(1)}%`,
      ];
      return page('RDS LEVEL', '', body, 'Up and Down change it');
    }
    const choices = (labels: string[], chosen: number) =>
      labels.map((text, i) => ({ text: `${i === chosen ? '>' : ' '} ${text}` }));
    if (this.#step === 'list')
      return [
        page('MENU', '', [])[0]!,
        ...choices(
          this.#items.map((item) => item.label),
          this.#at,
        )
          .slice(Math.max(0, this.#at + 2 - ROWS))
          .slice(0, ROWS - 1),
      ];
    return [
      ...page(`${label}?`, '', [question]).slice(0, ROWS - 2),
      ...choices(['No', 'Yes'], Number(this.#step === 'yes')),
    ];
  }

  #move(direction: 1 | -1, controls: Controls): void {
    if (this.#step === 'list') this.#at = (this.#at - direction + this.#items.length) % this.#items.length;
    else if (this.#step !== 'level') this.#step = this.#step === 'no' ? 'yes' : 'no';
    else if (this.#tell(() => controls.nudgeLevel(direction))) this.#step = 'level';
  }

  #tell(run: () => string): boolean {
    this.#step = 'told';
    try {
      this.#told = run();
      return true;
    } catch (error) {
      this.#told = messageOf(error);
      return false;
    }
  }
}

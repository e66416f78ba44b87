/** What the panel shows and does, with no device of its own. The hardware and the dashboard's mirror both follow it. */
import type { PanelConfig } from '../config/panel.js';
import { isHealthy } from '../contracts/health.js';
import type { Status } from '../contracts/status.js';
import type { Button, Lamps, Relays } from '../contracts/views/panel.js';
import { type Clock, MINUTE_MS, SECOND_MS } from '../core/time/clock.js';
import { drawFrame } from './frame.js';
import { type Controls, Menu } from './menu.js';
import { pagesOf, type Surroundings } from './screens.js';

export interface PanelContext {
  clock: Clock;
  settings(): PanelConfig;
  status(): Status;
  surroundings(): Surroundings;
  easIsPending(): boolean;
}

interface Screen {
  lines: string[];
  frame: Buffer;
  resting: boolean;
  lit: boolean;
}

export const RELAY_TEST_MS = 2000;
const BLINK_MS = 400;
const LEFT_ALONE_MS = MINUTE_MS;
const RESTING = { everyMs: 30 * SECOND_MS, litMs: 5 * SECOND_MS };

export class FrontPanel {
  easKeyed = false;
  #menu: { menu: Menu; owner: string } | undefined;
  #page = 0;
  #pressedMs: number;
  /** By bulletin: until when it flashes the strobe. */
  readonly #strobes = new Map<number, number>();
  #test: { relay?: keyof Relays; untilMs: number } = { untilMs: 0 };
  /** What was last seen of each thing that is watched, and when it changed. */
  readonly #seen = new Map<string, { value: string; atMs: number }>();

  constructor(private readonly context: PanelContext) {
    this.#pressedMs = context.clock.monotonicMs();
  }

  /** `owner` is who presses. A menu belongs to whoever opened it, so that nobody confirms another's choice. */
  press(button: Button, owner: string, controls: Controls): void {
    const open = this.#openMenu();
    this.#pressedMs = this.context.clock.monotonicMs();
    if (open) this.#menu = open.owner === owner && open.menu.press(button, controls) ? open : undefined;
    else if (button === 'select') this.#menu = { menu: new Menu(this.context.status()), owner };
    else this.#page = button === 'back' ? 0 : this.#page + (button === 'down' ? 1 : -1);
  }

  startStrobe(bulletinId: number): void {
    const nowMs = this.context.clock.monotonicMs();
    for (const [id, untilMs] of this.#strobes) if (untilMs <= nowMs) this.#strobes.delete(id);
    this.#strobes.set(bulletinId, nowMs + this.context.settings().strobeSeconds * SECOND_MS);
  }

  testRelay(relay: keyof Relays): void {
    this.#test = { relay, untilMs: this.context.clock.monotonicMs() + RELAY_TEST_MS };
  }

  /** For one bulletin, or for all. */
  stopStrobe(bulletinId?: number): void {
    if (bulletinId === undefined) this.#strobes.clear();
    else this.#strobes.delete(bulletinId);
  }

  /** Service and Alert are as on the RAE ONE: each blinks off for a new message, or a finished section. */
  get lamps(): Lamps {
    const { sources, air, onAir, last, faults, receiver, station } = this.context.status();
    const worst = (['red', 'yellow', 'green'] as const).find((colour) => sources.some(({ light }) => light === colour));
    const newMessage =
      this.#ageMs(
        'message',
        sources.map((source) => source.lastContactMs),
      ) < BLINK_MS;
    const newSection = this.#ageMs('section', [onAir?.phase, onAir?.segment]) < BLINK_MS;
    const shown = onAir ?? last;
    const blinking = this.context.clock.monotonicMs() % 2000 < 1000;
    return {
      service: !worst || newMessage ? 'off' : worst,
      alert: onAir !== undefined && air?.flowing === true && !station.audioOnly && !newSection,
      verified: shown?.proof === 'verified' && receiver.beacon && (station.bench || !shown.bench),
      fault: faults.some(({ severity }) => severity === 'fault' || blinking),
    };
  }

  get relays(): Relays {
    const status = this.context.status();
    const { onAir } = status;
    const relays = {
      // With the output down it closes all the same: it may be the only way in which anyone learns of the alert.
      alert: onAir !== undefined && !onAir.sample,
      eas: this.easKeyed,
      pending: this.context.easIsPending(),
      healthy: isHealthy(status),
      strobe: [...this.#strobes.values()].some((untilMs) => this.context.clock.monotonicMs() < untilMs),
    };
    const tested = this.context.clock.monotonicMs() < this.#test.untilMs ? this.#test.relay : undefined;
    // A test may drop the healthy relay, but never opens one that an alert has closed, nor shows a sick station as well.
    return tested ? { ...relays, [tested]: tested !== 'healthy' } : relays;
  }

  get screen(): Screen {
    return this.#draw(this.context.surroundings());
  }

  /** For the dashboard. The recovery code resets any user's password, so it is only for someone who stands at the box. */
  get mirroredScreen(): Screen {
    return this.#draw({ ...this.context.surroundings(), recoveryCode: undefined });
  }

  /** An OLED burns in within months, so the picture moves, and with no news it rests: dim, and mostly dark. */
  #draw(around: Surroundings): Screen {
    const { clock, status: read, settings } = this.context;
    const [status, nowMs] = [read(), clock.monotonicMs()];
    const newsMs = this.#ageMs('news', [status.onAir?.id, status.held.count, status.faults.map(({ id }) => id)]);
    const idleMs = nowMs - this.#pressedMs;
    if (idleMs > LEFT_ALONE_MS || newsMs === 0) this.#page = 0;
    const pages = pagesOf(status, around);
    const lines = this.#openMenu()?.menu.lines(status) ?? pages.at(this.#page % pages.length)!;
    const resting =
      !status.onAir && !around.recoveryCode && Math.min(newsMs, idleMs) > settings().restMinutes * MINUTE_MS;
    return {
      lines: lines.map(({ text }) => text),
      frame: drawFrame(lines, Math.floor(nowMs / MINUTE_MS)),
      resting,
      lit: !resting || nowMs % RESTING.everyMs < RESTING.litMs,
    };
  }

  #openMenu() {
    if (this.context.clock.monotonicMs() - this.#pressedMs > LEFT_ALONE_MS) this.#menu = undefined;
    return this.#menu;
  }

  /** How long `now` has been as it is. What was so at first sight is old. */
  #ageMs(key: string, now: unknown): number {
    const [value, before, nowMs] = [JSON.stringify(now), this.#seen.get(key), this.context.clock.monotonicMs()];
    if (before?.value !== value) this.#seen.set(key, { value, atMs: before ? nowMs : -Infinity });
    return nowMs - this.#seen.get(key)!.atMs;
  }
}

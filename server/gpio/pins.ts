/** LEDs, relays, buttons and contacts, through `onoff`. */
import { closeSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Gpio } from 'onoff';
import { type Clock, every } from '../core/clock.js';
import type { GpioConfig } from '../core/config/panel.js';
import { keepOpen, type Link } from '../core/links/link.js';
import { type Button, BUTTONS, type Lamps, type Relays } from '../core/panel.js';
import { Debouncer, Knob } from './inputs.js';
import { chipBase, noteRelays } from './sysfs.js';

export interface PinHandlers {
  state(problem: string | undefined): void;
  outputs(): { lamps: Lamps; relays: Relays };
  press(button: Button): void;
  contact(action: GpioConfig['contacts'][number]['action']): void;
}

/** Inputs are polled: it needs no edge support, and a level that is read cannot be missed. */
const POLL_MS = { buttons: 15, knob: 2 };
/** A contact's long cable picks up more than a button does. */
const SETTLE_MS = { button: 20, contact: 100 };
const REFRESH_MS = 200;

/** These modules are compiled at installation, and left out where that fails. */
export function requireOptional<Module>(name: string): Module {
  try {
    return createRequire(import.meta.url)(name) as Module;
  } catch {
    throw new Error(`the ${name} module is not installed`);
  }
}

export class Pins {
  readonly #link: Link;
  #refresh: (() => void) | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly config: GpioConfig,
    private readonly dataFolder: string,
    private readonly handlers: PinHandlers,
  ) {
    this.#link = keepOpen(clock, handlers.state, ({ opened, failed }) => {
      const held: Gpio[] = [];
      const guarded = (work: () => void) => () => {
        try {
          work();
        } catch (error) {
          failed(error);
        }
      };
      // A sysfs pin that is unexported keeps its level on a Pi, and could no longer be released. So only its file is closed.
      const letGo = () => held.splice(0).forEach((pin) => closeSync((pin as unknown as { _valueFd: number })._valueFd));
      try {
        const { write, release, poll } = this.#claim(held);
        const refresh = (this.#refresh = guarded(write));
        const stops = [
          every(clock, REFRESH_MS, refresh),
          every(clock, config.knob ? POLL_MS.knob : POLL_MS.buttons, guarded(poll)),
          every(clock, 2000, guarded(chipBase)),
        ];
        queueMicrotask(opened);
        return {
          close: () => {
            this.#refresh = undefined;
            stops.forEach((stop) => stop());
            release();
            letGo();
          },
        };
      } catch (error) {
        letGo();
        throw error;
      }
    });
  }

  /** For a change that cannot wait for the next refresh. */
  refresh(): void {
    this.#refresh?.();
  }

  stop(): void {
    this.#link.close();
  }

  #claim(held: Gpio[]) {
    const { config, handlers, clock } = this;
    const base = chipBase();
    const onoff = requireOptional<{ Gpio: typeof Gpio }>('onoff');
    const claim = (pin: number, direction: 'in' | 'low' | 'high') =>
      held[held.push(new onoff.Gpio(base + pin, direction)) - 1]!;
    const output = (pin: number, activeLow = false) => {
      const gpio = claim(pin, activeLow ? 'high' : 'low');
      let now: boolean | undefined;
      const set = (on: boolean) => {
        if (on !== now) gpio.writeSync(on === activeLow ? 0 : 1);
        now = on;
      };
      set(false);
      return set;
    };
    const input = (pin: number) => {
      const gpio = claim(pin, 'in');
      return () => gpio.readSync() === 0;
    };
    const switched = (pin: number, settleMs: number, action: () => void) => {
      const [closed, debouncer] = [input(pin), new Debouncer(settleMs)];
      return () => debouncer.closes(closed(), clock.monotonicMs()) && action();
    };

    noteRelays(this.dataFolder, {
      pins: Object.values(config.relays),
      released: config.relaysActiveLow ? 'high' : 'low',
    });
    const relays = Object.entries(config.relays).map(
      ([name, pin]) => [name as keyof Relays, output(pin, config.relaysActiveLow)] as const,
    );
    const leds = Object.entries(config.leds).map(
      ([name, pin]) => [name as keyof GpioConfig['leds'], output(pin)] as const,
    );
    const polls = [
      ...BUTTONS.map((button) => switched(config.buttons[button], SETTLE_MS.button, () => handlers.press(button))),
      ...config.contacts.map(({ pin, action }) => switched(pin, SETTLE_MS.contact, () => handlers.contact(action))),
    ];
    if (config.knob) {
      const [a, b, knob] = [input(config.knob.a), input(config.knob.b), new Knob()];
      polls.push(() => {
        const button = knob.turn(a(), b());
        if (button) handlers.press(button);
      });
    }
    return {
      // What an input does may close these very pins, as a change of settings does.
      poll: () => polls.forEach((poll) => held.length > 0 && poll()),
      write() {
        const { lamps, relays: wanted } = handlers.outputs();
        const lit = {
          ...lamps,
          serviceRed: ['red', 'yellow'].includes(lamps.service),
          serviceGreen: ['green', 'yellow'].includes(lamps.service),
        };
        for (const [name, set] of relays) set(wanted[name]);
        for (const [name, set] of leds) set(lit[name]);
      },
      release() {
        for (const [, set] of [...relays, ...leds]) {
          try {
            set(false);
          } catch {
            // One pin that has gone must not leave the others energised.
          }
        }
      },
    };
  }
}

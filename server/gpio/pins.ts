/** The panel's LEDs, relays, buttons and contacts, on the box's own GPIO. */
import type { GpioConfig } from '../config/panel.js';
import { type Button, BUTTONS, type Lamps, type Relays } from '../contracts/views/panel.js';
import { type Clock, every } from '../core/time/clock.js';
import { keepOpen, type Link } from '../links/link.js';
import { type Chip, type Level, openChip } from './chip.js';
import { Contact, type ContactHandlers } from './contact.js';
import { noteRelays } from './held-relays.js';
import { Debouncer, Knob } from './inputs.js';
import { Pin } from './pin.js';

export interface PinHandlers extends ContactHandlers {
  /** A lost LED or button is a warning. A lost relay, contact or chip is a fault. */
  state(problem: string | undefined, severity?: 'warning'): void;
  outputs(): { lamps: Lamps; relays: Relays };
  press(button: Button): void;
}

/** Inputs are polled: it needs no edge support, and a level that is read cannot be missed. */
const POLL_MS = { buttons: 15, knob: 2 };
/** A contact's long cable picks up more than a button does. */
const SETTLE_MS = { button: 20, contact: 100 };
const REFRESH_MS = 200;
const CHECK_CHIP_MS = 2000;
const CLAIM_AGAIN_MS = 10_000;

export class Pins {
  readonly #link: Link;
  #refresh: (() => void) | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly config: GpioConfig,
    dataFolder: string,
    private readonly handlers: PinHandlers,
  ) {
    const released = config.relaysActiveLow ? 'high' : 'low';
    const lost = (problem?: string) => problem !== undefined && handlers.state(problem);
    this.#link = keepOpen(clock, lost, ({ opened, failed }) => {
      const chip = openChip(config);
      noteRelays(dataFolder, {
        pins: Object.values(config.relays),
        released,
        chip: config.chip,
        driver: config.driver,
      });
      const { all, write, poll, close } = this.#claim(chip, released);
      const checkChip = () => {
        try {
          chip.check();
        } catch (error) {
          failed(error);
        }
      };
      const stops = [
        every(clock, REFRESH_MS, (this.#refresh = write)),
        every(clock, config.knob ? POLL_MS.knob : POLL_MS.buttons, poll),
        every(clock, CHECK_CHIP_MS, checkChip),
        every(clock, CLAIM_AGAIN_MS, () => all.forEach((pin) => pin.claim())),
      ];
      queueMicrotask(opened);
      return {
        close: () => {
          this.#refresh = undefined;
          stops.forEach((stop) => stop());
          close();
        },
      };
    });
  }

  /** For a change that cannot wait for the next refresh. */
  refresh(): void {
    this.#refresh?.();
  }

  stop(): void {
    this.#link.close();
  }

  #claim(chip: Chip, released: Level) {
    const { config, handlers, clock } = this;
    const named = <Name extends string>(pins: Partial<Record<Name, number>>, what: string, rest: 'input' | Level) =>
      Object.entries<number | undefined>(pins).map(
        ([name, number]) => [name as Name, new Pin(chip, number!, `${name} ${what}`, rest)] as const,
      );
    const relays = named<keyof Relays>(config.relays, 'relay', released);
    const leds = named(config.leds, 'LED', 'low');
    const buttons = new Map(named(config.buttons, 'button', 'input'));
    const knobPins = new Map(named<'a' | 'b'>(config.knob ?? {}, 'side of the knob', 'input'));
    const contacts = config.contacts.map(({ pin, action }) => ({
      pin: new Pin(chip, pin, `${action} contact`, 'input'),
      contact: new Contact(`the contact on GPIO${pin}`, action, handlers),
    }));
    const vital = [...relays.map(([, pin]) => pin), ...contacts.map(({ pin }) => pin)];
    const all = [...vital, ...[...leds, ...buttons, ...knobPins].map(([, pin]) => pin)];

    const knob = new Knob();
    const polls = [
      ...BUTTONS.map((button) => {
        const debouncer = new Debouncer(SETTLE_MS.button);
        return () =>
          debouncer.closes(buttons.get(button)!.closed ?? false, clock.monotonicMs()) && handlers.press(button);
      }),
      ...contacts.map(({ pin, contact }) => {
        let debouncer = new Debouncer(SETTLE_MS.contact);
        return () => {
          const { closed } = pin;
          if (closed === undefined) debouncer = new Debouncer(SETTLE_MS.contact);
          else debouncer.closes(closed, clock.monotonicMs());
          return debouncer.level === undefined ? contact.lose() : contact.set(debouncer.level);
        };
      }),
      () => {
        const button = knob.turn(knobPins.get('a')?.closed ?? false, knobPins.get('b')?.closed ?? false);
        if (button) handlers.press(button);
      },
    ];
    let isOpen = true;
    return {
      all,
      // What an input does may close these very pins, as a change of settings does.
      poll: () => polls.forEach((poll) => isOpen && poll()),
      write() {
        const { lamps, relays: wanted } = handlers.outputs();
        const lit = {
          ...lamps,
          serviceRed: ['red', 'yellow'].includes(lamps.service),
          serviceGreen: ['green', 'yellow'].includes(lamps.service),
        };
        for (const [name, pin] of relays) pin.set(wanted[name]);
        for (const [name, pin] of leds) pin.set(lit[name]);
        handlers.state(problemOf(all), vital.some(({ problem }) => problem) ? undefined : 'warning');
      },
      close() {
        isOpen = false;
        all.forEach((pin) => pin.close());
        contacts.forEach(({ contact }) => contact.lose());
      },
    };
  }
}

function problemOf(pins: readonly Pin[]): string | undefined {
  const [first, ...others] = pins.filter(({ problem }) => problem);
  const more = others.length > 0 ? `. Nor can ${others.map(({ number }) => `GPIO${number}`).join(', ')}` : '';
  return first && `GPIO${first.number}, the ${first.purpose}, cannot be used: ${first.problem}${more}`;
}

/** An SSD1306 or SH1106 on `i2c-bus`. Every transfer is asynchronous, and only the pages that changed are sent. */
import type { PromisifiedBus } from 'i2c-bus';
import type { OledConfig } from '../config/panel.js';
import { SCREEN } from '../contracts/views/panel.js';
import type { Clock } from '../core/time/clock.js';
import { keepOpen } from '../links/link.js';
import { requireOptional } from './optional-module.js';

const [COMMANDS, DATA] = [0x00, 0x40];
const [DISPLAY_OFF, DISPLAY_ON, CONTRAST, PAGE] = [0xae, 0xaf, 0x81, 0xb0];
/** Clock, 64 rows, no offset, start line 0, flipped both ways, COM pins, pre-charge, VCOMH, show RAM, not inverted. */
const COMMON_SET_UP = [
  0xd5, 0x80, 0xa8, 0x3f, 0xd3, 0x00, 0x40, 0xa1, 0xc8, 0xda, 0x12, 0xd9, 0xf1, 0xdb, 0x40, 0xa4, 0xa6,
];
/** Both are run in page mode, which is the SH1106's only one. Its 128 columns lie in the middle of 132. */
const CHIPS = {
  ssd1306: { setUp: [0x8d, 0x14, 0x20, 0x02], firstColumn: 0 },
  sh1106: { setUp: [0xad, 0x8b], firstColumn: 2 },
};
const FRAME_MS = 150;
/** A display that lost power between two transfers has forgotten everything, and says nothing of it. */
const SET_UP_EVERY_MS = 10_000;
const HUNG_MS = 3000;

export interface OledHandlers {
  state(problem: string | undefined): void;
  screen(): { frame: Buffer; lit: boolean; resting: boolean };
}

export function openOled(
  clock: Clock,
  { chip, bus: busNumber, address }: OledConfig,
  handlers: OledHandlers,
): { stop(): Promise<unknown> } {
  const { setUp, firstColumn } = CHIPS[chip];
  /** The next attempt waits for this one's last transfer, so a hung bus ties up one of Node's four I/O threads at most. */
  let finished: Promise<unknown> = Promise.resolve();

  const link = keepOpen(clock, handlers.state, ({ opened, failed }) => {
    const i2c = requireOptional<{ openPromisified(bus: number): Promise<PromisifiedBus> }>('i2c-bus');
    let closed = false;
    let cancelHung = clock.after(HUNG_MS, () => failed(new Error('the I2C bus has hung')));

    async function show(bus: PromisifiedBus): Promise<void> {
      const send = (...bytes: number[]) => bus.i2cWrite(address, bytes.length, Buffer.from(bytes));
      let shown = { frame: undefined as Buffer | undefined, power: '', sinceMs: -Infinity };
      while (!closed) {
        if (clock.monotonicMs() - shown.sinceMs > SET_UP_EVERY_MS) {
          await send(COMMANDS, ...COMMON_SET_UP, ...setUp);
          shown = { frame: undefined, power: '', sinceMs: clock.monotonicMs() };
        }
        const { frame, lit, resting } = handlers.screen();
        for (let at = 0; at < frame.length; at += SCREEN.width) {
          const page = frame.subarray(at, at + SCREEN.width);
          if (shown.frame?.subarray(at, at + SCREEN.width).equals(page)) continue;
          await send(COMMANDS, PAGE + at / SCREEN.width, firstColumn, 0x10);
          await send(DATA, ...page);
        }
        const power = [CONTRAST, resting ? 0x10 : 0x8f, lit ? DISPLAY_ON : DISPLAY_OFF];
        if (String(power) !== shown.power) await send(COMMANDS, ...power);
        Object.assign(shown, { frame, power: String(power) });
        opened();
        cancelHung();
        if (!closed) cancelHung = clock.after(HUNG_MS, () => failed(new Error('the I2C bus has hung')));
        await new Promise<void>((resolve) => clock.after(FRAME_MS, resolve));
      }
      // A picture that stayed would go on saying that all is well.
      await send(COMMANDS, DISPLAY_OFF);
    }

    finished = finished
      .then(async () => {
        const bus = await i2c.openPromisified(busNumber);
        await show(bus).finally(() => bus.close());
      })
      .catch(failed);
    return {
      close() {
        closed = true;
        cancelHung();
      },
    };
  });
  return {
    stop() {
      link.close();
      return finished;
    },
  };
}

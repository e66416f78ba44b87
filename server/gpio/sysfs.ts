/** GPIO through the kernel's files in /sys, by `onoff`. */
import { closeSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Gpio } from 'onoff';
import type { Chip, WantedChip } from './chip.js';
import { requireOptional } from './optional-module.js';

export const GPIO_ROOT = '/sys/class/gpio';

/** A pin's number in sysfs is the chip's base plus its own. The base differs between boards and between kernels. */
function find({ names, what }: WantedChip): { base: number; lines: number } {
  const read = (chip: string, name: string) => readFileSync(join(GPIO_ROOT, chip, name), 'utf8').trim();
  // Here a chip's folder is named for its base. Its name in /dev is among its device's files.
  const isWanted = (chip: string) =>
    names.some((name) => name === read(chip, 'label') || existsSync(join(GPIO_ROOT, chip, 'device', name)));
  const chips = existsSync(GPIO_ROOT) ? readdirSync(GPIO_ROOT).filter((name) => name.startsWith('gpiochip')) : [];
  const chip = chips.find(isWanted);
  if (!chip) throw new Error(`there is no ${what} in ${GPIO_ROOT}`);
  const lines = existsSync(join(GPIO_ROOT, chip, 'ngpio')) ? Number(read(chip, 'ngpio')) : Infinity;
  return { base: Number(read(chip, 'base')), lines };
}

export function openSysfs(wanted: WantedChip): Chip {
  const { base, lines } = find(wanted);
  const onoff = requireOptional<{ Gpio: typeof Gpio }>('onoff');
  return {
    description: `GPIO0 is number ${base}`,
    check: () => void find(wanted),
    claim(pin, as) {
      // The numbers past this chip's end belong to the next chip.
      if (pin >= lines) throw new Error(`the chip has only ${lines} pins`);
      const gpio = new onoff.Gpio(base + pin, as === 'input' ? 'in' : as);
      return {
        read: () => (gpio.readSync() ? 'high' : 'low'),
        write: (level) => gpio.writeSync(level === 'high' ? 1 : 0),
        // A pin that is unexported keeps its level on a Pi, and could no longer be released. So only its file is closed.
        close: () => closeSync((gpio as unknown as { _valueFd: number })._valueFd),
      };
    },
  };
}

/** A pin that was exported, even by a process that has ended, is busy for the character device. */
export function unexport(wanted: WantedChip, pin: number): void {
  try {
    const { base } = find(wanted);
    if (existsSync(join(GPIO_ROOT, `gpio${base + pin}`))) writeFileSync(join(GPIO_ROOT, 'unexport'), `${base + pin}`);
  } catch {
    // There is no sysfs here, or the pin stays busy and says so.
  }
}

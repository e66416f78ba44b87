/** A GPIO chip, by whichever of the kernel's two interfaces it can be reached. */
import type { GpioConfig } from '../config/panel.js';
import { explainSystemError } from '../core/system-error.js';
import { openCharacterDevice } from './character-device.js';
import { openSysfs } from './sysfs.js';

export type Level = 'low' | 'high';

export interface Line {
  read(): Level;
  write(level: Level): void;
  /** On a Pi an output keeps its level. */
  close(): void;
}

export interface Chip {
  description: string;
  /** An output starts at the level given, with no glitch. Throws if the pin is busy or missing. */
  claim(pin: number, as: 'input' | Level): Line;
  /** Throws if the chip has gone. */
  check(): void;
}

export type ChipChoice = Pick<GpioConfig, 'chip' | 'driver'>;

/** Pi 5, Pi 4, and the boards before. */
const PI_LABELS = ['pinctrl-rp1', 'pinctrl-bcm2711', 'pinctrl-bcm2835'];

export function openChip({ chip, driver }: ChipChoice): Chip {
  const wanted = {
    names: chip ? [chip] : PI_LABELS,
    what: chip ? `GPIO chip named ${chip}` : 'Raspberry Pi GPIO chip',
  };
  const openers = {
    auto: [openSysfs, openCharacterDevice],
    sysfs: [openSysfs],
    'character-device': [openCharacterDevice],
  };
  const problems = [];
  for (const open of openers[driver]) {
    try {
      return open(wanted);
    } catch (error) {
      problems.push(explainSystemError(error));
    }
  }
  throw new Error(problems.join(', and '));
}

/** The labels or device names that will do, and how to speak of them. */
export interface WantedChip {
  names: string[];
  what: string;
}

/** The kernel's GPIO files: finding the Pi's chip, and releasing relays that a dead process left energised. */
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeAtomically } from '../core/atomic-file.js';

export const GPIO_ROOT = '/sys/class/gpio';
/** Pi 5, Pi 4, and the boards before. */
const LABELS = ['pinctrl-rp1', 'pinctrl-bcm2711', 'pinctrl-bcm2835'];
const RELAYS_FILE = 'relays.json';

/** A pin's sysfs number is this plus its BCM number. It differs between boards and between kernels. */
export function chipBase(): number {
  const read = (chip: string, name: string) => readFileSync(join(GPIO_ROOT, chip, name), 'utf8').trim();
  const chips = existsSync(GPIO_ROOT) ? readdirSync(GPIO_ROOT).filter((name) => name.startsWith('gpiochip')) : [];
  const chip = chips.find((name) => LABELS.includes(read(name, 'label')));
  if (!chip) throw new Error(`there is no Raspberry Pi GPIO chip in ${GPIO_ROOT}`);
  return Number(read(chip, 'base'));
}

interface HeldRelays {
  pins: number[];
  released: 'low' | 'high';
}

/** An exported pin outlives its process, so the relays are noted where `releaseRelays` needs no configuration to find them. */
export function noteRelays(dataFolder: string, relays: HeldRelays): void {
  const [path, text] = [join(dataFolder, RELAYS_FILE), JSON.stringify(relays)];
  try {
    if (!existsSync(path) || readFileSync(path, 'utf8') !== text) writeAtomically(path, text);
  } catch {
    // A disk that takes no writes has a fault of its own, and must not stop the relays working.
  }
}

/** Tries every relay before it reports a failure. */
export function releaseRelays(dataFolder: string): void {
  const path = join(dataFolder, RELAYS_FILE);
  if (!existsSync(path)) return;
  const { pins, released } = JSON.parse(readFileSync(path, 'utf8')) as HeldRelays;
  const base = chipBase();
  const errors = pins.flatMap((pin) => {
    const value = join(GPIO_ROOT, `gpio${base + pin}`, 'value');
    try {
      if (existsSync(value)) writeFileSync(value, released === 'high' ? '1' : '0');
      return [];
    } catch (error) {
      return [error as Error];
    }
  });
  if (errors[0]) throw errors[0];
}

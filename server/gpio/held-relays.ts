/** Releases the relays that a dead process left energized, since on a Pi a pin keeps its level when its process ends. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeAtomically } from '../links/atomic-file.js';
import { type ChipChoice, type Level, openChip } from './chip.js';

const RELAYS_FILE = 'relays.json';

interface HeldRelays extends Partial<ChipChoice> {
  pins: number[];
  released: Level;
}

/** They are noted where `releaseRelays` needs no configuration to find them. */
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
  const { pins, released, chip: name, driver = 'auto' } = JSON.parse(readFileSync(path, 'utf8')) as HeldRelays;
  const chip = openChip({ chip: name, driver });
  const errors = pins.flatMap((pin) => {
    try {
      const line = chip.claim(pin, released);
      line.write(released);
      line.close();
      return [];
    } catch (error) {
      return [error as Error];
    }
  });
  if (errors[0]) throw errors[0];
}

/** Finds the values that could start a program, which only someone who can edit the configuration file may set. */
import { isHarmlessName } from './alsa-name.js';
import type { Problem } from './consistency.js';
import { mapSettings } from './json-schema.js';

const PROGRAM = 'names a program to run, so it can be set only in the configuration file';
const ALSA =
  'must name a sound card, such as plughw:CARD=Device. Other ALSA names can run a program or write a file, so they can be set only in the configuration file';

/** What `document` sets that `current` does not already have in the same setting. A list may be reordered. */
export function findFileOnlyChanges(document: unknown, current: unknown): Problem[] {
  const kept = new Set(fileOnlyValues(current).map(({ identity }) => identity));
  return fileOnlyValues(document)
    .filter(({ identity }) => !kept.has(identity))
    .map(({ key, message }) => ({ key, message }));
}

function fileOnlyValues(document: unknown): (Problem & { identity: string })[] {
  const found: (Problem & { identity: string })[] = [];
  const note = (message: string, value: unknown, key: string) =>
    found.push({ key, message, identity: JSON.stringify([key.replace(/\[\d+\]/g, ''), value]) });
  mapSettings(
    document,
    (schema) => schema.fileOnly,
    (value, key) => note(PROGRAM, value, key),
  );
  mapSettings(
    document,
    (schema) => schema.alsaName,
    // What is not text, or is empty, is refused by the schema in better words.
    (value, key) =>
      typeof value === 'string' && value.trim() && !isHarmlessName(value.trim()) && note(ALSA, value.trim(), key),
  );
  return found;
}

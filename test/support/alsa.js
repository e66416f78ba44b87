/** Stand-ins for sound cards, behind the real `aplay` and `arecord`. */
import { chmodSync, mkdirSync, rmSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { onPath, write } from './processes.js';
import { tempFolder } from './station.js';

/** An environment in which `hw:` and `plughw:` with any card lead to `target`, a definition such as `type null`. */
export function cardsLeadingTo(target, more = '') {
  const card = `{ @args [ CARD DEV ] @args.CARD.type string @args.DEV { type integer default 0 } ${target} }`;
  const text = `pcm.null.type null\npcm.hw ${card}\npcm.plughw ${card}\npcm.default { ${target} }\n${more}`;
  return { ALSA_CONFIG_PATH: write(tempFolder(), 'alsa.conf', text) };
}

export const intoFile = (path) => `type file slave.pcm null format raw file "${path}"`;

/** The kernel's list of cards, which `prefix` mounts for the program that it runs. */
export function soundClass(...ids) {
  const root = tempFolder();
  const plug = (number, id) => {
    mkdirSync(join(root, `sound/card${number}`), { recursive: true });
    write(root, `sound/card${number}/id`, `${id}\n`);
  };
  ids.forEach((id, number) => plug(number, id));
  const mount = ['sh', '-c', 'mount --bind "$0" /sys/class && exec "$@"', root];
  return {
    prefix: ['unshare', '--user', '--map-root-user', '--mount', ...mount],
    plug,
    unplug: (number) => rmSync(join(root, `sound/card${number}`), { recursive: true }),
  };
}

/** A PATH whose programs meet a card with one rate. Like the real ones they carry on, and warn only past 5%, unless quiet. */
export function pathWithOnlyRate(rateHz) {
  const folder = tempFolder();
  for (const program of ['aplay', 'arecord']) {
    const script = `#!/bin/sh
for word; do
  shift
  [ "$word" = -q ] && quiet=1
  [ "$before" = -r ] && asked=$word && word=${rateHz}
  before=$word
  set -- "$@" "$word"
done
if [ -z "$quiet" ] && [ $((asked * 105 < ${rateHz}00 || asked * 95 > ${rateHz}00)) = 1 ]; then
  echo "Warning: rate is not accurate (requested = \${asked}Hz, got = ${rateHz}Hz)" >&2
fi
exec ${onPath(program)} "$@"
`;
    chmodSync(write(folder, program, script), 0o755);
  }
  return folder + delimiter + process.env.PATH;
}

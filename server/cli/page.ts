import { writeFileSync } from 'node:fs';
import { parseAreas } from '../protocol/gss/areas.js';
import { type Command, expandPage, overflowWarning } from '../protocol/gss/expansion.js';
import { parseShape } from '../protocol/gss/shape-address.js';
import { messageOf } from '../protocol/input-error.js';
import { decodeText } from '../protocol/text-encoding.js';
import { fail, note, UsageError } from './failure.js';
import { readWhole } from './files.js';

const MAX_AREAS_BYTES = 20e6;

export function run(
  to: string[],
  options: { text: string; areas: string; out: string; shape?: string; test?: boolean; sequence: number },
): void {
  let areas, commands: Command[];
  try {
    areas = parseAreas(decodeText(readWhole(options.areas, MAX_AREAS_BYTES)));
  } catch (error) {
    return fail(error, options.areas);
  }
  try {
    const shape = options.shape === undefined ? undefined : parseShape(options.shape);
    commands = expandPage({ ...options, to, shape }, areas, { message: options.sequence - 1, frame: 0 });
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
  const frames = Buffer.concat(commands.map(({ frame }) => frame));
  if (options.out === '-') process.stdout.write(frames);
  else writeFileSync(options.out, frames);
  const warning = overflowWarning(commands);
  note(`${commands.length} command${commands.length === 1 ? '' : 's'}`);
  if (warning) note(`warning: ${warning}`);
}

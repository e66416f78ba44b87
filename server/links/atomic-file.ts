import {
  closeSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';

/** After a power cut at any moment, the file is whole: either the old one or the new. Only its owner may read it. */
export function writeAtomically(path: string, content: string | Uint8Array): void {
  const target = existsSync(path) ? realpathSync(path) : path;
  const temporary = `${target}.new`;
  mkdirSync(dirname(target), { recursive: true, mode: 0o700 });
  writeFileSync(temporary, content, { mode: 0o600, flush: true });
  renameSync(temporary, target);
  const folder = openSync(dirname(target), 'r');
  try {
    fsyncSync(folder);
  } finally {
    closeSync(folder);
  }
}

/** RDS Spy's log format: four hexadecimal blocks a line, `----` for a lost one. */
import { hex } from '../bit-layout.js';
import { InputError, quote } from '../input-error.js';
import type { HeardGroup } from './group.js';

const BLOCK = '([0-9a-f]{4}|----)';
const LINE = new RegExp(`^${BLOCK}\\s+${BLOCK}\\s+${BLOCK}\\s+${BLOCK}(?![0-9a-f])`, 'i');
/** Recorders put a header in angle brackets, and remarks after `%`, `#` or `;`. */
const REMARK = /^($|[<%#;])/;

export function formatSpyLine(group: HeardGroup): string {
  return group.map((block) => (block === null ? '----' : hex(block, 4))).join(' ');
}

export function parseSpyLog(text: string): HeardGroup[] {
  const groups: HeardGroup[] = [];
  for (const [index, raw] of text.split(/\r\n?|\n/).entries()) {
    const line = raw.trim();
    if (REMARK.test(line)) continue;
    const match = LINE.exec(line);
    if (!match) {
      throw new InputError(
        `line ${index + 1}: ${quote(line)} is not an RDS group. Expected four blocks, such as "4569 00C8 CDCD 416E".`,
      );
    }
    const block = (i: number) => (match[i] === '----' ? null : parseInt(match[i]!, 16));
    groups.push([block(1), block(2), block(3), block(4)]);
  }
  return groups;
}

/** Codes that a person reads in one place and types in another. */
import { createHash, randomInt } from 'node:crypto';

/** No 0 and O, or 1 and I: it is read off a small display. */
const CODE_LETTERS = '23456789ABCDEFGHJKLMNPQRSTUVWXYZ';

export const digestOf = (secret: string) => createHash('sha256').update(secret).digest('base64url');

/** Groups of four, such as 7KQM-X2RD. */
export function randomCode(groups: number, letters = CODE_LETTERS): string {
  const group = () => Array.from({ length: 4 }, () => letters[randomInt(letters.length)]).join('');
  return Array.from({ length: groups }, group).join('-');
}

/** The same however the code is spaced, and in either case. */
export const digestOfCode = (typed: string) => digestOf(typed.toUpperCase().replace(/[\s-]/g, ''));

export function isCode(typed: string, code: string | undefined): boolean {
  return code !== undefined && digestOfCode(typed) === digestOfCode(code);
}

/**
 * The report asks only that a digest differ from the earlier ones of its message ID. Capstan's is a hash of the text and
 * its times, counted up until it is new, so that a receiver at the edge of coverage can check the text that it has pieced
 * together. Without the times, receivers would ignore a stock text whose ID came again, as it does from a spare box.
 */
import { createHash } from 'node:crypto';
import { wordBytes } from '../rds/group.js';

const DIGESTS = 0x10000;

/** `timing` is the word at address 1. */
function hashOf(text: string, timing: number): number {
  return createHash('sha256')
    .update(Buffer.from(wordBytes(timing)))
    .update(text, 'latin1')
    .digest()
    .readUInt16BE();
}

export function newDigest(text: string, timing: number, used: readonly number[]): number {
  let digest = hashOf(text, timing);
  while (used.includes(digest)) digest = (digest + 1) % DIGESTS;
  return digest;
}

/** How many times likelier this digest is if the text is right than if it is wrong. Under 1 where it does not fit. */
export function evidenceOf(digest: number, text: string, timing: number | undefined): number {
  if (timing === undefined) return 1;
  const steps = (digest - hashOf(text, timing) + DIGESTS) % DIGESTS;
  // Another encoder's digest says nothing, and is taken to be as likely as Capstan's.
  return 0.5 + (0.5 * DIGESTS) / ((steps + 1) * (steps + 2));
}

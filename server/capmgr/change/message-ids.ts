import { MESSAGE_IDS } from '../../protocol/oda/words.js';

export interface Memory {
  recall(key: string): unknown;
  remember(key: string, value: unknown): void;
}

/** IDs go round in order, so that one is used again as late as possible. Undefined if all are in use. */
export function nextMessageId(memory: Memory, inUse: Iterable<number>): number | undefined {
  const used = new Uint8Array(MESSAGE_IDS);
  for (const id of inUse) used[id] = 1;
  const last = Number(memory.recall('lastMessageId') ?? 0);
  for (let step = 1; step <= MESSAGE_IDS; step++) {
    const id = (last + step) % MESSAGE_IDS;
    if (used[id]) continue;
    memory.remember('lastMessageId', id);
    return id;
  }
  return undefined;
}

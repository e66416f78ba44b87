/** 7A groups in, paging calls out. What one minute's transmission lacks is filled in from the next one's. */
import { decodeGssMessage } from '../../protocol/gss/message.js';
import { bodyOf, GROUP, type HeardGroup, wordBytes, wordOf } from '../../protocol/rds/group.js';
import { type Call, fromBcd, MAX_CALL_BYTES, SEGMENT } from '../../protocol/rds/paging.js';
import { textTail } from '../../protocol/rds/station-groups.js';

interface Fragment {
  address?: number;
  /** By place. The final word has a code of its own that does not give its place, so it is kept apart. */
  words: (number | undefined)[];
  last?: number;
  atMs: number;
}

const MAX_WORDS = MAX_CALL_BYTES / 4;
const KEEP_MS = 10 * 60_000;
const MAX_FRAGMENTS = 40;
/** A call's groups come at most a few slots apart. */
const CALL_OVER_MS = 3000;

export class CallAssembler {
  #current: (Fragment & { flag: number }) | undefined;
  #fragments: Fragment[] = [];

  /** `checked` says that the call is a GSS message whose CRC holds. Without it, the call merely arrived with no gap. */
  constructor(private readonly listener: (call: Call, checked: boolean) => void) {}

  push(group: HeardGroup, atMs: number): void {
    if (this.#current && atMs - this.#current.atMs > CALL_OVER_MS) this.#close();
    const body = bodyOf(group);
    if (body?.type !== GROUP.paging) return;
    const { flag, segment } = textTail.unpack(body.tail);
    if (segment < SEGMENT.header) return;
    if (segment === SEGMENT.header || flag !== this.#current?.flag) this.#close();
    const call = (this.#current ??= { flag, words: [], atMs });
    call.atMs = atMs;

    if (segment === SEGMENT.header) call.address = fromBcd(wordOf(body) >>> 8);
    else if (segment === SEGMENT.last) {
      call.last = wordOf(body);
      this.#close();
    } else {
      const skipped =
        (segment - SEGMENT.firstData - (call.words.length % SEGMENT.dataCodes) + SEGMENT.dataCodes) % SEGMENT.dataCodes;
      if (call.words.length + skipped < MAX_WORDS) call.words[call.words.length + skipped] = wordOf(body);
    }
  }

  #close(): void {
    const fragment = this.#current;
    this.#current = undefined;
    if (!fragment || this.#deliver(fragment)) return;
    const message = bytesOf(fragment);
    if (message && fragment.address !== undefined && fragment.last !== undefined)
      this.listener({ address: fragment.address, message }, false);

    this.#fragments = this.#fragments.filter(({ atMs }) => fragment.atMs - atMs < KEEP_MS);
    const merges = this.#fragments.flatMap((earlier) =>
      agree(earlier, fragment) ? [{ earlier, merged: merge(earlier, fragment) }] : [],
    );
    const done = merges.find(({ merged }) => this.#deliver(merged));
    if (done) this.#fragments = this.#fragments.filter((other) => other !== done.earlier);
    else
      this.#fragments = [...this.#fragments, ...merges.slice(-2).map(({ merged }) => merged), fragment].slice(
        -MAX_FRAGMENTS,
      );
  }

  #deliver(fragment: Fragment): boolean {
    const message = bytesOf(fragment);
    if (!message || fragment.address === undefined || !decodeGssMessage(message)) return false;
    this.listener({ address: fragment.address, message }, true);
    return true;
  }
}

function bytesOf({ words, last }: Fragment): Uint8Array | undefined {
  const all = [...words, ...(last === undefined ? [] : [last])];
  return all.every((word) => word !== undefined) ? Uint8Array.from(all.flatMap(wordBytes)) : undefined;
}

/** An urgent message's copies differ only in the slot, the address's last digit, so they can complete one another. */
function agree(a: Fragment, b: Fragment): boolean {
  const same = (x: number | undefined, y: number | undefined) => x === undefined || y === undefined || x === y;
  const service = ({ address }: Fragment) => (address === undefined ? undefined : Math.floor(address / 10));
  return same(service(a), service(b)) && same(a.last, b.last) && a.words.every((word, i) => same(word, b.words[i]));
}

function merge(a: Fragment, b: Fragment): Fragment {
  const words = Array.from({ length: Math.max(a.words.length, b.words.length) }, (_, i) => b.words[i] ?? a.words[i]);
  return { address: b.address ?? a.address, words, last: b.last ?? a.last, atMs: b.atMs };
}

/** NWWS-OI, the Weather Service's push feed: stays in the room of one of its servers, and delivers the CAP products. */
import { createHash } from 'node:crypto';
import type { SourceContext } from '../../../contracts/source.js';
import { explainSystemError } from '../../../core/system-error.js';
import { type Cancel, every, HOUR_MS, MINUTE_MS, SECOND_MS } from '../../../core/time/clock.js';
import { keepOpen } from '../../../links/link.js';
import { readDocument } from '../../../protocol/cap/document.js';
import { Gaps } from './gaps.js';
import { capOf, type Product } from './product.js';
import { joinRoom, type NwwsSettings } from './room.js';
import { type Marks, Sequences } from './sequences.js';
import { FeedError, serverAt } from './xmpp.js';

const REMEMBERED = 2000;
/** Products come several a second, and the disk may be an SD card. */
/** Seldom, to spare the card. After a crash an older mark only makes a gap look longer. */
const SAVE_EVERY_MS = 300 * SECOND_MS;
const HISTORY_OVERLAP_MS = 2 * MINUTE_MS;
/** Trying a wrong password every few seconds could get the account locked. */
const LOGIN_REST_MS = { first: 5 * SECOND_MS, longest: 5 * MINUTE_MS };
const USUAL_ADVICE =
  'Check the site’s internet connection and DNS, and that its firewall lets XMPP out (TCP port 5222).';

export function startNwws(settings: NwwsSettings, context: SourceContext): Cancel {
  const { clock, health, memory } = context;
  const servers = settings.servers.map((address) => serverAt(address, settings.domain));
  const sequences = new Sequences(memory.recall() as Marks | undefined);
  const gaps = new Gaps(context);
  /** By content, because the numbers start again and differ between the servers. */
  const delivered = new Set<string>();
  /** Why each server has failed since the last live product. */
  const problems = new Map<string, { text: string; advice: string; kind?: FeedError['kind'] }>();
  let turn = 0;
  let refusedLogins = 0;
  let unsaved = false;

  function take(product: Product, address: string): void {
    const cap = capOf(product);
    if (cap) deliver(cap);
    const gap = sequences.follow(product, clock.now());
    if (gap) gaps.add(gap);
    unsaved = true;
    // A room whose ingest has stopped still has its history.
    if (product.replayed) return;
    problems.clear();
    health.contact(`Receiving from ${address}`);
  }

  function deliver(cap: Buffer): void {
    const hash = createHash('sha256').update(cap).digest('base64');
    if (delivered.has(hash)) return;
    if (delivered.add(hash).size > REMEMBERED) delivered.delete(delivered.values().next().value!);
    void context.deliver(readDocument(cap), cap.length);
  }

  /** It is a fault once every server has failed. Until then the next may well serve. */
  function report(address: string, error: unknown): void {
    const { advice = USUAL_ADVICE, kind } = error instanceof FeedError ? error : {};
    const text = `${address}: ${explainSystemError(error)}`;
    if (kind === 'login') refusedLogins++;
    problems.set(address, { text, advice, kind });
    const all = [...problems.values()];
    if (servers.some((server) => !problems.has(server.address))) {
      health.log('warning', `${text}. Changing to the next server.`);
      // A test of the source ends at its first error, and must get as far as the next server.
      return health.state.light === 'green' ? health.stumble(text) : health.waiting(text);
    }
    health.fail(
      all.some((problem) => problem.kind === 'silence') ? 'yellow' : 'red',
      all.map((problem) => problem.text).join('; '),
      [...new Set(all.map((problem) => problem.advice))].join(' '),
    );
  }

  function historySeconds(): number {
    const missedMs = Math.max(0, clock.now() - (sequences.heardMs ?? 0));
    return Math.ceil(Math.min(missedMs + HISTORY_OVERLAP_MS, HOUR_MS) / SECOND_MS);
  }

  function restMs(): number {
    const beyond = refusedLogins - servers.length;
    return beyond < 0 ? 0 : Math.min(LOGIN_REST_MS.first * 2 ** beyond, LOGIN_REST_MS.longest);
  }

  function save(): void {
    if (unsaved) memory.remember(sequences.marks);
    unsaved = false;
  }

  const link = keepOpen(
    clock,
    () => undefined,
    ({ opened, failed }) => {
      const server = servers[turn++ % servers.length]!;
      let cancel = clock.after(restMs(), () => {
        cancel = joinRoom(clock, server, settings, historySeconds(), {
          joined() {
            refusedLogins = 0;
            sequences.interrupt();
            opened();
            health.waiting(`Waiting for products from ${server.address}`);
          },
          product: (product) => take(product, server.address),
          failed(error) {
            report(server.address, error);
            failed(error);
          },
        });
      });
      return { close: () => cancel() };
    },
  );
  const stops = [every(clock, SECOND_MS, () => gaps.review()), every(clock, SAVE_EVERY_MS, save), link.close, save];
  health.waiting(`Connecting to ${servers[0]!.address}`);
  return () => stops.forEach((stop) => stop());
}

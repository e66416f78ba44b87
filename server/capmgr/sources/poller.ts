/** Asks a web feed for its alerts again and again, follows its links and pages, and backs off when it fails. */
import { createHash } from 'node:crypto';
import type { RequestHealth, SourceContext } from '../../contracts/source.js';
import { type Cancel, MINUTE_MS, SECOND_MS } from '../../core/time/clock.js';
import { VERSION } from '../../core/version.js';
import { HttpError, type Reply, WebClient } from '../../links/http.js';
import type { Alert } from '../../protocol/cap/alert.js';
import { type FeedLink, type Item, type ReadAlert, readDocument } from '../../protocol/cap/document.js';
import { MAX_FEED_BYTES } from '../../protocol/cap/limits.js';
import { InputError, messageOf } from '../../protocol/input-error.js';

export interface Feed {
  settings: { pollSeconds: number; timeoutSeconds: number; proxy?: string };
  url(): URL;
  accept: string;
  contact?: string;
  /** Hosts besides the feed's own that its links may lead to. */
  linkHosts?: string[];
  /** Where to ask for a link or a next page. */
  relocate?(link: URL): URL;
  /** The page after this reply, where the reader of alerts does not find one. */
  nextPage?(reply: Buffer): string | undefined;
  /** Everything up to this time, by the server's clock, has been stored. */
  caughtUp?(utcMs: number): void;
  /** Where to ask for what must be known before an alert can be decided, and what to do with each reply. */
  questionsFor?(alert: Alert): { url: URL; learn(bytes: Buffer): void }[];
  /** Which alerts to take, if not all. */
  wants?(alert: Alert): boolean;
  /** An entry's summary stands in for its alert only once the link is gone for good. */
  needsWholeAlerts?: boolean;
  /** The server answers again after a failure. */
  recovered?(): void;
}

const MAX_PAGES = 20;
const PARALLEL_LINKS = 4;
const FAILURES_BEFORE_FAULT = 2;
const LONGEST_BACKOFF_MS = 2 * MINUTE_MS;
/** A server that asks for a longer rest than this is asked again anyway, because a warning could be waiting. */
const LONGEST_RETRY_AFTER_MS = 15 * MINUTE_MS;
const GONE = [403, 404, 410];

export class Poller {
  readonly #client: WebClient;
  readonly #host: string;
  /** What the last poll listed, which needs no second decision, and what this one has so far. */
  #known = new Set<string>();
  #listed = new Set<string>();
  /** Alerts that wait for the answers to their questions, while the rest go ahead. */
  #waiting: ReadAlert[] = [];
  #failures = 0;
  #cancel: Cancel | undefined;
  #stopped = false;

  constructor(
    private readonly feed: Feed,
    private readonly context: SourceContext,
    private readonly health: RequestHealth = context.health,
  ) {
    const { hostname, protocol } = feed.url();
    this.#host = hostname;
    this.#client = new WebClient({
      timeoutMs: feed.settings.timeoutSeconds * SECOND_MS,
      maxBytes: MAX_FEED_BYTES,
      proxy: feed.settings.proxy,
      userAgent: `Capstan/${VERSION}${feed.contact ? ` (${feed.contact})` : ''}`,
      mayContact: (url) =>
        [hostname, ...(feed.linkHosts ?? [])].includes(url.hostname) && [protocol, 'https:'].includes(url.protocol),
    });
    void this.#run();
  }

  stop(): void {
    this.#stopped = true;
    this.#cancel?.();
    this.#client.close();
  }

  /** Does nothing during a poll, or while the server is failing or has asked for a rest. */
  hurry(): void {
    if (this.#failures === 0) this.pollNow();
  }

  /** Cuts short even a back-off. Does nothing during a poll. */
  pollNow(): void {
    if (!this.#cancel || this.#stopped) return;
    this.#cancel();
    void this.#run();
  }

  async #run(): Promise<void> {
    this.#cancel = undefined;
    const { health, context } = this;
    const intervalMs = this.feed.settings.pollSeconds * SECOND_MS;
    let delayMs = intervalMs;
    try {
      await this.#poll();
      if (this.#failures > 0) this.feed.recovered?.();
      this.#failures = 0;
      if (!this.#stopped) health.contact(`Polling ${this.#host}`);
    } catch (error) {
      if (this.#stopped) return;
      const text = `${this.#host}: ${messageOf(error)}`;
      if (++this.#failures >= FAILURES_BEFORE_FAULT) health.fail('red', text, adviceFor(error));
      else health.stumble(text);
      // The jitter keeps a network's stations from all coming back in the same second.
      const backoffMs =
        Math.min(intervalMs * 2 ** (this.#failures - 1), Math.max(intervalMs, LONGEST_BACKOFF_MS)) *
        (0.75 + Math.random() / 2);
      delayMs = Math.max(backoffMs, Math.min((error as HttpError).retryAfterMs ?? 0, LONGEST_RETRY_AFTER_MS));
    }
    if (!this.#stopped) this.#cancel = context.clock.after(delayMs, () => void this.#run());
  }

  async #poll(): Promise<void> {
    const startMs = this.context.clock.now();
    const links: FeedLink[] = [];
    let firstReply: Reply | undefined;
    let url: URL | undefined = this.feed.url();
    this.#listed = new Set();
    try {
      for (let page = 0; url && page < MAX_PAGES; page++) {
        const reply = await this.#client.request(url, { accept: this.feed.accept });
        firstReply ??= reply;
        const next: string | undefined = (await this.#deliver(reply.bytes, links)) ?? this.feed.nextPage?.(reply.bytes);
        url = next === undefined ? undefined : this.#resolve(next);
      }
    } finally {
      // What earlier pages held must not be lost to a later page's failure, nor decided twice.
      this.#listed.forEach((key) => this.#known.add(key));
      await this.#followAll(links).finally(() => this.#askForWaiting());
    }
    this.#known = this.#listed;
    if (!this.#stopped) this.feed.caughtUp?.(firstReply?.dateMs ?? startMs);
  }

  /** Decides what is new in a reply and gives its next page. Throws if the reply as a whole is unreadable. */
  async #deliver(bytes: Buffer, links: FeedLink[]): Promise<string | undefined> {
    const found: { next?: string; unreadable?: string } = {};
    await this.context.deliver(this.#news(bytes, links, found), bytes.length);
    if (found.unreadable) throw new HttpError(found.unreadable);
    return found.next;
  }

  *#news(bytes: Buffer, links: FeedLink[], found: { next?: string; unreadable?: string }): Generator<Item> {
    for (const item of readDocument(bytes, MAX_FEED_BYTES)) {
      if (item.type === 'next-page') found.next = item.url;
      else if (item.type === 'link') links.push(item);
      else if (item.type === 'refused' && item.whole) found.unreadable = item.cause;
      else if (item.type === 'heartbeat' || !this.#isNew(hashOf(item))) continue;
      else if (!this.#wants(item)) continue;
      else if (item.type === 'alert' && this.feed.questionsFor?.(item.alert).length) this.#waiting.push(item);
      else yield item;
    }
  }

  /** An alert whose question fails is decided as it is, and again at the next poll. */
  async #askForWaiting(): Promise<void> {
    let failed = false;
    for (const item of this.#waiting.splice(0)) {
      for (const { url, learn } of this.feed.questionsFor!(item.alert)) {
        try {
          // One server that hangs must not cost a time-out for each zone, and the next poll with it.
          if (!failed && !this.#stopped)
            learn((await this.#client.request(url, { accept: 'application/geo+json' })).bytes);
        } catch (error) {
          failed = !(error instanceof InputError) && (error as HttpError).status === undefined;
          this.health.note(`${url.pathname} failed: ${messageOf(error)}`);
        }
      }
      if (this.feed.questionsFor!(item.alert).length > 0)
        [this.#listed, this.#known].forEach((keys) => keys.delete(hashOf(item)));
      await this.context.deliver([item]);
    }
  }

  #wants(item: Item): boolean {
    return item.type !== 'alert' || (this.feed.wants?.(item.alert) ?? true);
  }

  #isNew(key: string): boolean {
    const isNew = !this.#known.has(key) && !this.#listed.has(key);
    this.#listed.add(key);
    return isNew;
  }

  /** One bad link costs no other. It is tried again at the next poll, and its failure is the poll's. */
  async #followAll(links: FeedLink[]): Promise<void> {
    const waiting = links.filter((link) => this.#isNew(keyOf(link)));
    const errors: Error[] = [];
    const follow = async (link: FeedLink) => {
      try {
        await this.#deliver(
          (await this.#client.request(this.#resolve(link.url), { accept: 'application/cap+xml, application/xml, */*' }))
            .bytes,
          [],
        );
      } catch (error) {
        this.health.note(`an entry's link failed: ${messageOf(error)}`);
        const isGone = GONE.includes((error as HttpError).status ?? 0);
        if (link.summary && (isGone || !this.feed.needsWholeAlerts)) {
          if (this.#wants(link.summary)) await this.context.deliver([link.summary]);
        } else if (!isGone) {
          this.#listed.delete(keyOf(link));
          errors.push(error as Error);
        }
      }
    };
    const worker = async () => {
      for (let link = waiting.shift(); link && !this.#stopped; link = waiting.shift()) await follow(link);
    };
    await Promise.all(Array.from({ length: PARALLEL_LINKS }, worker));
    this.#listed.forEach((key) => this.#known.add(key));
    if (errors[0]) throw errors[0];
  }

  #resolve(link: string): URL {
    const url = URL.parse(link, this.feed.url().href);
    if (!url) throw new HttpError('it is not an address');
    return this.feed.relocate?.(url) ?? url;
  }
}

function hashOf({ bytes }: { bytes: Uint8Array }): string {
  return createHash('sha256').update(bytes).digest('base64');
}

function keyOf({ url, version }: FeedLink): string {
  return `${url} ${version}`;
}

function adviceFor(error: unknown): string {
  const { status } = error as HttpError;
  if (status === 400 || status === 401 || status === 403)
    return 'The server refuses the request. Check the PIN, or for NWS the contact.';
  return status
    ? 'The fault is at the server. Capstan keeps trying.'
    : 'Check the site’s internet connection, DNS and proxy.';
}

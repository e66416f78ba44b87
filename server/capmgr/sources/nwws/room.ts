/** One stay in the Weather Wire's room (XEP-0045), until something goes wrong. */
import { randomBytes } from 'node:crypto';
import type { SourceConfig } from '../../../config/alerts.js';
import { type Cancel, type Clock, every, MINUTE_MS, SECOND_MS } from '../../../core/time/clock.js';
import type { Product } from './product.js';
import { connectXmpp, FeedError, type Server, type Stanza } from './xmpp.js';

export type NwwsSettings = Extract<SourceConfig, { type: 'nwws' }>;

export interface RoomHandlers {
  joined(): void;
  product(product: Product): void;
  /** Called once at most, and nothing is called after it. */
  failed(error: unknown): void;
}

const MUC = 'http://jabber.org/protocol/muc';
/** History comes before anything live, so on a slow link it must not be endless. */
const MOST_REPLAYED = 1000;
/** A handshake is about a dozen round trips. All of them together may take this many times the limit for one. */
const HANDSHAKE_TIMEOUTS = 4;
const CHECK_LINK = 'Check the site’s internet connection. On a very slow link, raise timeoutSeconds.';
/** XEP-0045, section 15.6. */
const REMOVALS: Record<string, string> = { 301: 'banned', 307: 'kicked', 332: 'it is shutting down' };

export function joinRoom(
  clock: Clock,
  server: Server,
  settings: NwwsSettings,
  historySeconds: number,
  handlers: RoomHandlers,
): Cancel {
  const { room, publisher, timeoutSeconds, silenceMinutes } = settings;
  const timeoutMs = timeoutSeconds * SECOND_MS;
  const nickname = `${settings.user}-${randomBytes(4).toString('hex')}`;
  const left = new AbortController();
  const startMs = clock.monotonicMs();
  let heardMs = startMs;
  let productMs = startMs;
  /** What the handshake waits for, until the room is joined. */
  let step: string | undefined = 'the connection';
  let ping: (() => void) | undefined;
  let pingedMs: number | undefined;

  function leave(): void {
    stopWatching();
    left.abort();
  }

  function fail(error: unknown): void {
    if (left.signal.aborted) return;
    leave();
    handlers.failed(error);
  }

  function watch(): void {
    const nowMs = clock.monotonicMs();
    if (step) {
      if (nowMs - heardMs > timeoutMs)
        fail(new FeedError(`no answer in ${timeoutSeconds} s while waiting for ${step}`, CHECK_LINK));
      else if (nowMs - startMs > HANDSHAKE_TIMEOUTS * timeoutMs)
        fail(new FeedError(`the handshake took over ${HANDSHAKE_TIMEOUTS * timeoutSeconds} s`, CHECK_LINK));
    } else if (pingedMs !== undefined && nowMs - pingedMs > timeoutMs)
      fail(new FeedError(`the connection went dead: no answer to a ping in ${timeoutSeconds} s`, CHECK_LINK));
    else if (silenceMinutes > 0 && nowMs - productMs > silenceMinutes * MINUTE_MS) {
      const advice = 'The server answers but sends nothing, so the fault is probably at NWS. Capstan keeps trying.';
      fail(new FeedError(`no product for over ${silenceMinutes} minutes`, advice, 'silence'));
    } else if (pingedMs === undefined && nowMs - heardMs > timeoutMs / 2) {
      pingedMs = nowMs;
      ping?.();
    }
  }

  function readPresence(presence: Stanza, occupant: string): void {
    const { type } = presence.attrs as Record<string, string | undefined>;
    const statuses = presence.getChild('x', `${MUC}#user`)?.getChildren('status') ?? [];
    const codes = statuses.map(({ attrs }) => String(attrs.code));
    const advice = 'Capstan keeps trying. If it goes on, check the room’s name and ask NWS about the account.';
    if (type === 'error') {
      const condition = presence.getChild('error')?.getChildElements()[0]?.name ?? 'no reason given';
      return fail(new FeedError(`the room refuses entry (${condition})`, advice));
    }
    // 110 marks the presence that is about ourselves.
    if (occupant !== nickname && !codes.includes('110')) return;
    if (type === 'unavailable') {
      const why = codes.map((code) => REMOVALS[code]).find(Boolean) ?? 'no reason given';
      fail(new FeedError(`the server removed the station from the room (${why})`, advice));
    } else enter();
  }

  function enter(): void {
    if (!step) return;
    [step, productMs] = [undefined, clock.monotonicMs()];
    handlers.joined();
  }

  /** Anyone with a login can write to us directly or through the room. Only what the room says to everyone counts. */
  function readMessage(message: Stanza, occupant: string): void {
    const product = message.getChild('x', 'nwws-oi');
    if (!product || message.attrs.type !== 'groupchat' || (publisher && occupant !== publisher)) return;
    enter();
    const { id = '', awipsid = '' } = product.attrs as Record<string, string | undefined>;
    const replayed = message.getChild('delay', 'urn:xmpp:delay') !== undefined;
    productMs = clock.monotonicMs();
    handlers.product({ id, awipsId: awipsid, text: product.text(), replayed });
  }

  const stopWatching = every(clock, Math.min(SECOND_MS, timeoutMs / 4), watch);
  connectXmpp(
    server,
    settings,
    {
      failed: fail,
      heard: () => ([heardMs, pingedMs] = [clock.monotonicMs(), undefined]),
      step: (name) => (step = name),
      online(send, xml) {
        step = 'the room';
        // Any answer will do, even that the server knows no ping.
        ping = () =>
          send(xml('iq', { type: 'get', id: 'ping', to: server.domain }, xml('ping', { xmlns: 'urn:xmpp:ping' })));
        const history = xml('history', { seconds: String(historySeconds), maxstanzas: String(MOST_REPLAYED) });
        send(xml('presence', { to: `${room}/${nickname}` }, xml('x', { xmlns: MUC }, history)));
      },
      stanza(stanza) {
        const [sender = '', ...occupant] = String(stanza.attrs.from).split('/');
        if (left.signal.aborted || sender.toLowerCase() !== room.toLowerCase()) return;
        if (stanza.is('presence')) readPresence(stanza, occupant.join('/'));
        else if (stanza.is('message')) readMessage(stanza, occupant.join('/'));
      },
    },
    left.signal,
  ).catch(fail);
  return leave;
}

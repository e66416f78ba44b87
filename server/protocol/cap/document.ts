/** Any file, reply or datagram that may hold alerts: bytes in, a list of what it holds out. */
import { InputError, quote } from '../input-error.js';
import { decodeText } from '../text-encoding.js';
import type { Alert } from './alert.js';
import { isCapEntry, readCapAlert, readCapEntry } from './cap-xml.js';
import { type Heartbeat, readHeartbeat } from './heartbeat.js';
import { MAX_ALERT_BYTES, tooLarge } from './limits.js';
import { readNwsAlert, readNwsReply } from './nws-json.js';
import { checkSignature, type Signature } from './signature.js';
import { scanElement, type Span } from './xml-scan.js';
import { childrenNamed, descendantsNamed, parseElement, textOf, type XmlElement } from './xml-tree.js';

export interface ReadAlert {
  type: 'alert';
  alert: Alert;
  signature: Signature;
  /** The alert as it arrived, cut out of any feed around it. */
  bytes: Uint8Array;
}

export interface Refusal {
  type: 'refused';
  cause: string;
  bytes: Uint8Array;
  /** The fault is the document's as a whole, not that of one alert in it. */
  whole?: boolean;
}

/** A feed's entry that points to its alert. */
export interface FeedLink {
  type: 'link';
  url: string;
  /** Changes when the alert behind the link does. */
  version: string;
  /** The alert as far as the entry itself gives it. */
  summary?: ReadAlert | Refusal;
}

export type Item =
  ReadAlert | Refusal | FeedLink | { type: 'heartbeat'; heartbeat: Heartbeat } | { type: 'next-page'; url: string };

const FEED_ROOTS = ['alerts', 'feed', 'rss', 'rdf', 'entry'];

/** Never throws on bad input: an unreadable alert is a `refused` item, and the others in its feed still come out. */
export function* readDocument(bytes: Uint8Array, limitBytes = MAX_ALERT_BYTES): Generator<Item> {
  try {
    if (bytes.length > limitBytes) throw tooLarge(limitBytes);
    const text = decodeText(bytes).trimStart();
    if (!text) throw new InputError('the document is empty');
    yield* /^[{[]/.test(text) ? readJson(text, bytes) : readXml(text, bytes);
  } catch (error) {
    yield { ...refusal(error, bytes), whole: true };
  }
}

function* readJson(text: string, bytes: Uint8Array): Generator<Item> {
  const { features, next } = readNwsReply(text);
  for (const feature of features) {
    const own = features.length === 1 && !text.includes('"features"') ? bytes : Buffer.from(JSON.stringify(feature));
    yield attempt(own, () => ({ alert: readNwsAlert(feature), signature: { state: 'none' } }));
  }
  if (next && features.length > 0) yield { type: 'next-page', url: next };
}

/** What comes before the first tag, such as a WMO heading, is passed over. Documents may follow one another. */
function* readXml(text: string, bytes: Uint8Array): Generator<Item> {
  const element = /<[A-Za-z_]/g;
  if (!/<[A-Za-z_?!]/.test(text)) throw new InputError(`not XML or JSON: it starts ${quote(text.slice(0, 40))}`);
  let from = 0;
  do {
    const { root, alerts } = scanElement(text, from);
    element.lastIndex = root.end;
    const alone = from === 0 && root.name === 'alert' && !element.test(text);
    for (const span of alerts) {
      const xml = text.slice(span.start, span.end);
      yield attempt(alone ? bytes : Buffer.from(xml), () => readAlertXml(xml));
    }
    if (root.name === 'inso') yield { type: 'heartbeat', heartbeat: readHeartbeat(parseSpan(text, root)) };
    else if (alerts.length === 0 && !FEED_ROOTS.includes(root.name)) {
      throw new InputError(`not a CAP alert or feed: its root element is <${root.name}>`);
    } else if (root.name !== 'alert' && root.name !== 'alerts') yield* readEntries(parseSpan(text, root));
    element.lastIndex = from = root.end;
  } while (element.test(text));
}

function readAlertXml(text: string): Pick<ReadAlert, 'alert' | 'signature'> {
  const { signature, xml } = checkSignature(text);
  return { alert: readCapAlert(parseElement(xml)), signature };
}

/** The entries of an Atom or RSS feed that do not hold their alert as an element. */
function* readEntries(feed: XmlElement): Generator<Item> {
  for (const entry of [...descendantsNamed(feed, 'entry'), ...descendantsNamed(feed, 'item')]) {
    if (descendantsNamed(entry, 'alert').length > 0) continue;
    const escaped = [textOf(entry, 'content'), textOf(entry, 'description')].find((text) =>
      /^<(\?xml|(\w+:)?alert\b)/.test(text),
    );
    if (escaped) {
      yield* readDocument(Buffer.from(escaped));
      continue;
    }
    const summary = isCapEntry(entry)
      ? attempt(Buffer.from(JSON.stringify(entry)), () => ({
          alert: readCapEntry(entry),
          signature: { state: 'none' },
        }))
      : undefined;
    const url = linkOf(entry);
    if (url) yield { type: 'link', url, version: textOf(entry, 'updated') || textOf(entry, 'pubDate'), summary };
    else if (summary) yield summary;
  }
}

function linkOf(entry: XmlElement): string | undefined {
  const links = [...childrenNamed(entry, 'link'), ...childrenNamed(entry, 'enclosure')];
  const link = links.find(({ attributes }) => /cap|common-alerting/i.test(attributes.type ?? '')) ?? links[0];
  return link && (link.attributes.href ?? link.attributes.url ?? link.text);
}

function parseSpan(text: string, { start, end }: Span): XmlElement {
  return parseElement(text.slice(start, end));
}

function attempt(bytes: Uint8Array, read: () => Pick<ReadAlert, 'alert' | 'signature'>): ReadAlert | Refusal {
  try {
    if (bytes.length > MAX_ALERT_BYTES) throw tooLarge();
    return { type: 'alert', bytes, ...read() };
  } catch (error) {
    return refusal(error, bytes);
  }
}

/** A fault in a reader must cost one document, never the station, so it becomes a refusal too. */
export function refusal(error: unknown, bytes: Uint8Array): Refusal {
  const cause = error instanceof InputError ? error.message : `the document could not be read (${String(error)})`;
  return { type: 'refused', cause, bytes };
}

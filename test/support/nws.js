/** api.weather.gov as it behaves: cancellations are only in the archive at `/alerts`, and never at `/alerts/active`. */
import { cap, iso, NWS, nwsFeature } from './alerts.js';
import { webServer } from './eas.js';

const HOST = 'https://api.weather.gov';
const PAGE = 2;

const feature = ({ id, sent, type, references }) =>
  nwsFeature({
    id,
    sent,
    messageType: type,
    references: references.map((identifier) => ({ identifier, sender: NWS, sent: iso(sent) })),
  });

/** An entry summarizes its alert, without the references. */
const entry = ({ id, sent, type }) =>
  `<entry><id>${id}</id><link rel="alternate" href="${HOST}/alerts/${id}.cap"/><updated>${iso(sent)}</updated>
<published>${iso(sent)}</published><author><name>${NWS}</name></author><status>Actual</status><msgType>${type}</msgType>
<event>Tornado Warning</event><geocode><valueName>SAME</valueName><value>022071</value></geocode></entry>`;

/**
 * Its messages are tornado warnings for Orleans, LA. `trouble(url)` may give a status to answer with, or "hang".
 * `aheadMs` moves its clock.
 */
export async function nwsServer(t) {
  const messages = [];
  const now = () => Date.now() + nws.aheadMs;
  const isActive = ({ id, type }) => type !== 'Cancel' && !messages.some(({ references }) => references.includes(id));
  const nws = {
    requests: [],
    aheadMs: 0,
    trouble: () => undefined,
    issue: (id, sent = now()) => messages.unshift({ id, sent, type: 'Alert', references: [] }),
    cancel: (id, sent = now()) => messages.unshift({ id: `${id}-cancel`, sent, type: 'Cancel', references: [id] }),
  };
  nws.url = await webServer(t, (request, response) => {
    const url = new URL(request.url, HOST);
    const { pathname, searchParams: query } = url;
    nws.requests.push(url);
    const trouble = nws.trouble(url);
    if (trouble === 'hang') return;
    response.setHeader('date', new Date(now()).toUTCString());
    if (trouble) return response.writeHead(trouble).end();

    const linked = messages.find(({ id }) => pathname === `/alerts/${id}.cap`);
    if (linked) return response.end(cap({ ...linked, description: `Storm ${linked.id}.` }));
    if (!['/alerts', '/alerts/active'].includes(pathname)) return response.writeHead(404).end();
    const isArchive = pathname === '/alerts';
    const startMs = query.has('start') ? Date.parse(query.get('start')) : 0;
    if (Number.isNaN(startMs) || (startMs && !isArchive)) return response.writeHead(400).end();

    const has = (name, value) => query.get(name)?.split(',').includes(value) ?? true;
    const found = messages
      .filter((message) => (isArchive ? message.sent >= startMs : isActive(message)))
      .filter(({ type }) => has('message_type', type.toLowerCase()) && has('area', 'LA'));
    const from = Number(query.get('cursor'));
    const page = isArchive ? found.slice(from, from + PAGE) : found;
    const next = isArchive ? new URL(url) : undefined;
    next?.searchParams.set('cursor', from + PAGE);
    if (!request.headers.accept.includes('atom'))
      return response.end(JSON.stringify({ features: page.map(feature), pagination: next && { next } }));
    const link = next ? `<link rel="next" href="${next.href.replaceAll('&', '&amp;')}"/>` : '';
    response.end(`<feed xmlns="http://www.w3.org/2005/Atom">${link}${page.map(entry).join('')}</feed>`);
  });
  return nws;
}

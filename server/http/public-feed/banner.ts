/**
 * The banner that a web page embeds. This runs in the visitor's browser: the function's own text is the script that is
 * served, so it may use nothing from outside itself, and it is all ASCII, since a web server may name no encoding.
 */
import type { JsonAlert, JsonFeed, JsonSituation, JsonWording } from './json.js';

export function showBanner(): void {
  interface Item {
    alert: JsonAlert;
    wording: JsonWording;
    situation: JsonSituation;
  }

  const POLL_MS = 30_000;
  const STORAGE_KEY = 'capstan-announced';
  const WORDS = {
    en: { label: 'Emergency alerts', parts: 'parts of', from: 'from', until: 'until' },
    es: { label: 'Alertas de emergencia', parts: 'partes de', from: 'desde', until: 'hasta' },
  };
  // Within a shadow root, !important outranks the page's own.
  const STYLE = `
    :host { all: initial !important; display: block !important; }
    :host::before, :host::after { content: none !important; }
    section { font: medium/1.4 system-ui, sans-serif; overflow-wrap: anywhere; }
    details { background: #fff1c2; color: #241a00; border: 1px solid transparent; border-bottom-color: #0006; }
    details.warning { background: #a3120a; color: #fff; }
    summary { padding: 0.65em 1em; cursor: pointer; }
    summary:focus-visible { outline: 3px solid; outline-offset: -4px; }
    strong { margin-right: 0.35em; }
    article { padding: 0.25em 1em; background: #fff; color: #1a1a1a; border-top: 1px solid #8888; }
    p { max-width: 70ch; margin: 0.6em 0; white-space: pre-line; }
    [role='alert'] { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }
    @media (prefers-color-scheme: dark) {
      details { background: #453500; color: #fff1c2; }
      details.warning { background: #7d120c; }
      article { background: #1c1c1c; color: #eee; }
    }`;

  const script = document.currentScript as HTMLScriptElement;
  const feedUrl = new URL(script.dataset.feed ?? 'feed.json', script.src);
  const language = document.documentElement.lang.slice(0, 2).toLowerCase();
  const wordsFor = (tag: string) => (tag.startsWith('es') ? WORDS.es : WORDS.en);
  const host = document.createElement('capstan-alerts');
  const [section, announcer] = [make('section'), make('div')];
  const rows = new Map<string, { details: HTMLElement; shown: string }>();
  let announced: string[] = [];
  let feed: JsonFeed | undefined;
  /** The server's clock less the visitor's, which may be wrong. */
  let skewMs = 0;
  let lastDate = '';
  let asking = false;

  function make(tag: string, ...children: (Node | string)[]): HTMLElement {
    const element = document.createElement(tag);
    element.append(...children);
    return element;
  }

  /** The places of some items, and their times if those agree. */
  function whereAndWhen(items: Item[]): string {
    const [{ wording }] = items as [Item];
    const words = wordsFor(wording.language);
    const situations = items.map(({ situation }) => situation);
    const places = [...new Set(situations.flatMap(({ areas }) => areas.map(({ name }) => name)))].join('; ');
    const timeOf = (key: 'starts' | 'ends', word: string) => {
      const time = situations[0]![key];
      if (!time || situations.some((situation) => situation[key] !== time)) return '';
      const format = { weekday: 'short', hour: 'numeric', minute: '2-digit', timeZoneName: 'short' } as const;
      const locale = words === WORDS.es ? 'es-US' : 'en-US';
      return `${word} ${new Date(time).toLocaleString(locale, { ...format, timeZone: feed!.station.timeZone })}`;
    };
    const partly = situations.every((situation) => situation.partly) ? words.parts : '';
    const line = [partly, places, timeOf('starts', words.from), timeOf('ends', words.until)].filter(Boolean).join(' ');
    return `${line.charAt(0).toUpperCase()}${line.slice(1)}.`;
  }

  function summaryOf(items: Item[]): [name: string, rest: string] {
    const { name, action } = items[0]!.situation;
    return [name, `${whereAndWhen(items)} ${action}`.trim()];
  }

  /** The row itself stays, so that a change neither closes it nor takes the keyboard's place. */
  function fill(details: HTMLElement, items: Item[]): void {
    const [{ alert, wording }] = items as [Item];
    const [name, rest] = summaryOf(items);
    const [summary, ...articles] = Array.from(details.children);
    Object.assign(details, { lang: wording.language, className: alert.kind === 'warning' ? 'warning' : '' });
    summary!.replaceChildren(make('strong', name), ' ', rest);
    articles.forEach((article) => article.remove());
    for (const item of items) {
      const texts = [item.wording.instruction, item.wording.description, item.alert.sender].filter(Boolean);
      const heading = make('p', make('strong', whereAndWhen([item])));
      details.append(make('article', heading, ...texts.map((text) => make('p', text))));
    }
  }

  /** Events of one name and one action share a row, so that a bad day still takes only a few lines. */
  function groupsInForce(): Map<string, Item[]> {
    const groups = new Map<string, Item[]>();
    for (const alert of feed?.alerts ?? []) {
      const wording = [alert, ...alert.translations].find((one) => one.language.startsWith(language)) ?? alert;
      for (const situation of wording.situations) {
        if (Date.parse(situation.expires) <= Date.now() + skewMs) continue;
        const key = `${situation.name}\n${situation.action}`;
        groups.set(key, [...(groups.get(key) ?? []), { alert, wording, situation }]);
      }
    }
    return groups;
  }

  function render(): void {
    const groups = groupsInForce();
    for (const [key, { details }] of rows) if (!groups.has(key) && rows.delete(key)) details.remove();
    [...groups].forEach(([key, items], i) => {
      const row = rows.get(key) ?? { details: make('details', make('summary')), shown: '' };
      const shown = JSON.stringify(items);
      if (shown !== row.shown) fill(row.details, items);
      rows.set(key, { ...row, shown });
      if (section.children[i] !== row.details) section.insertBefore(row.details, section.children[i] ?? null);
    });
    section.hidden = groups.size === 0;
    if (section.hidden) announcer.replaceChildren();
    announce([...groups.values()]);
  }

  /** A screen reader is told of a new event, a new name or a new county, once in a visit to the site. */
  function announce(groups: Item[][]): void {
    const marksOf = ({ alert, situation }: Item) =>
      ['', ...situation.areas.map(({ code }) => code)].map((code) => `${alert.id} ${situation.name} ${code}`);
    const isNews = (item: Item) => marksOf(item).some((mark) => !announced.includes(mark));
    const news = groups.map((items) => items.filter(isNews)).filter(({ length }) => length > 0);
    if (news.length === 0) return;
    announcer.textContent = news.map((items) => summaryOf(items).join('. ')).join(' ');
    announced = [...new Set([...announced, ...groups.flat().flatMap(marksOf)])];
    try {
      sessionStorage.setItem(STORAGE_KEY, JSON.stringify(announced));
    } catch {
      // Without storage, each page announces them once.
    }
  }

  async function poll(): Promise<void> {
    if (asking) return;
    asking = true;
    const limit = new AbortController();
    const timer = setTimeout(() => limit.abort(), POLL_MS / 2);
    try {
      const response = await fetch(feedUrl, { cache: 'no-cache', credentials: 'omit', signal: limit.signal });
      const next = (await response.json()) as JsonFeed;
      const date = response.headers.get('date') ?? '';
      const ageMs = 1000 * (Number(response.headers.get('age')) || 0);
      // A cache that gives the same answer again must not hold the time still.
      if (date !== lastDate && Date.parse(date)) skewMs = Date.parse(date) + ageMs - Date.now();
      lastDate = date;
      if (Array.isArray(next.alerts)) feed = next;
    } catch {
      // What was last known stays until it expires.
    }
    clearTimeout(timer);
    asking = false;
    render();
  }

  function start(): void {
    const root = host.attachShadow({ mode: 'open' });
    try {
      // Unlike a style element, this is allowed under a strict Content-Security-Policy.
      const sheet = new CSSStyleSheet();
      sheet.replaceSync(STYLE);
      root.adoptedStyleSheets = [sheet];
    } catch {
      root.append(make('style', STYLE));
    }
    try {
      announced = [...(JSON.parse(sessionStorage.getItem(STORAGE_KEY) ?? '[]') as string[])];
    } catch {
      // As above.
    }
    section.hidden = true;
    section.setAttribute('aria-label', wordsFor(language).label);
    announcer.setAttribute('role', 'alert');
    root.append(section, announcer);
    if (document.body.contains(script)) script.before(host);
    else document.body.prepend(host);
    setInterval(() => void poll(), POLL_MS);
    document.addEventListener('visibilitychange', () => void (document.hidden || poll()));
    void poll();
  }

  if (document.body) start();
  else document.addEventListener('DOMContentLoaded', start);
}

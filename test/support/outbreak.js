/** A made-up hour of severe weather, and what listeners' receivers show during it. */
import { seededRandom } from '#server/dsp/random.js';
import { placeOf } from '#server/core/places.js';
import { AlertReceiver } from '#server/sdr/receivers/alert-receiver.js';
import { CarRadio } from '#server/sdr/receivers/car-radio.js';
import { cap, minutes, T0, words } from './alerts.js';

/** Fifteen counties of central Mississippi. */
export const COUNTIES = '007 021 029 049 051 077 079 085 089 121 123 127 129 149 163'
  .split(' ')
  .map((county) => `028${county}`);
export const WMPN = {
  station: { callSign: 'WMPN', frequencyMhz: 91.3, timeZone: 'America/Chicago' },
  coverage: { sameCodes: COUNTIES },
};

const KINDS = {
  TOA: { hazard: 'TO.A', count: 1, lastsMinutes: 360, length: 1380 },
  TOR: { hazard: 'TO.W', count: 6, lastsMinutes: 30, length: 705, severity: 'Extreme' },
  SVR: { hazard: 'SV.W', count: 8, lastsMinutes: 45, length: 765 },
  FFW: { hazard: 'FF.W', count: 2, lastsMinutes: 45, length: 755, response: 'Avoid' },
};
const POLYGON = '32.00,-90.40 32.10,-90.45 32.30,-90.10 32.25,-90.00 32.10,-90.05 32.00,-90.40';
const FOLLOW_UP_EVERY_MS = minutes(10);
const vtecTime = (utcMs) => new Date(utcMs).toISOString().replace(/^\d\d|[-:]|:\d\d\.\d+/g, '');
const toMinute = (utcMs) => Math.floor(utcMs / 60_000) * 60_000;

/**
 * A tornado watch and, at a `load` of 1, six tornado, eight thunderstorm and two flash flood warnings, each followed up
 * every ten minutes. The tornadoes come within 8 to 35 minutes of each other, and the rest within 35.
 */
export function outbreak(seed, load = 1) {
  const random = seededRandom(seed);
  const within = (spanMs) => Math.floor((random() * spanMs) / 20_000) * 20_000;
  const tornadoSpanMs = minutes(8) + within(minutes(27));
  const tornadoesFromMs = minutes(1) + within(minutes(35) - tornadoSpanMs);
  const events = Object.entries(KINDS).flatMap(([code, kind]) =>
    Array.from({ length: code === 'TOA' ? 1 : kind.count * load }, (_, i) => {
      const atMs =
        code === 'TOA'
          ? 0
          : code === 'TOR'
            ? tornadoesFromMs + within(tornadoSpanMs)
            : minutes(1) + within(minutes(35));
      const shuffled = COUNTIES.map((county) => [random(), county])
        .sort()
        .map(([, county]) => county);
      const codes = code === 'TOA' ? COUNTIES : shuffled.slice(0, code === 'TOR' && random() < 0.7 ? 1 : 2);
      return { ...kind, code, codes, number: i + 1, atMs, endMs: toMinute(atMs) + minutes(kind.lastsMinutes) };
    }),
  );
  return { events, messages: events.flatMap(messagesOf).sort((a, b) => a.atMs - b.atMs) };
}

function messagesOf({ code, codes, hazard, number, atMs, endMs, length, severity, response }) {
  const count = code === 'TOA' ? 1 : Math.ceil((endMs - atMs - minutes(2)) / FOLLOW_UP_EVERY_MS);
  return Array.from({ length: count }, (_, i) => {
    const sent = toMinute(T0 + atMs + i * FOLLOW_UP_EVERY_MS);
    const span = `${i ? '000000T0000Z' : vtecTime(sent)}-${vtecTime(T0 + endMs)}`;
    const document = cap({
      id: `${code}${number}-${i}`,
      sent,
      expires: T0 + endMs,
      type: i ? 'Update' : 'Alert',
      references: i ? [`${code}${number}-${i - 1}`] : [],
      code: i ? (code === 'FFW' ? 'FFS' : 'SVS') : code,
      event: {
        TOA: 'Tornado Watch',
        TOR: 'Tornado Warning',
        SVR: 'Severe Thunderstorm Warning',
        FFW: 'Flash Flood Warning',
      }[code],
      codes,
      severity,
      response,
      polygon: code === 'TOA' ? undefined : POLYGON,
      description: `Storm ${number}, report ${i}. ${words(i ? 525 : length - 20)}`,
      instruction: words(244).replaceAll('river', 'storm'),
      vtec: `/O.${i ? 'CON' : 'NEW'}.KJAN.${hazard}.${String(number).padStart(4, '0')}.${span}/`,
    });
    return { atMs: atMs + i * FOLLOW_UP_EVERY_MS, document };
  });
}

const CLOCK = new Intl.DateTimeFormat('en-US', { timeZone: WMPN.station.timeZone, timeStyle: 'short' });
const NAMED = {
  TOR: /Tornado (Warning|Emergency)/,
  SVR: /Thunderstorm Warning/,
  FFW: /Flash Flood (Warning|Emergency)/,
};

/** Plays the hour through a virtual station. Gives each transmission and each RadioText as a receiver had them. */
export function listen(station, { events, messages }, { startMs = T0, each = () => undefined } = {}) {
  const [transmissions, texts] = [[], []];
  let [current, groupMs] = [undefined, undefined];
  const alerts = new AlertReceiver((alert, ended) => {
    if (!current) transmissions.push((current = { startMs: groupMs ?? station.elapsedMs }));
    Object.assign(current, { alert, endMs: station.elapsedMs });
    if (ended) [current, groupMs] = [undefined, undefined];
  });
  const radio = new CarRadio(
    undefined,
    (text) => text !== texts.at(-1)?.text && texts.push({ text, atMs: station.elapsedMs }),
  );
  const waiting = [...messages];
  const endMs = Math.max(...events.filter(({ code }) => code !== 'TOA').map((event) => event.endMs));
  const segments = [];
  while (station.elapsedMs < endMs) {
    while (waiting[0]?.atMs <= station.elapsedMs) void station.deliver(Buffer.from(waiting.shift().document));
    const group = station.next();
    const [, b, c, d] = group;
    const isAlert = b >> 11 === 18;
    if (isAlert && (b & 31) === 0) groupMs = (c >> 12) & 7 ? (groupMs ?? station.elapsedMs) : undefined;
    if (isAlert && (b & 31) === 2) segments.push(d & 63);
    // A segment is on the screen once all three of its repeats have come.
    if (isAlert && (b & 31) === 31 && current && segments.at(-3) === segments.at(-1))
      (current.segmentMs ??= [])[segments.at(-1)] = station.elapsedMs;
    alerts.push(group, station.elapsedMs);
    radio.push(group);
    each(group);
  }
  return {
    events: events.map((event) => ({ ...event, ...toldOf(event, transmissions, startMs) })),
    texts,
    transmissions,
    endMs,
  };
}

/** The transmissions that showed what, where and until when, each with when it began and when it had shown them. */
function toldOf({ code, codes, atMs, endMs }, transmissions, startMs) {
  const until = `Until ${CLOCK.format(startMs + endMs).replace(/\s/, ' ')}`;
  const tellings = transmissions.flatMap(({ alert, segmentMs = [], ...times }) => {
    const { event, text, sameCodes } = alert;
    const placed = codes.every((county) => sameCodes.includes(county) && text.includes(placeOf(county).name));
    const shownMs = segmentMs[Math.ceil((text.indexOf(until) + until.length) / 64)];
    return event === code && placed && text.includes(until) && times.startMs >= atMs && shownMs
      ? { startMs: times.startMs, shownMs }
      : [];
  });
  const waits = tellings.map((telling, i) => (tellings[i + 1]?.shownMs ?? endMs) - telling.startMs);
  const firstMs = (tellings[0]?.shownMs ?? Infinity) - atMs;
  return {
    firstMs,
    switchedOnMs: Math.max(firstMs, ...waits),
    fullText: transmissions.some(
      ({ alert }) => alert.complete && alert.event === code && alert.text.length > 500 && alert.text.includes(until),
    ),
  };
}

/** The worst of each measure, in seconds, and the share of the time in percent. */
export function worstOf({ events, texts, endMs }) {
  const of = (wanted) => events.filter(({ code }) => code !== 'TOA' && (code === 'TOR') === wanted);
  const worst = (some, measure) => Math.max(0, ...some.map(measure)) / 1000;
  const spans = texts.map(({ text, atMs }, i) => ({ text, fromMs: atMs, toMs: texts[i + 1]?.atMs ?? endMs }));
  const unnamedMs = ({ code, codes, atMs, endMs: overMs }) =>
    Math.max(
      ...codes.map((county) => {
        const naming = spans.filter(
          ({ text, fromMs, toMs }) =>
            toMs > atMs && fromMs < overMs && NAMED[code].test(text) && text.includes(placeOf(county).name),
        );
        return Math.max(
          ...[...naming, { fromMs: overMs }].map(({ fromMs }, i) => fromMs - (naming[i - 1]?.toMs ?? atMs)),
        );
      }),
    );
  let [warnedSeconds, shownSeconds] = [0, 0];
  for (let atMs = 0, i = 0; atMs < endMs; atMs += 1000) {
    while (spans[i]?.toMs <= atMs) i++;
    if (!of(true).some((event) => event.atMs <= atMs && atMs < event.endMs)) continue;
    warnedSeconds++;
    shownSeconds += Number(NAMED.TOR.test(spans[i]?.text));
  }
  return {
    tornadoFirst: worst(of(true), ({ firstMs }) => firstMs),
    otherFirst: worst(of(false), ({ firstMs }) => firstMs),
    tornadoSwitchedOn: worst(of(true), ({ switchedOnMs }) => switchedOnMs),
    otherSwitchedOn: worst(of(false), ({ switchedOnMs }) => switchedOnMs),
    tornadoShare: (100 * shownSeconds) / warnedSeconds,
    tornadoUnnamed: worst(of(true), unnamedMs),
    otherUnnamed: worst(of(false), unnamedMs),
  };
}

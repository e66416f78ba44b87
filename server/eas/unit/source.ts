/** A certified EAS unit as a source of alerts: what it sends, and what it hears. */
import type { SourceConfig } from '../../config/alerts.js';
import type { SourceContext } from '../../contracts/source.js';
import { type Cancel, DAY_MS, every, MINUTE_MS } from '../../core/time/clock.js';
import { describeConnection, openConnection } from '../../links/connection.js';
import { refusal } from '../../protocol/cap/document.js';
import { type FeedItem, FeedReader, type UnitMessage } from '../../protocol/endec/feed-reader.js';
import { InputError } from '../../protocol/input-error.js';
import { issuedMs, parseHeader } from '../../protocol/same/header.js';
import { alertFromHeader, MAX_FUTURE_MS } from '../header-alert.js';

export type UnitConfig = Extract<SourceConfig, { type: 'eas-box' }>;

/** A message goes on after this much silence. */
const PAUSE_MS = 80;
/** On a slow line the header goes ahead of its text after this long, since RadioText needs only the header. */
const HEADER_WAITS_MS = 350;
/** Whatever comes after this much silence is no part of the last message. It is longer than a pause between bursts. */
const OVER_MS = 10_000;
const MOST_REDATED = 20;
export const UNIT_CONNECTED = 'Connected';

/** `onSent` hears of each of the unit's activations before the station decides on it. */
export function startUnit(config: UnitConfig, context: SourceContext, onSent: (header: string) => void): Cancel {
  const { clock, health, memory } = context;
  const where = describeConnection(config);
  const reader = new FeedReader();
  const timers = new Map<string, Cancel>();
  let passed: UnitMessage | undefined;
  let connected = false;
  let [skipped, skipNotedMs] = [0, -Infinity];
  /** When each header that was dated ahead was first sent. */
  const redated = new Map<string, number>();

  const later = (name: string, delayMs: number, work: () => void) => {
    timers.get(name)?.();
    timers.set(
      name,
      clock.after(delayMs, () => (timers.delete(name), work())),
    );
  };

  /** The unit is silent for days on end, so when it was last heard must outlast a restart. */
  const notes = () => {
    const known = memory.recall() as { where: string; sinceMs: number; heard: boolean } | undefined;
    return known?.where === where ? known : undefined;
  };

  const showHealth = () => {
    if (!connected) return;
    if (!notes() && clock.trusted) memory.remember({ where, sinceMs: clock.now(), heard: false });
    const { sinceMs = clock.now(), heard = false } = notes() ?? {};
    if (config.silenceDays > 0 && clock.now() - sinceMs > config.silenceDays * DAY_MS) {
      const advice = 'It should send a test every week. Check its cable, and that its port is set to Decoder or News.';
      health.fail('yellow', `nothing from the unit for ${config.silenceDays} days`, advice);
    } else if (heard) {
      health.contact(`${UNIT_CONNECTED} to ${where}`);
      health.state.lastContactMs = sinceMs;
    } else {
      health.close();
      health.waiting(`${UNIT_CONNECTED} to ${where}. To prove the cable, send a weekly test from the unit`);
    }
  };

  /** A wrong speed gives garbage without end, so the history gets one entry a minute, with the count. */
  const skip = (problem: string) => {
    health.note(problem);
    skipped++;
    if (clock.monotonicMs() - skipNotedMs < MINUTE_MS) return;
    skipNotedMs = clock.monotonicMs();
    void context.deliver([
      refusal(new InputError(`${problem} (${skipped} skipped since the start)`), new Uint8Array()),
    ]);
  };

  /** One that is dated ahead cannot be an old message, so it airs from now. One that has expired may be, and does not. */
  const noteSent = (header: string) => {
    const { issued = '', durationMinutes = 0 } = parseHeader(header) ?? {};
    const ageMs = clock.trusted ? clock.now() - (issuedMs(issued, clock.now()) ?? Infinity) : 0;
    const [isAhead, isOver] = [ageMs < -MAX_FUTURE_MS, ageMs >= durationMinutes * MINUTE_MS];
    if (isAhead && !redated.has(header)) redated.set(header, clock.now());
    if (redated.size > MOST_REDATED) redated.delete(redated.keys().next().value!);
    health.warn(
      'clock',
      isAhead || isOver
        ? {
            summary: `it sent a header that ${isAhead ? 'is dated in the future' : 'has expired, and so does not air as text'}: ${header}`,
            advice: 'Check the unit’s clock, its time zone and its daylight saving setting.',
          }
        : undefined,
    );
    if (ageMs < durationMinutes * MINUTE_MS + DAY_MS) onSent(header);
  };

  const pass = (item: FeedItem | undefined) => {
    if (!item) return;
    if ('problem' in item) return skip(item.problem);
    const isKnown = item.header === passed?.header && item.sent === passed.sent;
    if (isKnown && item.text.length <= passed!.text.length) return;
    passed = item;
    if (!isKnown) {
      memory.remember({ where, sinceMs: clock.now(), heard: true });
      showHealth();
      if (item.sent) noteSent(item.header);
      // The CAP behind a header says far more, and 47 CFR 11.55(c) asks that it be looked for.
      context.pollOthers?.();
    }
    void context.deliver([alertFromHeader(item.header, clock, { ...item, sentMs: redated.get(item.header) })]);
  };

  const finish = () => {
    reader.end().forEach(pass);
    passed = undefined;
  };

  const link = openConnection(clock, 'connect', config, {
    data(chunk) {
      reader.push(chunk).forEach(pass);
      later('pause', PAUSE_MS, () => pass(reader.partial));
      later('over', OVER_MS, finish);
      if (timers.has('header') || !reader.partial) return;
      later('header', HEADER_WAITS_MS, () => pass(reader.partial && { ...reader.partial, text: '' }));
    },
    closed: finish,
    state(problem) {
      connected = problem === undefined;
      if (connected) return showHealth();
      health.fail('red', `${where}: ${problem}`, 'Check the cable or the network, and the unit’s port settings.');
    },
  });
  const stopWatching = every(clock, MINUTE_MS, showHealth);
  return () => {
    finish();
    connected = false;
    link.close();
    stopWatching();
    timers.forEach((cancel) => cancel());
  };
}

/** What is done about lost products: NWS's API is asked at once, and until it has answered the loss is on show. */
import type { SourceContext } from '../../../contracts/source.js';
import { HOUR_MS, MINUTE_MS, SECOND_MS } from '../../../core/time/clock.js';
import type { Gap } from './sequences.js';

/** A feed that loses products all the time must not flood the API or the log. */
const POLL_EVERY_MS = 10 * SECOND_MS;
const LOG_EVERY_MS = MINUTE_MS;
const API_ALLOWED_MS = MINUTE_MS;
/** With nothing to fill a gap, its warning stays for as long as most short-fuse warnings last. */
const WARN_FOR_MS = HOUR_MS;

export class Gaps {
  #unlogged: { count: number; latest: Gap } | undefined;
  /** `latestMs` is by the wall clock, as a source's last contact is. The others are monotonic. */
  #unfilled: { firstMs: number; lastMs: number; latestMs: number } | undefined;
  #mustPoll = false;
  #polledMs = -Infinity;
  #loggedMs = -Infinity;

  constructor(private readonly context: SourceContext) {}

  add(gap: Gap): void {
    const { clock } = this.context;
    const nowMs = clock.monotonicMs();
    this.#unlogged = { count: (this.#unlogged?.count ?? 0) + (gap.count ?? 0), latest: gap };
    this.#unfilled = { firstMs: this.#unfilled?.firstMs ?? nowMs, lastMs: nowMs, latestMs: clock.now() };
    this.#mustPoll = true;
    this.review();
  }

  /** Call it every second. */
  review(): void {
    const { clock, health } = this.context;
    const nowMs = clock.monotonicMs();
    const apis = this.context.sources?.().filter(({ type }) => type === 'nws') ?? [];
    if (this.#mustPoll && nowMs - this.#polledMs >= POLL_EVERY_MS) {
      [this.#mustPoll, this.#polledMs] = [false, nowMs];
      this.context.pollOthers?.('nws');
    }
    if (this.#unlogged && nowMs - this.#loggedMs >= LOG_EVERY_MS) {
      const remedy = apis.length > 0 ? ' The Weather Service’s API is asked for any alert among them.' : '';
      health.log('warning', `${describe(this.#unlogged.count, this.#unlogged.latest)}.${remedy}`);
      [this.#unlogged, this.#loggedMs] = [undefined, nowMs];
    }

    if (!this.#unfilled) return;
    const { firstMs, lastMs, latestMs } = this.#unfilled;
    const isFilled = apis.some(({ lastContactMs = 0 }) => lastContactMs > latestMs);
    if (isFilled || nowMs - lastMs > WARN_FOR_MS) {
      this.#unfilled = undefined;
      health.warn('gap', undefined);
    } else if (apis.length === 0)
      health.warn('gap', {
        summary: 'products were missed in the last hour, and an alert may have been among them',
        advice: 'Check weather.gov for warnings in your area. Add an "nws" source, which fills such gaps by itself.',
      });
    else if (nowMs - firstMs > API_ALLOWED_MS && apis.every(({ light }) => light !== 'green'))
      health.warn('gap', {
        summary: 'products were missed, and the Weather Service’s API has not answered since',
        advice: 'Check weather.gov for warnings in your area, and see what is wrong with the "nws" source.',
      });
  }
}

function describe(count: number, latest: Gap): string {
  if (count === 0) return `products may have been missed, because ${latest.detail}`;
  const missed = count === 1 ? '1 product was missed' : `${count} products were missed`;
  return `${missed} (${count === latest.count ? '' : 'most recently: '}${latest.detail})`;
}

/** An event that misses its deadline is a fault that names it. The fault stays until an operator acknowledges it. */
import type { Bulletin } from '../../core/alert/bulletin.js';
import { isSample } from '../../core/alert/event.js';
import { placeName } from '../../core/places.js';
import type { Faults } from '../../core/report.js';
import { type Clock, MINUTE_MS, SECOND_MS } from '../../core/time/clock.js';
import type { Bulletins } from '../change/bulletins.js';

export const LATE_FAULT = 'late';
const MOST_NAMED = 5;

interface Miss {
  /** It has not reached its listeners at all, as against not having been repeated. */
  first: boolean;
  limitMs: number;
}

export class Lateness {
  /** Since the last acknowledgement, by bulletin. */
  readonly #late = new Map<number, { danger: number; words: string }>();
  /** Each miss is reported once, and again only after the bulletin has had the air. */
  readonly #reported = new WeakMap<Bulletin, string>();

  constructor(
    private readonly bulletins: Bulletins,
    private readonly clock: Clock,
    private readonly faults: Pick<Faults, 'set' | 'has'>,
  ) {}

  note(bulletin: Bulletin, { first, limitMs }: Miss): void {
    const occasion = JSON.stringify([
      first,
      bulletin.startedTurn,
      bulletin.audiences.map(({ editions }) => [editions?.brief?.sent, editions?.full.sent]),
    ]);
    if (this.#reported.get(bulletin) === occasion) return;
    this.#reported.set(bulletin, occasion);
    if (!this.faults.has(LATE_FAULT)) this.#late.clear();

    const limit = limitMs < 2 * MINUTE_MS ? `${limitMs / SECOND_MS} s` : `${limitMs / MINUTE_MS} minutes`;
    const what = `was not ${first ? 'sent' : 'repeated'} within ${limit}`;
    const [county, ...others] = Object.keys(bulletin.told);
    const where = county ? ` for ${placeName(county)}${others.length > 0 ? ` and ${others.length} more` : ''}` : '';
    bulletin.times.lateMs ??= this.clock.now();
    this.bulletins.save(bulletin, `missed its deadline: it ${what}`, 'error');
    if (isSample(bulletin)) return;
    this.#late.set(bulletin.id, {
      danger: bulletin.danger + (first ? 1000 : 0),
      words: `The ${bulletin.name}${where} ${what}`,
    });

    const named = [...this.#late.values()].sort((a, b) => b.danger - a.danger).slice(0, MOST_NAMED);
    const rest =
      this.#late.size > named.length ? `. ${this.#late.size - named.length} more missed their deadlines` : '';
    this.faults.set(LATE_FAULT, {
      part: 'decision',
      summary: named.map(({ words }) => words).join('. ') + rest,
      advice:
        'Either the output was down, or more was in force than RDS can carry in time. The most dangerous go first. A fixed sequence or an external encoder may need more alert groups. Acknowledge to clear this.',
    });
  }
}

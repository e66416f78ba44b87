/** The station's alerts without the bench's samples. Relays, signs, notices, EAS and reports take theirs from here alone. */
import { EventEmitter } from 'node:events';
import type { Bulletin } from '../core/alert/bulletin.js';
import { type Change, isSample } from '../core/alert/event.js';
import type { CapManager, Decided } from './cap-manager.js';

interface Decisions {
  on(event: 'decided', listener: (decided: Decided) => void): unknown;
}

export class RealAlerts extends EventEmitter<{ changed: [Bulletin]; news: [Bulletin, Change]; decided: [Decided] }> {
  constructor(
    private readonly manager: Pick<CapManager, 'bulletins' | 'isForBench'>,
    decisions: Decisions,
  ) {
    super();
    const { bulletins } = manager;
    bulletins.on('changed', (bulletin) => isSample(bulletin) || this.emit('changed', bulletin));
    bulletins.on('news', (bulletin, change) => isSample(bulletin) || this.emit('news', bulletin, change));
    decisions.on('decided', (decided) => decided.reading?.alert.sample ?? this.emit('decided', decided));
  }

  get open(): Bulletin[] {
    return this.manager.bulletins.open.filter((bulletin) => !isSample(bulletin));
  }

  /** For streams, websites and automation. What is practiced on the bench may work the box's own relays, but not these. */
  get public(): Bulletin[] {
    return this.open.filter((bulletin) => !this.manager.isForBench(bulletin));
  }
}

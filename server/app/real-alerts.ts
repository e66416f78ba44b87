/** The station's alerts without the bench's samples. Relays, signs, notices, EAS and reports take theirs from here alone. */
import { EventEmitter } from 'node:events';
import type { Decided } from '../capmgr/cap-manager.js';
import type { Bulletins } from '../capmgr/change/bulletins.js';
import type { Bulletin } from '../core/bulletin.js';
import { type Change, isSample } from '../core/event.js';

interface Decisions {
  on(event: 'decided', listener: (decided: Decided) => void): unknown;
}

export class RealAlerts extends EventEmitter<{ changed: [Bulletin]; news: [Bulletin, Change]; decided: [Decided] }> {
  constructor(
    private readonly bulletins: Bulletins,
    decisions: Decisions,
  ) {
    super();
    bulletins.on('changed', (bulletin) => isSample(bulletin) || this.emit('changed', bulletin));
    bulletins.on('news', (bulletin, change) => isSample(bulletin) || this.emit('news', bulletin, change));
    decisions.on('decided', (decided) => decided.reading?.alert.sample ?? this.emit('decided', decided));
  }

  get open(): Bulletin[] {
    return this.bulletins.open.filter((bulletin) => !isSample(bulletin));
  }
}

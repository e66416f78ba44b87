/** For `render --report`: when each event's editions left a virtual station, and when the reference receivers had them. */
import type { Transmission } from '../../contracts/air.js';
import type { Bulletin } from '../../core/alert/bulletin.js';
import type { HeardGroup } from '../../protocol/rds/group.js';
import { AirLog } from '../../sdr/receivers/air-log.js';
import type { VirtualStation } from './virtual-station.js';

/** `arrivedSeconds` counts from the start of the run, and the other times from the event's arrival. Null is never. */
export interface EventReport {
  id: number;
  event: string | null;
  name: string;
  counties: string[];
  messageIds: number[];
  arrivedSeconds: number;
  radioTextSeconds: number | null;
  briefSentSeconds: number | null;
  briefHeardSeconds: number | null;
  fullSentSeconds: number | null;
  fullHeardSeconds: number | null;
  missedDeadline: boolean;
}

interface Watched {
  transmissions: Map<string, Transmission>;
  radioTextMs?: number;
}

export class AirReport {
  readonly #watched = new Map<Bulletin, Watched>();
  readonly #log: AirLog;
  readonly #startMs: number;

  constructor(private readonly virtual: VirtualStation) {
    const { manager, plan } = virtual.station;
    this.#startMs = virtual.clock.now();
    this.#log = new AirLog((text, atMs) => {
      for (const bulletin of plan.bulletinsIn(text)) this.#watch(bulletin).radioTextMs ??= atMs;
    });
    manager.bulletins.on('changed', (bulletin) => {
      if (bulletin.state === 'held' || bulletin.audiences.length === 0) return;
      const { transmissions } = this.#watch(bulletin);
      const { onAir } = plan.oda;
      const message = onAir?.bulletin === bulletin ? onAir.transmission.message : undefined;
      if (message && message.type !== 'cancel')
        transmissions.set(`${message.messageId} ${message.digest}`, onAir!.transmission);
    });
  }

  hear(group: HeardGroup): void {
    this.#log.push(group, this.virtual.clock.now());
  }

  get events(): EventReport[] {
    return Array.from(this.#watched, ([bulletin, { transmissions, radioTextMs }]) => {
      const { id, eventCode, name, told, times } = bulletin;
      const since = (fromMs: number, ...all: (number | undefined)[]) => {
        const firstMs = Math.min(...all.filter((atMs) => atMs !== undefined));
        return firstMs === Infinity ? null : Math.round((firstMs - fromMs) / 100) / 10;
      };
      const heard = Array.from(transmissions.values(), ({ message, edition, summaryLength }) => {
        const reception = this.#log.receptionOf(message);
        const briefMs = reception?.progress.find(({ length }) => length >= summaryLength)?.atMs;
        return { messageId: message.messageId, briefMs, fullMs: edition === 'full' ? reception?.wholeMs : undefined };
      });
      return {
        id,
        event: eventCode ?? null,
        name,
        counties: Object.keys(told),
        messageIds: [...new Set(heard.map(({ messageId }) => messageId))],
        arrivedSeconds: since(this.#startMs, times.arrivedMs)!,
        radioTextSeconds: since(times.arrivedMs, radioTextMs),
        briefSentSeconds: since(times.arrivedMs, times.briefSentMs),
        briefHeardSeconds: since(times.arrivedMs, ...heard.map(({ briefMs }) => briefMs)),
        fullSentSeconds: since(times.arrivedMs, times.fullSentMs),
        fullHeardSeconds: since(times.arrivedMs, ...heard.map(({ fullMs }) => fullMs)),
        missedDeadline: times.lateMs !== undefined,
      };
    });
  }

  #watch(bulletin: Bulletin): Watched {
    if (!this.#watched.has(bulletin)) this.#watched.set(bulletin, { transmissions: new Map() });
    return this.#watched.get(bulletin)!;
  }
}

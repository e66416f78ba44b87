/** Finds, for each event of a family, the bulletin that has told of it so far. */
import type { Bulletin } from '../../core/alert/bulletin.js';
import type { AlertEvent } from '../../core/alert/event.js';

export interface Pair {
  event: AlertEvent;
  bulletin?: Bulletin;
}

/** `unpaired` are bulletins whose event has turned out to be another's, or has gone with the settings. */
export function pair(
  events: readonly AlertEvent[],
  bulletins: readonly Bulletin[],
): { pairs: Pair[]; unpaired: Bulletin[] } {
  const free = new Set(bulletins);
  const pairs: Pair[] = events.map((event) => ({ event }));
  const round = (live: boolean, fits: (bulletin: Bulletin, event: AlertEvent) => boolean) => {
    const offers = pairs
      .filter(({ event, bulletin }) => !bulletin && event.parts.length > 0 === live)
      .flatMap((one) => [...free].map((bulletin) => ({ one, bulletin, kinship: kinshipOf(bulletin, one.event) })))
      .filter(({ one, bulletin, kinship }) => kinship > 0 && fits(bulletin, one.event))
      .sort((a, b) => b.kinship - a.kinship || a.bulletin.id - b.bulletin.id);
    for (const { one, bulletin } of offers) if (!one.bulletin && free.delete(bulletin)) one.bulletin = bulletin;
  };
  const isItself = (bulletin: Bulletin, event: AlertEvent) => bulletin.key === event.key;
  round(true, isItself);
  round(true, succeeds);
  round(false, isItself);
  round(false, (bulletin, event) => !bulletin.hasVtec && bulletin.messages.some((id) => event.messages.includes(id)));
  return { pairs, unpaired: [...free] };
}

/** An event that changes its code, or a header that finds its CAP, goes on in the same bulletin. */
function succeeds(bulletin: Bulletin, event: AlertEvent): boolean {
  return (
    !(bulletin.hasVtec && event.hasVtec) &&
    (!event.hold || bulletin.state === 'held' || bulletin.messages.some((id) => event.messages.includes(id))) &&
    (bulletin.state === 'held' ||
      event.parts.some(({ counties }) => counties.some((county) => county in bulletin.told)))
  );
}

/** 0 if they share no message. A header counts for little, since a nearer CAP event may come and claim it. */
function kinshipOf(bulletin: Bulletin, event: AlertEvent): number {
  const shared = bulletin.messages.filter((id) => event.chain.has(id));
  if (shared.length === 0) return 0;
  const known = bulletin.audiences.some(({ reached }) => reached.length > 0);
  return (
    1 +
    4 * Number(shared.some((id) => !id.startsWith('off-air,'))) +
    2 * Number(bulletin.state !== 'ended') +
    Number(known)
  );
}

/** Where each event is, for log lines, in which ten flood warnings would otherwise all read alike. */
import type { EventSummary } from '#http/routes/history.js';
import { api } from './api.js';
import { whereOf } from './events.js';

const AT_ONCE = 100;
const asked: Record<number, boolean> = {};

/** By the event's number. */
export const eventPlaces = $state<Record<number, string>>({});

export async function learnPlaces(ids: number[]): Promise<void> {
  const unknown = ids.filter((id) => !asked[id] && (asked[id] = true));
  for (let from = 0; from < unknown.length; from += AT_ONCE) {
    const some = unknown.slice(from, from + AT_ONCE);
    const events = await api<EventSummary[]>(`GET /events?ids=${some.join()}`).catch(() => undefined);
    if (!events) some.forEach((id) => (asked[id] = false));
    for (const { id, places } of events ?? []) eventPlaces[id] = whereOf(places, 1);
  }
}

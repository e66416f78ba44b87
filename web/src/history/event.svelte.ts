import type { Status } from '#http/backend.js';
import type { EventDetails } from '#http/routes/history.js';
import { api } from '../lib/api.js';
import { paced } from '../lib/live.svelte.js';
import { Loaded } from '../lib/task.svelte.js';

/** One event, kept up to date. Make it while a component starts. */
export function loadEvent(read: () => [id: number | string, status: Status]): Loaded<EventDetails> {
  const id = $derived(read()[0]);
  const revision = paced(() => read()[1].revision);
  return new Loaded(() => (void revision.value, api<EventDetails>(`GET /events/${id}`)));
}

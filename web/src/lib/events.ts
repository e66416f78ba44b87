/** How an event is named, colored and judged, the same on every page. */
import type { Activation } from '#http/backend.js';
import type { EventSummary } from '#http/routes/history.js';
import { listOf, type Outcome } from './format.js';

/** A class of theme.css that sets `--hazard` and `--on-hazard`. The steps follow `DANGER` on the server. */
export function toneOf({ name, kind, danger }: Pick<EventSummary, 'name' | 'kind' | 'danger'>): string {
  if (kind === 'national' || (danger >= 85 && /Emergenc/.test(name))) return 'tone-emergency';
  if (danger >= 75) return 'tone-grave';
  if (danger >= 60) return 'tone-prompt';
  if (danger >= 44) return 'tone-slow';
  return kind === 'watch' ? 'tone-watch' : 'tone-notice';
}

/** Such as "Avery, Burke and 3 more, NC", from names such as "Avery, NC". */
export function whereOf(places: readonly string[], most = 3): string {
  const states = new Set(places.map((place) => /, ([A-Z]{2})$/.exec(place)?.[1]));
  const [state] = states.size === 1 ? states : [];
  const names = state ? places.map((place) => place.slice(0, -4)) : places;
  const shown = names.length > most + 1 ? [...names.slice(0, most), `${names.length - most} more`] : names;
  return state ? `${listOf(shown)}, ${state}` : shown.join('; ');
}

export function stateOf({ state, cancelled }: EventSummary): string {
  return cancelled ? 'Canceled' : { held: 'Held', active: 'In force', cancelled: 'Canceled', ended: 'Ended' }[state];
}

export function resultOf({ outcome, state }: EventSummary): Outcome {
  const { proof, bench, eas, unheardPlaces, unheardUpdate } = outcome;
  if (proof === 'verified')
    return unheardPlaces.length > 0 || unheardUpdate === 'renamed'
      ? { light: 'yellow', label: `Verified in part${bench ? ', on the bench' : ''}` }
      : { light: 'green', label: bench ? 'Verified on the bench' : 'Verified off air' };
  if (proof === 'not-heard') return { light: 'red', label: 'Sent and not heard' };
  if (proof === 'sent') return { light: 'yellow', label: bench ? 'Sent to no transmitter' : 'Sent, not verified' };
  if (state === 'held') return { light: 'yellow', label: 'Held for approval' };
  if (state === 'active') return { light: 'yellow', label: 'Not yet sent in full' };
  return { light: 'yellow', label: eas ? 'Aired as EAS audio only' : 'Did not air' };
}

/** What the one-line result leaves out. */
export function caveatsOf({ outcome, name, state }: EventSummary): string[] {
  const { unheardPlaces, unheardUpdate, eas } = outcome;
  const not = state === 'active' ? 'has not yet been' : 'was not';
  return [
    unheardUpdate === 'renamed' && `An earlier wording was verified. Its change to ${name} ${not} verified.`,
    unheardUpdate === 'routine' && `Its last update ${not} verified.`,
    unheardPlaces.length > 0 && `It ${not} verified for ${whereOf(unheardPlaces, 6)}.`,
    eas && (eas === 'verified' ? 'EAS audio was sent and heard back.' : 'EAS audio was sent, and not verified.'),
  ].filter((caveat) => typeof caveat === 'string');
}

export const SIGNATURES = {
  valid: 'Valid, from a trusted authority',
  untrusted: 'Intact, but from no configured authority',
  invalid: 'Invalid',
  none: 'None',
};

export const EDITIONS = { brief: 'Brief', full: 'Full text', cancel: 'Cancellation' };

export function activationStateOf({ state, detail }: Pick<Activation, 'state' | 'detail'>): string {
  return detail.includes('nobody hears it') ? 'Played to no sound card, and so not sent' : ACTIVATION_STATES[state];
}

export const ACTIVATION_STATES = {
  preparing: 'Being prepared',
  queued: 'Waiting its turn',
  'on-air': 'On air',
  sent: 'Sent',
  aborted: 'Stopped early',
  failed: 'Failed',
  dropped: 'Not sent',
};

/**
 * What became of an event, from all that is stored of it. A message's own proof follows only the revision that it made,
 * and an event can be reworded with no message, so this looks across revisions.
 */
import type { EventOutcome, Wording } from '../contracts/views/history.js';
import { type Activation, wasDiscarded } from '../core/alert/activation.js';
import type { AirTimes, Proof } from '../core/alert/bulletin.js';
import { placeName } from '../core/places.js';
import { contains } from '../protocol/same/location.js';

export interface StoredWording extends Omit<Wording, 'places' | 'text'> {
  revision: number;
  counties: string[];
}

export interface EventFacts {
  counties: string[];
  /** Absent from bulletins that ended before format 5. */
  times?: AirTimes;
  cancelled: boolean;
  /** The messages that worded it, oldest first. Its cancellation is not among them. */
  versions: { revision: number; name: string }[];
  proofs: { revision: number; proof: Proof }[];
  wordings: StoredWording[];
  activations: Pick<Activation, 'state' | 'verifiedMs' | 'detail'>[];
}

/** Revisions below this are digests, from before format 5, and have no order among themselves. */
const FIRST_ORDERED = 0x10000;

export function isAtOrAfter(revision: number, other: number): boolean {
  return revision === other || (revision >= FIRST_ORDERED && revision > other);
}

export function outcomeOf(facts: EventFacts): EventOutcome {
  const { counties, versions, activations } = facts;
  const sentEas = activations.filter((one) => one.state === 'sent' && !wasDiscarded(one));
  const eas = sentEas.some(({ verifiedMs }) => verifiedMs) ? 'verified' : sentEas.length > 0 ? 'sent' : undefined;
  const own = facts.wordings.filter(({ edition }) => edition !== 'cancel');
  const heard = heardOf(own, facts.times);
  if (heard.length === 0) {
    const proof = unverifiedProof(facts);
    return { proof, bench: own.length > 0 && own.every(({ live }) => live === false), unheardPlaces: [], eas };
  }

  const wasHeard = (version?: { revision: number }) =>
    !version || heard.some(({ revision }) => isAtOrAfter(revision, version.revision));
  const latest = versions.at(-1);
  const renaming = versions[versions.findLastIndex(({ name }) => name !== latest?.name) + 1];
  const codes = heard.flatMap((wording) => wording.counties);
  return {
    proof: 'verified',
    bench: heard[0]!.simulated,
    heardMs: Math.min(...heard.map(({ heardMs }) => heardMs!)),
    unheardPlaces: counties.filter((county) => !codes.some((code) => contains(code, county))).map(placeName),
    unheardUpdate: !wasHeard(renaming) ? 'renamed' : !wasHeard(latest) ? 'routine' : undefined,
    eas,
  };
}

/** What was heard off air, or failing that on the bench. The bench stops counting once the event is owed to a real output. */
function heardOf(wordings: StoredWording[], times: AirTimes | undefined): StoredWording[] {
  const heard = wordings.filter(({ heardMs }) => heardMs !== undefined);
  const offAir = heard.filter(({ simulated }) => !simulated);
  if (offAir.length > 0) return offAir;
  if (wordings.some(({ live }) => live)) return heard.filter(({ live }) => live);
  // Leaving the bench starts an event's times afresh.
  return heard.filter(({ heardMs }) => !times || times.briefHeardMs !== undefined || heardMs! >= times.arrivedMs);
}

function unverifiedProof({ proofs, versions, times, cancelled }: EventFacts): Proof {
  const isOwn = (revision: number) => !cancelled || versions.some((version) => version.revision === revision);
  const own = proofs.filter(({ revision }) => isOwn(revision));
  if (own.some(({ proof }) => proof === 'not-heard')) return 'not-heard';
  const sentUntimed = own.some(({ revision, proof }) => revision < FIRST_ORDERED && proof === 'sent');
  return times?.briefSentMs !== undefined || sentUntimed ? 'sent' : 'waiting';
}

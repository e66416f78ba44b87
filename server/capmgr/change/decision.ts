/** Says what one block of one message has done to the station's bulletins, and why. */
import type { Bulletin } from '../../core/alert/bulletin.js';
import type { Decision } from '../../core/alert/decision.js';
import { describeCodes } from '../../core/places.js';
import { formatTime } from '../../protocol/cap/time.js';
import { isHeader } from '../in-force/links.js';
import type { Reading, Settings } from '../in-force/reading.js';
import type { Standing } from '../in-force/standing.js';
import { actionFor, blocked } from '../screening/policy.js';
import type { Followed } from './bulletins.js';

export interface Outcome {
  decision: Decision;
  bulletin?: Bulletin;
}

/** What a message came to, once its family had been worked out again. */
export interface Aftermath {
  messageId: string;
  /** The station already held it. */
  isRepeat: boolean;
  /** Empty for a message that is not worth holding. */
  standings: Standing[];
  followed: Followed[];
  /** Every bulletin that it belongs to, ended or not. */
  bulletins: Bulletin[];
  nowMs: number;
}

type Refused = Extract<Decision, { air: false }>['why'];
const refuse = (why: Refused, reason: string, bulletin?: Bulletin): Outcome => ({
  decision: { air: false, why, reason },
  bulletin,
});

/** `index` is the block's place in its message. */
export function decide(reading: Reading, index: number, aftermath: Aftermath, settings: Settings): Outcome {
  const { messageId, isRepeat, standings, followed, bulletins } = aftermath;
  const standing = standings.filter(({ statement }) => statement.message.id === messageId)[index];
  // A family can have several of one kind: two events, or one whose two bulletins were joined.
  const alike = bulletins.filter(({ key }) => key === standing?.statement.key);
  const bulletin = alike.find(({ current }) => current?.event.chain.has(messageId)) ?? alike.at(-1);
  const own = followed.find((one) => one.bulletin === bulletin);
  const isNews = followed.some(
    ({ change, bulletin: { state }, was }) => state !== was || (change && change.kind !== 'routine'),
  );
  const ends = reading.intent !== 'issue' || (standing?.status === 'ends' && !standing.verdict);
  const obstacle = ends ? undefined : obstacleTo(reading, standing, aftermath.nowMs, settings);
  if (obstacle) return refuse(obstacle.why, obstacle.reason, bulletin);

  const twin = standing && twinOf(standing, standings);
  if (!isNews && (isRepeat || twin) && (!ends || bulletins.length > 0)) {
    const reason = twin && !isRepeat ? `a duplicate: ${twin}` : 'a repeat of a message that the station already has';
    return refuse('duplicate', reason, bulletin ?? bulletins[0]);
  }
  if (ends || !standing) return decideEnd(reading, followed, bulletins[0]);

  const inForce = own?.bulletin.current?.event.parts.some(
    (part) => part.messageId === (standing.statement.copyOf?.message.id ?? messageId) || part.messageId === messageId,
  );
  if (!own || !inForce) {
    const cancelled = standing.verdict ?? standing.taken.some(({ by }) => by.status === 'ends');
    return refuse(
      'superseded',
      cancelled ? 'it was canceled before it arrived' : 'a later update replaced it before it arrived',
      bulletin,
    );
  }
  const covers = reading.reach.reason;
  if (own.bulletin.state === 'held') {
    const how =
      own.was === 'held' ? 'updates an alert that is held for approval' : "is held for an operator's approval";
    return refuse('held', `${covers}, and ${how}`, bulletin);
  }
  if (own.was === 'active')
    return {
      decision: { air: true, why: 'update', reason: `${covers}; updates the ${own.bulletin.name} on air` },
      bulletin,
    };
  const missed =
    reading.alert.msgType === 'Update' && own.was === undefined ? '; an update whose original was not aired' : '';
  return { decision: { air: true, why: 'new', reason: covers + missed }, bulletin };
}

/** What keeps a block off the air, whatever other messages say. */
function obstacleTo(
  reading: Reading,
  standing: Standing | undefined,
  nowMs: number,
  { config }: Settings,
): { why: Refused; reason: string } | undefined {
  const { infos, reach, expiresMs, alert } = reading;
  if (infos.length === 0) return { why: 'not-an-alert', reason: 'it has no info block, so it says nothing' };
  if (expiresMs <= Math.max(nowMs, alert.sentMs))
    return { why: 'expired', reason: `it expired at ${formatTime(expiresMs)}` };
  if (reach.matched.length === 0) return { why: 'outside-coverage', reason: reach.reason };
  if (standing?.status === 'blocked') return blocked(reading, config.policy);
  if (standing?.status !== 'logged') return undefined;
  return {
    why: 'policy',
    reason: `${reach.reason}, but ${actionFor(standing.statement, config.policy).subject} are only logged`,
  };
}

function twinOf({ statement }: Standing, standings: readonly Standing[]): string | undefined {
  const copy = standings.find((other) => other.statement.copyOf === statement && !isHeader(other.statement));
  const twin = statement.copyOf ?? copy?.statement;
  const by = statement.vtecs.length > 0 && twin?.vtecs.length ? 'VTEC' : 'SAME header';
  return twin && `it has the same ${by} as ${twin.alert.identifier}`;
}

function decideEnd(reading: Reading, followed: readonly Followed[], related: Bulletin | undefined): Outcome {
  const outcomes = followed.flatMap((one) =>
    one.left.length > 0 || (one.was === 'held' && one.bulletin.state === 'ended') ? endOf(one) : [],
  );
  const outcome = outcomes.find(({ decision }) => decision.air) ?? outcomes[0];
  if (outcome) return outcome;
  if (reading.reach.sameCodes.length > 0 && reading.reach.matched.length === 0)
    return refuse('outside-coverage', `a cancellation ${reading.reach.reason}`, related);
  return refuse('nothing-to-cancel', 'it cancels an alert that is not on air here', related);
}

function endOf({ bulletin, left }: Followed): Outcome {
  const { name, audiences, current } = bulletin;
  const where = left.length > 0 ? ` for ${describeCodes(left)}` : '';
  const known = audiences.some(({ reached }) => reached.length > 0);
  const remaining = [...new Set(current?.event.parts.flatMap(({ counties }) => counties))];
  if (!known || current?.event.ends.get(left[0] ?? '')?.how !== 'cancelled')
    return refuse(
      'withdrawn',
      `takes the ${name}${known ? '' : ', which had not yet aired as text,'} off the air${where}`,
      bulletin,
    );
  if (remaining.length > 0)
    return {
      decision: {
        air: true,
        why: 'update',
        reason: `cancels the ${name}${where}; it stays on air for ${describeCodes(remaining)}`,
      },
      bulletin,
    };
  if (audiences.some(({ editions }) => editions))
    return { decision: { air: true, why: 'cancel', reason: `cancels the ${name}${where}` }, bulletin };
  return refuse(
    'withdrawn',
    `takes the ${name} off the air${where} with no word of canceling, since another is in force there`,
    bulletin,
  );
}

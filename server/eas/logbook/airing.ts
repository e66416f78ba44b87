/** Says whether a received message, or an activation, reached the air, and if not, why not. It claims only what is on record. */
import type { EventRows, ProofRow, ReceivedRow } from '../../contracts/views/logbook-rows.js';
import type { Airing } from '../../contracts/views/logbook.js';
import type { Activation } from '../../core/alert/activation.js';
import { sentEntryOf, wentOut } from './compliance.js';

/** Whether text could reach a transmitter at each time in a span: one answer for each spell of the settings. */
export type TextReach = (fromMs: number, toMs: number) => boolean[];

const ANOTHERS_WORDING = 'That was the wording of another message about this event.';
const BEST_FIRST = ['yes', 'unproven', 'no'];
const best = (airings: Airing[]) =>
  airings.toSorted((a, b) => BEST_FIRST.indexOf(a.aired) - BEST_FIRST.indexOf(b.aired))[0];
const airing = (aired: Airing['aired'], label: string, reason = ''): Airing => ({ aired, label, reason });

export function airingOfActivation(activation: Activation): Airing {
  const { state, verified, discarded, unit } = sentEntryOf(activation);
  const sent = unit === undefined ? 'Sent' : `Sent by ${unit}`;
  const reason = sentence(activation.detail);
  if (discarded) return airing('no', 'Not sent', 'It went to no sound card, so nobody heard it and it does not count.');
  if (state === 'sent')
    return verified
      ? airing('yes', `${sent} and verified`, reason)
      : airing('unproven', `${sent}, not verified`, reason);
  if (state === 'aborted') return airing('unproven', 'Cut short', reason);
  if (state === 'on-air') return airing('unproven', 'Going out');
  return airing('no', state === 'failed' ? 'Failed' : state === 'dropped' ? 'Not sent' : 'Waiting', reason);
}

export function airingOfMessage(message: ReceivedRow, event: EventRows, reach: TextReach): Airing {
  const { why, revision } = message;
  const speaksForEvent = why !== 'cancel' && (revision !== null || why === 'duplicate');
  const text =
    textAiring(message, event, speaksForEvent, reach) ??
    (speaksForEvent ? summaryAiring(message, event, reach) : undefined);
  // A certified unit airs what it chooses, whatever Capstan decided.
  const activations = event.activations.filter(
    ({ unit }) => speaksForEvent || (unit !== undefined && why !== 'cancel' && why !== 'withdrawn'),
  );
  const audio = best(activations.map(audioAiring));
  const aired = best([text, audio].filter((one) => one !== undefined))?.aired ?? 'no';
  const unsent = !text && revision !== null;
  const hadNoOutput = reach(message.atMs, message.atMs + 1)[0] === false;
  const reasons = [
    text?.reason,
    audio?.reason,
    unsent &&
      (hadNoOutput
        ? 'When it came, no RDS output reached a transmitter.'
        : 'There is no record that its text was sent in full.'),
    sentence(
      why === 'held' && event.approvedBy
        ? message.reason.replace(/ is held for .*approval/, () => ` was held until approved by ${event.approvedBy}`)
        : message.reason,
    ),
    unsent &&
      event.lastWord &&
      !event.lastWord.endsWith(message.reason) &&
      `The last entry on it: ${sentence(event.lastWord)}`,
  ];
  const label =
    aired === 'no'
      ? 'Not aired'
      : aired === 'yes'
        ? 'Aired and verified'
        : text?.aired === 'unproven'
          ? text.label
          : 'Sent, not verified';
  return airing(aired, label, reasons.filter(Boolean).join(' '));
}

function textAiring(message: ReceivedRow, { proofs }: EventRows, speaksForEvent: boolean, reach: TextReach) {
  const judge = (rows: ProofRow[]) => best(rows.flatMap((row) => proofAiring(row, message, reach) ?? []));
  // In older records a cancellation can share its revision with an update that never aired.
  const isOwn = ({ revision, cancels }: ProofRow) =>
    revision === message.revision && (cancels !== 1 || message.why === 'cancel');
  const own = judge(proofs.filter(isOwn));
  if (own?.aired === 'yes' || !speaksForEvent) return own;
  // The last wording, if no message made it, may be an operator's cancellation, whose proof is not the alert's.
  const other = judge(proofs.filter(({ cancels }, i) => cancels === 0 || (cancels === null && i < proofs.length - 1)));
  if (!other || (own && best([own, other]) === own)) return own;
  return other.aired === 'no' ? other : { ...other, reason: `${other.reason} ${ANOTHERS_WORDING}` };
}

function proofAiring(
  { proof, heardMs, simulated }: ProofRow,
  message: ReceivedRow,
  reach: TextReach,
): Airing | undefined {
  if (heardMs !== null && !simulated) return airing('yes', '', 'Its RDS text was heard off air.');
  if (heardMs === null && proof === 'waiting') return undefined;
  const [fromMs, toMs] = heardMs === null ? [message.atMs, message.expiresMs ?? 0] : [heardMs, heardMs];
  const spells = reach(fromMs, Math.max(fromMs, toMs) + 1);
  if (spells.length > 0 && !spells.includes(true))
    return airing('no', '', 'Its text went only to the bench: no RDS output reached a transmitter.');
  if (spells[0] === false)
    return airing(
      'unproven',
      'Not known',
      'It came before any RDS output reached a transmitter, and was not heard off air.',
    );
  return proof === 'not-heard'
    ? airing('unproven', 'Sent and not heard', 'Its RDS text was sent, and the station’s receiver did not hear it.')
    : airing('unproven', 'Sent, not verified', 'Its RDS text was sent, with no proof from off air.');
}

/** The log does not say whether the receiver that heard it was simulated. */
function summaryAiring(message: ReceivedRow, { summariesMs = [] }: EventRows, reach: TextReach): Airing | undefined {
  const sentMs = summariesMs.filter((atMs) => reach(atMs, atMs + 1)[0] !== false);
  if (sentMs.length === 0) return undefined;
  const reason = sentMs.some((atMs) => atMs >= message.atMs)
    ? 'Its summary was sent. There is no record that more of it was.'
    : `The event’s summary was sent before this came. ${ANOTHERS_WORDING}`;
  return airing('unproven', 'Summary only', reason);
}

function audioAiring(activation: Activation): Airing {
  const { aired, label, reason } = airingOfActivation(activation);
  const words = `EAS audio: ${label[0]!.toLowerCase()}${label.slice(1)}.`;
  return airing(aired, label, wentOut(sentEntryOf(activation)) ? words : `${words} ${reason}`.trim());
}

function sentence(text: string): string {
  return text && `${text[0]!.toUpperCase()}${text.slice(1)}${/[.!?]$/.test(text) ? '' : '.'}`;
}

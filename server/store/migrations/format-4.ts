/**
 * Format 4 kept a trace of each message and, in each bulletin, the state that those messages had left. This turns the
 * two into held messages and bulletins, so that an alert in force goes on under its message ID and wakes nobody again.
 */
import { inflateRawSync } from 'node:zlib';
import type { Bulletin, Proof, Told } from '../../core/alert/bulletin.js';
import { type HeldMessage, idOf, keyInId, type Verdict } from '../../core/alert/event.js';
import { LOCAL_SENDER } from '../../core/alert/local-alert.js';
import { type Alert, type Info, keyOf } from '../../protocol/cap/alert.js';
import { readDocument } from '../../protocol/cap/document.js';
import type { OdaMessage } from '../../protocol/oda/message.js';
import type { Database } from '../database.js';

interface OldBulletin extends Pick<
  Bulletin,
  'id' | 'state' | 'name' | 'kind' | 'headline' | 'expiresMs' | 'holdUntilMs' | 'bench'
> {
  parts: { alert: Omit<Alert, 'infos'>; infos: Info[]; sameCodes: string[]; eventCode?: string; expiresMs: number }[];
  lineage: string[];
  vtecEvent?: string;
  priority: number;
  message: OdaMessage;
  usedDigests: number[];
  announced: boolean;
  transmissions: number;
  proof: Proof;
}

export interface Converted {
  messages: HeldMessage[];
  bulletins: Bulletin[];
}

/** Undefined if there is nothing in the old format to convert. */
export function convertFormat4(database: Database): Converted | undefined {
  const traces = database.all<{ key: string; sent_ms: number }>('SELECT key, sent_ms FROM traces');
  const old = database.documents<OldBulletin>(
    `SELECT json FROM bulletins WHERE (state != 'ended' OR expires_ms >= (SELECT min(sent_ms) FROM traces))
       AND json_valid(json) AND json ->> 'parts' IS NOT NULL`,
  );
  if (traces.length + old.length === 0) return undefined;
  const alerts = originalsOf(database, new Set(traces.map(({ key, sent_ms }) => `${key} ${sent_ms}`)));
  for (const { alert, infos, sameCodes } of old.flatMap(({ parts }) => parts)) {
    // A header heard off air, or a replay with its times moved, cannot be read again from its bytes.
    const narrowed = infos.map((info) => ({ ...info, areas: info.areas.map((area) => ({ ...area, sameCodes })) }));
    if (!alerts.has(idOf(alert))) alerts.set(idOf(alert), { ...alert, infos: narrowed });
  }
  const samples = samplesOf(database);
  const messages = new Map(
    Array.from(alerts, ([id, found]): [string, HeldMessage] => {
      const alert: Alert = samples.has(id) ? { ...found, sample: true } : found;
      return [id, { id: idOf(alert), alert }];
    }),
  );
  const bulletins = old.map((bulletin) => {
    const own = [...messages.values()].filter(({ id }) => bulletin.lineage.includes(keyInId(id)));
    keepVerdict(
      bulletin,
      own.filter((held) => bulletin.parts.some(({ alert }) => messages.get(idOf(alert)) === held)),
    );
    const [first] = database.all<{ atMs: number | null }>(
      'SELECT min(received_ms) AS atMs FROM messages WHERE bulletin_id = ?',
      bulletin.id,
    );
    return convert(
      bulletin,
      own.map(({ id }) => id),
      first?.atMs ?? bulletin.parts[0]?.alert.sentMs ?? 0,
    );
  });
  return { messages: [...messages.values()], bulletins };
}

/** The messages that came from the bench and from nowhere else. */
function samplesOf(database: Database): Set<string> {
  const rows = database.all<{ sender: string; identifier: string; sentMs: number }>(
    `SELECT sender, identifier, sent_ms AS sentMs FROM messages WHERE why != 'bad-signature'
     GROUP BY sender, identifier, sent_ms HAVING min(from_bench) = 1`,
  );
  return new Set(rows.map(idOf));
}

function originalsOf(database: Database, ids: ReadonlySet<string>): Map<string, Alert> {
  const rows = database.all<{ id: number; sender: string; identifier: string; sentMs: number }>(
    `SELECT min(id) AS id, sender, identifier, sent_ms AS sentMs FROM messages
     WHERE sent_ms IN (SELECT sent_ms FROM traces) AND why NOT IN ('bad-signature', 'not-actual', 'not-public', 'not-an-alert')
     GROUP BY sender, identifier, sent_ms`,
  );
  const alerts = new Map<string, Alert>();
  for (const row of rows.filter((candidate) => ids.has(idOf(candidate)))) {
    const [stored] = database.all<{ deflated: Buffer }>(
      'SELECT deflated FROM message_details JOIN documents ON hash = document WHERE message_id = ?',
      row.id,
    );
    const [found] = stored ? readDocument(inflateRawSync(stored.deflated)) : [];
    const item = found?.type === 'link' ? found.summary : found;
    if (item?.type === 'alert' && keyOf(item.alert) === keyOf(row) && item.alert.sentMs === row.sentMs)
      alerts.set(idOf(row), item.alert);
  }
  return alerts;
}

/** The old state may have been an operator's doing, which only a verdict on its messages can keep. */
function keepVerdict(
  { state, vtecEvent, message, holdUntilMs, expiresMs, bench }: OldBulletin,
  messages: HeldMessage[],
): void {
  const action = ({ active: 'approve', cancelled: 'cancel', ended: 'drop', held: undefined } as const)[state];
  const verdict: Verdict | undefined = action && { action, by: 'the station before its upgrade' };
  for (const held of messages) {
    if (verdict) held.verdicts = { ...held.verdicts, [vtecEvent ?? message.event]: verdict };
    if (state === 'held' ? holdUntilMs === expiresMs : held.alert.sender === LOCAL_SENDER)
      held.action = state === 'held' ? 'hold' : 'air';
    if (bench && state === 'active' && held.alert.sender === LOCAL_SENDER) held.madeOnBench = true;
  }
}

function convert(old: OldBulletin, messages: string[], arrivedMs: number): Bulletin {
  const { id, state, name, kind, headline, expiresMs, bench, proof, announced, transmissions, parts } = old;
  const { type, alarm, messageId, digest, ...content } = old.message;
  const counties = state === 'held' ? [] : [...new Set(parts.flatMap(({ sameCodes }) => sameCodes))];
  const sentMs = parts[0]?.alert.sentMs ?? 0;
  const told: Told = {
    alarmLevel: 0,
    sentMs,
    expiresMs,
    gist: '',
    inherited: true,
    overMs: state === 'active' ? undefined : sentMs,
  };
  const cancels = type === 'cancel';
  const full = { content, alarm, cancels, summaryLength: 0, control: { type, digest }, sent: transmissions };
  const audience = {
    messageId,
    counties,
    reached: announced ? counties : [],
    started: announced,
    editions: state === 'ended' ? undefined : { full },
    usedDigests: [...old.usedDigests, digest],
    owed: transmissions > 0 ? undefined : ('first' as const),
    hadFull: transmissions > 0,
    proof,
  };
  return {
    id,
    state,
    cancelled: cancels || undefined,
    key: old.vtecEvent ?? content.event,
    hasVtec: old.vtecEvent !== undefined,
    messages,
    name,
    kind,
    eventCode: content.event || undefined,
    danger: old.priority,
    headline,
    text: content.text,
    expiresMs,
    holdUntilMs: old.holdUntilMs === expiresMs ? undefined : old.holdUntilMs,
    told: Object.fromEntries(counties.map((county) => [county, told])),
    audiences: state === 'held' ? [] : [audience],
    turn: 0,
    startedTurn: announced ? 0 : undefined,
    revision: digest,
    revisionAired: announced,
    proof,
    bench,
    times: { arrivedMs },
  };
}

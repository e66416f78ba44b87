/** Everything that is stored of one event, put together. */
import type { Airing, EventDetails, EventSummary, Lane, Wording } from '../contracts/views/history.js';
import type { Activation } from '../core/alert/activation.js';
import type { Bulletin, Evidence } from '../core/alert/bulletin.js';
import { DANGER } from '../core/alert/event.js';
import { placeName } from '../core/places.js';
import type { OdaMessage } from '../protocol/oda/message.js';
import type { Database } from './database.js';
import { type EventFacts, isAtOrAfter, outcomeOf, type StoredWording } from './event-outcome.js';
import type { Records } from './records.js';

/** One that ended before format 5 stays as it was written, with `message` and `parts` in place of the rest. */
type StoredBulletin = Pick<Bulletin, 'id' | 'state' | 'name' | 'kind' | 'expiresMs'> &
  Partial<Bulletin> & { message?: OdaMessage; parts?: { sameCodes: string[] }[] };

interface Version {
  id: number;
  revision: number;
  name: string;
}

/** An event that was dropped or withdrawn keeps its expiry, so the last line of its log says when it really ended. */
export const END_OF_BULLETIN = `iif(b.state != 'ended', b.expires_ms,
  min(b.expires_ms, coalesce((SELECT at_ms FROM log WHERE bulletin_id = b.id ORDER BY id DESC LIMIT 1), b.expires_ms)))`;

/** Before the air log, only its words told a cancellation's evidence from the alert's. */
const CANCELLATION = /^Cancel(led|ado): /;
const MOST = { messages: 300, logLines: 500, lanes: 60 };

export class EventRecords {
  constructor(
    private readonly database: Database,
    private readonly records: Pick<Records, 'messagesWhere'>,
  ) {}

  summary(id: number): EventSummary | undefined {
    return this.#gather(id)?.summary;
  }

  details(id: number): EventDetails | undefined {
    const { database } = this;
    const gathered = this.#gather(id);
    if (!gathered) return undefined;
    const { summary, bulletin, versions, wordings } = gathered;
    const editions = bulletin.audiences?.findLast((audience) => audience.editions?.full.cancels === false)?.editions;
    const latestMessageId = versions.at(-1)?.id;
    const [latest] = database.all<{ text: string }>(
      'SELECT text FROM message_details WHERE message_id = ?',
      latestMessageId,
    );
    const cancellations = wordings.filter(({ edition }) => edition === 'cancel').map(({ text }) => text);
    const rank = ({ bench, edition }: Evidence) => 2 * Number(!bench) + Number(edition !== 'brief');
    const evidence = database
      .documents<Evidence>('SELECT evidence AS json FROM proofs WHERE bulletin_id = ? AND evidence IS NOT NULL', id)
      .filter(({ text }) => !cancellations.includes(text))
      .sort((a, b) => rank(b) - rank(a) || a.heardMs - b.heardMs);
    return {
      ...summary,
      brief: editions ? editions.brief?.content.text : wordings.findLast(({ edition }) => edition === 'brief')?.text,
      text: editions?.full.content.text ?? latest?.text ?? bulletin.text ?? '',
      latestMessageId,
      times: bulletin.times,
      messages: this.records.messagesWhere(`m.bulletin_id = ? ORDER BY m.id LIMIT ${MOST.messages}`, id),
      wordings: wordings.map(({ revision, counties, ...rest }) => ({ ...rest, places: counties.map(placeName) })),
      evidence: summary.outcome.proof === 'verified' ? evidence[0] : undefined,
      activations: database.documents('SELECT json FROM activations WHERE bulletin_id = ? ORDER BY id', id),
      log: database
        .all<EventDetails['log'][0]>(
          `SELECT at_ms AS atMs, level, text, bulletin_id AS bulletinId FROM log WHERE bulletin_id = ?
           ORDER BY id DESC LIMIT ${MOST.logLines}`,
          id,
        )
        .reverse(),
    };
  }

  /** The events that are open or have been on air since `fromMs`: those in force first, and then by danger. */
  lanes(fromMs: number, toMs: number): Lane[] {
    // No transmission lasts a quarter of an hour.
    const airings = this.database
      .all<Omit<Airing, 'whole'> & { id: number; whole: number }>(
        `SELECT bulletin_id AS id, edition, started_ms AS startedMs, ended_ms AS endedMs, whole
         FROM airings JOIN wordings w ON w.id = wording_id WHERE started_ms BETWEEN ? AND ? ORDER BY started_ms`,
        fromMs - 900_000,
        toMs,
      )
      .filter(({ startedMs, endedMs }) => (endedMs ?? Math.max(startedMs, fromMs)) >= fromMs);
    const open = this.database.all<{ id: number }>(
      "SELECT id FROM bulletins WHERE state != 'ended' ORDER BY iif(json_valid(json), json ->> 'danger', 0) DESC",
    );
    const ids = [...new Set([...open, ...airings.toReversed()].map(({ id }) => id))].slice(0, MOST.lanes);
    const inForce = ({ state }: Lane) => Number(state === 'active' || state === 'held');
    return ids
      .flatMap((id): Lane | [] => {
        const gathered = this.#gather(id);
        if (!gathered) return [];
        return {
          ...gathered.summary,
          airings: airings
            .filter((airing) => airing.id === id)
            .map(({ edition, startedMs, endedMs, whole }) => ({ edition, startedMs, endedMs, whole: Boolean(whole) })),
          heardMs: gathered.wordings.flatMap(({ heardMs }) => heardMs ?? []),
          easMs: gathered.activations.flatMap(({ startedMs, state }) =>
            startedMs && ['on-air', 'sent', 'aborted'].includes(state) ? startedMs : [],
          ),
        };
      })
      .sort((a, b) => inForce(b) - inForce(a) || (inForce(a) ? b.danger - a.danger : b.untilMs - a.untilMs));
  }

  #gather(id: number) {
    const { database } = this;
    const [bulletin] = database.documents<StoredBulletin>('SELECT json FROM bulletins WHERE id = ?', id);
    if (!bulletin) return undefined;
    const [about] = database.all<{ endMs: number; firstMs: number | null; sample: number | null }>(
      `SELECT ${END_OF_BULLETIN} AS endMs, min(received_ms) AS firstMs, max(from_bench) AS sample
       FROM bulletins b LEFT JOIN messages ON bulletin_id = b.id WHERE b.id = ?`,
      id,
    );
    const versions = database.all<Version>(
      "SELECT id, digest AS revision, name FROM messages WHERE bulletin_id = ? AND digest IS NOT NULL AND why != 'cancel' ORDER BY id",
      id,
    );
    const { state, name, kind, told = {}, parts = [], message, times, audiences = [] } = bulletin;
    const toldCounties = [...Object.keys(told), ...parts.flatMap(({ sameCodes }) => sameCodes)];
    const counties = [...new Set(toldCounties.length > 0 ? toldCounties : this.#codesOf(versions.slice(-1)))];
    const cancelled = state === 'cancelled' || Boolean(bulletin.cancelled) || message?.type === 'cancel';
    const wordings = this.#wordings(id, versions);
    const activations = database.documents<Pick<Activation, 'state' | 'startedMs' | 'verifiedMs' | 'detail'>>(
      "SELECT json_remove(json, '$.scripts') AS json FROM activations WHERE bulletin_id = ? AND json_valid(json)",
      id,
    );
    const proofs = database.all<EventFacts['proofs'][0]>(
      'SELECT digest AS revision, proof FROM proofs WHERE bulletin_id = ?',
      id,
    );
    // An audience's time moves when a change of settings rewords its cancellation, and the log's does not.
    const loggedSql =
      "SELECT at_ms AS atMs FROM log WHERE bulletin_id = ? AND text GLOB '*: cancel*ed by *' ORDER BY id DESC LIMIT 1";
    const [logged] = cancelled ? database.all<{ atMs: number }>(loggedSql, id) : [];
    const cancelledMs = logged?.atMs ?? Math.max(...audiences.map((audience) => audience.cancelledMs ?? -Infinity));
    const summary: EventSummary = {
      id,
      name,
      code: bulletin.eventCode ?? (message?.event || undefined),
      kind,
      danger: bulletin.danger ?? DANGER.statement,
      places: counties.map(placeName),
      state,
      cancelled,
      sample: Boolean(about?.sample),
      arrivedMs: about?.firstMs ?? times?.arrivedMs ?? bulletin.expiresMs,
      untilMs: cancelled && cancelledMs > -Infinity ? cancelledMs : (about?.endMs ?? bulletin.expiresMs),
      outcome: outcomeOf({ counties, times, cancelled, versions, proofs, wordings, activations }),
      transmissions: wordings.reduce((sum, one) => sum + (one.edition === 'cancel' ? 0 : one.transmissions), 0),
    };
    return { summary, bulletin, versions, wordings, activations };
  }

  /** Oldest first. Those from before the air log are known only by their evidence. */
  #wordings(id: number, versions: Version[]): (StoredWording & Pick<Wording, 'text'>)[] {
    const logged = this.database
      .documents<StoredWording & { text: string; codes: string }>(
        `SELECT json_patch('{}', json_object('edition', edition, 'messageId', message_id, 'revision', revision,
           'codes', counties, 'text', text, 'live', live, 'heardMs', heard_ms, 'simulated', simulated,
           'firstMs', (SELECT started_ms FROM airings WHERE id = (SELECT min(id) FROM airings WHERE wording_id = w.id)),
           'transmissions', (SELECT count(*) FROM airings WHERE wording_id = w.id AND whole = 1))) AS json
         FROM wordings w WHERE bulletin_id = ? ORDER BY id`,
        id,
      )
      .map(({ codes, live, simulated, ...rest }) => ({
        ...rest,
        counties: codes.split(' ').filter(Boolean),
        live: Boolean(live),
        simulated: Boolean(simulated),
      }));
    const earlier = this.database
      .documents<Omit<Evidence, 'groups'> & { revision: number }>(
        `SELECT json_set(json_remove(evidence, '$.groups'), '$.revision', digest) AS json FROM proofs p
         WHERE bulletin_id = ? AND NOT EXISTS (
           SELECT 1 FROM wordings w WHERE w.bulletin_id = p.bulletin_id AND revision = p.digest AND heard_ms IS NOT NULL)
           AND json_valid(evidence)`,
        id,
      )
      .sort((a, b) => a.heardMs - b.heardMs)
      .map(({ revision, edition = 'full', text, heardMs, delayMs, bench }) => {
        const made = versions.findLast((version) => isAtOrAfter(revision, version.revision));
        return {
          edition: CANCELLATION.test(text) ? ('cancel' as const) : edition,
          revision,
          counties: this.#codesOf(made ? versions.slice(0, versions.indexOf(made) + 1) : []),
          text,
          firstMs: heardMs - delayMs,
          transmissions: 0,
          heardMs,
          simulated: Boolean(bench),
        };
      });
    return [...earlier, ...logged];
  }

  #codesOf(versions: Version[]): string[] {
    const rows = this.database.all<{ codes: string }>(
      'SELECT same_codes AS codes FROM message_details WHERE message_id IN (SELECT value FROM json_each(?))',
      JSON.stringify(versions.map(({ id }) => id)),
    );
    return [...new Set(rows.flatMap(({ codes }) => codes.split(' ').filter(Boolean)))];
  }
}

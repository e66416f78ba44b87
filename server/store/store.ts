/**
 * What the running station writes, and reads back when it starts.
 * A chained row is never revised with REPLACE, which would remove the old row without telling the chain.
 */
import { createHash } from 'node:crypto';
import { deflateRawSync } from 'node:zlib';
import type { Activation } from '../core/alert/activation.js';
import type { Bulletin, Evidence } from '../core/alert/bulletin.js';
import type { MessageRecord } from '../core/alert/decision.js';
import type { HeldMessage } from '../core/alert/event.js';
import { LOCAL_SENDER } from '../core/alert/local-alert.js';
import type { LogEntry } from '../core/report.js';
import type { Alert } from '../protocol/cap/alert.js';
import type { Database } from './database.js';
import { convertFormat4 } from './migrations/format-4.js';

export class Store {
  readonly #memory: Map<string, unknown>;

  constructor(readonly database: Database) {
    this.#memory = new Map(
      database.documents<[string, unknown]>(
        'SELECT json_array(key, json(json)) AS json FROM memory WHERE json_valid(json)',
      ),
    );
    const converted = convertFormat4(database);
    if (!converted) return;
    database.transaction(() => {
      converted.messages.forEach((message) => this.holdMessage(message));
      converted.bulletins.forEach((bulletin) => this.saveBulletin(bulletin));
      database.run('DELETE FROM traces');
    });
  }

  transaction(work: () => void): void {
    this.database.transaction(work);
  }

  /** Small values that must outlive a restart. */
  recall(key: string): unknown {
    return this.#memory.get(key);
  }

  remember(key: string, value: unknown): void {
    const { database } = this;
    this.#memory.set(key, value);
    database.write(
      () =>
        database
          .statement('INSERT INTO memory VALUES (?, ?) ON CONFLICT DO UPDATE SET json = excluded.json')
          .run(key, JSON.stringify(value)),
      `memory ${key}`,
    );
  }

  saveMessage(record: MessageRecord): void {
    const { database } = this;
    const { decision, bytes } = record;
    const hash = createHash('sha256').update(bytes).digest();
    const deflated = deflateRawSync(bytes, { level: 1, memLevel: 5, windowBits: 13, chunkSize: 4096 });
    const { receivedMs, source, identifier, sender, sentMs, expiresMs, event, name, signature, bulletinId, revision } =
      record;
    const row = [
      Math.round(receivedMs),
      source,
      identifier,
      sender,
      sentMs,
      expiresMs,
      event,
      name,
      signature,
      Number(decision.air),
      decision.why,
      decision.reason,
      bulletinId,
      revision,
      Number(record.fromBench ?? false),
    ];
    const details = [record.sameCodes.join(' '), record.text, record.easHeader, hash];
    database.write(() => {
      const id = database
        .statement(`INSERT INTO messages VALUES (NULL${', ?'.repeat(row.length)})`)
        .run(row).lastInsertRowid;
      // Only if somebody deleted the last message by hand is there a row to replace, and that must not stop all writes.
      database.statement('REPLACE INTO message_details VALUES (?, ?, ?, ?, ?)').run(id, ...details);
      database.statement('INSERT OR IGNORE INTO documents VALUES (?, ?)').run(hash, deflated);
    });
  }

  reviseMessage({ identifier, sender, sentMs, sample }: Alert, { id, revision, state }: Bulletin): void {
    this.database.run(
      `UPDATE messages SET bulletin_id = ?, digest = ?, air = ?, why = ?, reason = 'in force after a change of settings or of the clock. At first: ' || reason
       WHERE id = (SELECT id FROM messages WHERE identifier = ? AND sender = ? AND sent_ms = ? AND digest IS NULL
         AND why != 'bad-signature' AND (from_bench = ? OR sender = ?) ORDER BY id DESC LIMIT 1)`,
      id,
      revision,
      Number(state !== 'held'),
      state === 'held' ? 'held' : 'new',
      identifier,
      sender,
      sentMs,
      Number(sample ?? false),
      LOCAL_SENDER,
    );
  }

  heldMessages(): HeldMessage[] {
    return this.database.documents('SELECT json FROM held_messages');
  }

  holdMessage(message: HeldMessage): void {
    const { database } = this;
    const { id, alert } = message;
    const save = () =>
      database.statement('REPLACE INTO held_messages VALUES (?, ?, ?)').run(id, alert.sentMs, JSON.stringify(message));
    database.write(save, `held ${id}`);
  }

  releaseMessage(id: string): void {
    this.database.write(() => this.database.statement('DELETE FROM held_messages WHERE id = ?').run(id), `held ${id}`);
  }

  /** The `digest` column of `proofs` and `messages` holds a bulletin's revision. */
  saveBulletin(bulletin: Bulletin): void {
    const { database } = this;
    const { id, proof, revision } = bulletin;
    database.transaction(() => {
      const save = () =>
        database
          .statement('REPLACE INTO bulletins VALUES (?, ?, ?, ?)')
          .run(id, bulletin.state, Math.round(bulletin.expiresMs), JSON.stringify({ ...bulletin, current: undefined }));
      database.write(save, `bulletin ${id}`);
      const upsert = 'INSERT INTO proofs VALUES (?, ?, ?, NULL) ON CONFLICT DO UPDATE SET proof = excluded.proof';
      database.write(() => database.statement(upsert).run(id, revision, proof), `proof ${id} ${revision}`);
    });
  }

  recentBulletins(): Bulletin[] {
    const sql =
      "SELECT json FROM bulletins WHERE state != 'ended' OR expires_ms >= (SELECT min(sent_ms) FROM held_messages)";
    // Those that ended long before format 5 stay as they were written.
    return this.database.documents<Bulletin>(sql).filter((bulletin) => 'audiences' in bulletin);
  }

  lastBulletinId(): number {
    return this.database.all<{ id: number | null }>('SELECT max(id) AS id FROM bulletins')[0]?.id ?? 0;
  }

  /** A full text's evidence is never replaced by a brief's, unless it was heard only on the bench. */
  saveEvidence(evidence: Evidence, revision: number): void {
    this.database.run(
      `INSERT INTO proofs VALUES (?, ?, 'verified', ?) ON CONFLICT DO UPDATE
       SET proof = 'verified', evidence = iif(evidence IS NULL OR evidence ->> 'edition' = 'brief'
         OR (evidence ->> 'bench' AND NOT excluded.evidence ->> 'bench'), excluded.evidence, evidence)`,
      evidence.bulletinId,
      revision,
      JSON.stringify(evidence),
    );
  }

  markSent(bulletinId: number, revision: number): void {
    this.database.run(
      "UPDATE proofs SET proof = 'sent' WHERE bulletin_id = ? AND digest = ? AND proof = 'waiting'",
      bulletinId,
      revision,
    );
  }

  log({ atMs, level, text, bulletinId }: LogEntry): void {
    this.database.run('INSERT INTO log VALUES (NULL, ?, ?, ?, ?)', Math.round(atMs), level, text, bulletinId);
  }

  saveActivation(activation: Activation): void {
    this.database.run(
      `INSERT INTO activations VALUES (?, ?, ?, ?) ON CONFLICT DO UPDATE
       SET created_ms = excluded.created_ms, bulletin_id = excluded.bulletin_id, json = excluded.json`,
      activation.id,
      Math.round(activation.createdMs),
      activation.bulletinId,
      JSON.stringify(activation),
    );
  }

  activationsSince(utcMs: number): Activation[] {
    return this.database.documents('SELECT json FROM activations WHERE created_ms >= ? ORDER BY id', utcMs);
  }
}

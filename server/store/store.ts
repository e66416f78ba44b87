/** What the running station writes, and reads back when it starts. */
import { createHash } from 'node:crypto';
import { deflateRawSync } from 'node:zlib';
import type { Activation } from '../core/activation.js';
import type { Bulletin, Evidence } from '../core/bulletin.js';
import type { MessageRecord, Trace } from '../core/decision.js';
import type { LogEntry } from '../core/report.js';
import type { Database } from './database.js';

export class Store {
  readonly #memory: Map<string, unknown>;

  constructor(readonly database: Database) {
    this.#memory = new Map(
      database.documents<[string, unknown]>(
        'SELECT json_array(key, json(json)) AS json FROM memory WHERE json_valid(json)',
      ),
    );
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
      () => database.statement('REPLACE INTO memory VALUES (?, ?)').run(key, JSON.stringify(value)),
      `memory ${key}`,
    );
  }

  saveMessage(record: MessageRecord): void {
    const { database } = this;
    const { decision, trace, bytes } = record;
    const hash = createHash('sha256').update(bytes).digest();
    const deflated = deflateRawSync(bytes, { level: 1, memLevel: 5, windowBits: 13, chunkSize: 4096 });
    const { receivedMs, source, identifier, sender, sentMs, expiresMs, event, name, signature, bulletinId, digest } =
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
      digest,
    ];
    const details = [record.sameCodes.join(' '), record.text, record.easHeader, hash];
    database.write(() => {
      const id = database
        .statement(`INSERT INTO messages VALUES (NULL${', ?'.repeat(row.length)})`)
        .run(row).lastInsertRowid;
      database.statement('INSERT INTO message_details VALUES (?, ?, ?, ?, ?)').run(id, ...details);
      database.statement('INSERT OR IGNORE INTO documents VALUES (?, ?)').run(hash, deflated);
      if (trace)
        database
          .statement('REPLACE INTO traces VALUES (?, ?, ?, ?)')
          .run(trace.key, trace.sentMs, trace.forgetMs, JSON.stringify(trace));
    });
  }

  traces(): Trace[] {
    return this.database.documents('SELECT json FROM traces');
  }

  saveBulletin(bulletin: Bulletin): void {
    const { database } = this;
    const { id, proof, message } = bulletin;
    database.transaction(() => {
      const save = () =>
        database
          .statement('REPLACE INTO bulletins VALUES (?, ?, ?, ?)')
          .run(id, bulletin.state, bulletin.expiresMs, JSON.stringify(bulletin));
      database.write(save, `bulletin ${id}`);
      const upsert = 'INSERT INTO proofs VALUES (?, ?, ?, NULL) ON CONFLICT DO UPDATE SET proof = excluded.proof';
      database.write(() => database.statement(upsert).run(id, message.digest, proof), `proof ${id} ${message.digest}`);
    });
  }

  openBulletins(): Bulletin[] {
    return this.database.documents("SELECT json FROM bulletins WHERE state != 'ended'");
  }

  lastBulletinId(): number {
    return this.database.all<{ id: number | null }>('SELECT max(id) AS id FROM bulletins')[0]?.id ?? 0;
  }

  saveEvidence(evidence: Evidence): void {
    this.database.run(
      "REPLACE INTO proofs VALUES (?, ?, 'verified', ?)",
      evidence.bulletinId,
      evidence.digest,
      JSON.stringify(evidence),
    );
  }

  log({ atMs, level, text, bulletinId }: LogEntry): void {
    this.database.run('INSERT INTO log VALUES (NULL, ?, ?, ?, ?)', Math.round(atMs), level, text, bulletinId);
  }

  saveActivation(activation: Activation): void {
    this.database.run(
      'REPLACE INTO activations VALUES (?, ?, ?, ?)',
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

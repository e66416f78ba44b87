import { HISTORY_STEP } from './history-step.js';
import { LOGBOOK_STEP } from './logbook-step.js';

/**
 * The database's layout, as steps from nothing. `user_version` counts the steps taken.
 * A released step is never edited: a change is a new step at the end.
 */
export const MIGRATIONS: readonly string[] = [
  // 1. Alerts. A message's row is narrow, with its text and bytes apart, so that a search reads little.
  `CREATE TABLE messages (
     id INTEGER PRIMARY KEY, received_ms INTEGER NOT NULL, source TEXT NOT NULL, identifier TEXT NOT NULL,
     sender TEXT NOT NULL, sent_ms INTEGER, expires_ms INTEGER, event TEXT, name TEXT NOT NULL,
     signature TEXT NOT NULL, air INTEGER NOT NULL, why TEXT NOT NULL, reason TEXT NOT NULL,
     bulletin_id INTEGER, digest INTEGER);
   CREATE INDEX messages_by_time ON messages (received_ms);
   CREATE INDEX messages_by_bulletin ON messages (bulletin_id) WHERE bulletin_id IS NOT NULL;
   CREATE TABLE message_details (
     message_id INTEGER PRIMARY KEY, same_codes TEXT NOT NULL, text TEXT NOT NULL, eas_header TEXT, document BLOB);
   CREATE INDEX details_by_document ON message_details (document) WHERE document IS NOT NULL;
   CREATE TABLE documents (hash BLOB PRIMARY KEY, deflated BLOB NOT NULL);
   CREATE TABLE traces (key TEXT NOT NULL, sent_ms INTEGER NOT NULL, forget_ms INTEGER NOT NULL, json TEXT NOT NULL, PRIMARY KEY (key, sent_ms));
   CREATE TABLE bulletins (id INTEGER PRIMARY KEY, state TEXT NOT NULL, expires_ms INTEGER NOT NULL, json TEXT NOT NULL);
   CREATE INDEX open_bulletins ON bulletins (id) WHERE state != 'ended';
   CREATE TABLE proofs (bulletin_id INTEGER NOT NULL, digest INTEGER NOT NULL, proof TEXT NOT NULL, evidence TEXT, PRIMARY KEY (bulletin_id, digest));
   CREATE TABLE log (id INTEGER PRIMARY KEY, at_ms INTEGER NOT NULL, level TEXT NOT NULL, text TEXT NOT NULL, bulletin_id INTEGER);
   CREATE INDEX log_by_bulletin ON log (bulletin_id) WHERE bulletin_id IS NOT NULL;
   CREATE TABLE memory (key TEXT PRIMARY KEY, json TEXT NOT NULL);`,

  // 2. EAS.
  `CREATE TABLE activations (id INTEGER PRIMARY KEY, created_ms INTEGER NOT NULL, bulletin_id INTEGER, json TEXT NOT NULL);
   CREATE INDEX activations_by_time ON activations (created_ms);`,

  // 3. Who did what, and the configuration's past.
  `CREATE TABLE audit (id INTEGER PRIMARY KEY, at_ms INTEGER NOT NULL, user TEXT NOT NULL, address TEXT NOT NULL, action TEXT NOT NULL);
   CREATE TABLE configurations (id INTEGER PRIMARY KEY, at_ms INTEGER NOT NULL, user TEXT NOT NULL, json TEXT NOT NULL);`,

  // 4. Gauges. The rows lie in order of gauge and time, so that one gauge's year is read in one sweep.
  `CREATE TABLE readings (
     gauge INTEGER NOT NULL, at_ms INTEGER NOT NULL, raw REAL NOT NULL, usable INTEGER NOT NULL,
     PRIMARY KEY (gauge, at_ms)) WITHOUT ROWID;`,

  // 5. The messages from which what is in force is derived. `format-4.ts` fills it, and empties `traces`.
  //    And the mark on what came from the bench.
  `CREATE TABLE held_messages (id TEXT PRIMARY KEY, sent_ms INTEGER NOT NULL, json TEXT NOT NULL);
   ALTER TABLE messages ADD COLUMN from_bench INTEGER NOT NULL DEFAULT 0;
   UPDATE messages SET from_bench = 1 WHERE source IN ('bench sample', 'bench replay', 'bench file');`,

  // 6. The station log's chain of hashes.
  LOGBOOK_STEP,

  // 7. History by event, and what was on air when.
  HISTORY_STEP,

  // 8. The signal's history: for each length of step, a ring of slots.
  `CREATE TABLE signal_history (
     simulated INTEGER NOT NULL, step_ms INTEGER NOT NULL, slot INTEGER NOT NULL, at_ms INTEGER NOT NULL,
     json TEXT NOT NULL, PRIMARY KEY (simulated, step_ms, slot)) WITHOUT ROWID`,
];

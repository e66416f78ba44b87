/** Notes, signatures and holds are only ever added to. `chain.ts` links the rows that are there already. */
export const LOGBOOK_STEP = `
  CREATE TABLE chain (
    seq INTEGER PRIMARY KEY, kind TEXT NOT NULL, entry NOT NULL, at_ms INTEGER, was BLOB, now BLOB, hash BLOB NOT NULL);
  CREATE INDEX chain_of_signoffs ON chain (entry) WHERE kind = 'signoffs';
  CREATE TABLE chain_head (id INTEGER PRIMARY KEY CHECK (id = 1), json TEXT NOT NULL, seal TEXT NOT NULL);
  CREATE TABLE notes (id INTEGER PRIMARY KEY, at_ms INTEGER, user TEXT, kind TEXT NOT NULL, start TEXT NOT NULL, text TEXT NOT NULL);
  CREATE TABLE signoffs (
    id INTEGER PRIMARY KEY, at_ms INTEGER NOT NULL, user TEXT NOT NULL, name TEXT NOT NULL, start TEXT NOT NULL, entries TEXT NOT NULL);
  CREATE TABLE holds (
    id INTEGER PRIMARY KEY, at_ms INTEGER NOT NULL, user TEXT NOT NULL, first_day TEXT NOT NULL, last_day TEXT NOT NULL,
    from_ms INTEGER NOT NULL, to_ms INTEGER NOT NULL, reason TEXT NOT NULL);
  CREATE TABLE hold_releases (hold_id INTEGER PRIMARY KEY, at_ms INTEGER NOT NULL, user TEXT NOT NULL);
  CREATE INDEX log_of_faults ON log (at_ms) WHERE level != 'info' OR text GLOB 'Cleared: *';
  INSERT INTO notes (kind, start, text)
    SELECT iif(key GLOB 'note:week:*', 'week', 'month'), substr(key, -10), json ->> '$' FROM memory
    WHERE key GLOB 'note:*' AND json_valid(json) AND json != '""';
  DELETE FROM memory WHERE key GLOB 'note:*';`;

/**
 * A wording is one text under one message ID and digest, and an airing is one transmission of it. Both go when their
 * bulletin is pruned. The REPLACE that saves a bulletin fires no trigger, as long as `recursive_triggers` is off.
 */
export const HISTORY_STEP = `
  CREATE TABLE wordings (
    id INTEGER PRIMARY KEY, bulletin_id INTEGER NOT NULL, message_id INTEGER NOT NULL, digest INTEGER NOT NULL,
    live INTEGER NOT NULL, revision INTEGER NOT NULL, edition TEXT NOT NULL, counties TEXT NOT NULL,
    heard_ms INTEGER, simulated INTEGER, text TEXT NOT NULL, UNIQUE (bulletin_id, message_id, digest, live));
  CREATE TABLE airings (
    id INTEGER PRIMARY KEY, wording_id INTEGER NOT NULL, started_ms INTEGER NOT NULL, ended_ms INTEGER,
    whole INTEGER NOT NULL DEFAULT 0);
  CREATE INDEX airings_by_time ON airings (started_ms);
  CREATE INDEX airings_by_wording ON airings (wording_id, whole);
  CREATE TRIGGER forget_airings AFTER DELETE ON bulletins BEGIN
    DELETE FROM airings WHERE wording_id IN (SELECT id FROM wordings WHERE bulletin_id = old.id);
    DELETE FROM wordings WHERE bulletin_id = old.id;
  END;
  CREATE INDEX messages_by_sending ON messages (sent_ms);
  CREATE INDEX own_messages ON messages (id) WHERE why != 'outside-coverage';
  CREATE INDEX bulletins_by_expiry ON bulletins (expires_ms);
  CREATE INDEX activations_by_bulletin ON activations (bulletin_id) WHERE bulletin_id IS NOT NULL`;

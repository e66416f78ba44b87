import type { GaugeStore, Sample } from '../contracts/views/gauges.js';
import type { Database } from './database.js';

export class GaugeReadings implements GaugeStore {
  constructor(private readonly database: Database) {}

  add(key: number, [atMs, raw]: Sample, usable: boolean): void {
    const sql =
      'INSERT INTO readings VALUES (?, ?, ?, ?) ON CONFLICT DO UPDATE SET raw = excluded.raw, usable = 1 WHERE excluded.usable AND NOT usable';
    this.database.run(sql, key, Math.round(atMs), raw, Number(usable));
  }

  /** As one JSON text, which for a year of readings is several times quicker than a row at a time. */
  between(key: number, fromMs: number, toMs: number): Sample[] {
    const sql = `SELECT json_group_array(json_array(at_ms, raw)) AS json
                 FROM (SELECT at_ms, raw FROM readings WHERE gauge = ? AND at_ms BETWEEN ? AND ? AND usable ORDER BY at_ms)`;
    return this.database.documents<Sample[]>(sql, key, fromMs, toMs)[0] ?? [];
  }
}

/** A year of readings from 200 gauges, one every 15 minutes, and what the dashboard and the rules then cost. */
import { join } from 'node:path';
import { Database } from '#server/store/database.js';
import { serve } from '../test/support/processes.js';
import { tempFolder, WWNO } from '../test/support/station.js';

const [GAUGES, READINGS] = [200, 365 * 96];

export async function run({ row, scope }) {
  const folder = tempFolder();
  const database = new Database(join(folder, 'data', 'capstan.db'), { set() {}, clear() {} });
  for (let source = 1; source <= GAUGES; source++) {
    database.exec(`WITH RECURSIVE n(i) AS (SELECT ${READINGS} UNION ALL SELECT i - 1 FROM n WHERE i > 1)
      INSERT INTO readings SELECT ${source * 8192 + 7}, ${Date.now()} - i * 900000, round(3 + 9 * pow(abs(sin(i / 900.0)), 400) + abs(random() % 20) / 100.0, 2), 1 FROM n`);
  }
  database.close();
  const sensors = Array.from({ length: GAUGES }, (_, i) => ({ name: `Gauge ${i + 1}`, source: i + 1, sensor: 7 }));
  const station = await serve(
    scope,
    { ...WWNO, gauges: { sensors, rules: sensors.map(({ name }) => ({ gauge: name, threshold: 10 })) } },
    { folder },
  );

  const tryRule = (rule) => (gauge) => station.api('POST /gauges/try-rule', { rule: { gauge, ...rule } });
  for (const [label, ask] of [
    ['all 200 gauges and their rules’ state', () => station.api('GET /gauges')],
    ['a chart of two days', (name) => station.api(`GET /gauges/chart?name=${encodeURIComponent(name)}`)],
    ['a chart of the year', (name) => station.api(`GET /gauges/chart?days=366&name=${encodeURIComponent(name)}`)],
    ['a level rule over the year', tryRule({ threshold: 10 })],
    ['a rule for the rise in a day, over the year', tryRule({ when: 'rise', threshold: 3, windowMinutes: 1440 })],
  ]) {
    const times = [];
    for (const { name } of sensors.slice(0, 20)) {
      const startMs = performance.now();
      await ask(name);
      times.push(performance.now() - startMs);
    }
    row(`${label}, worst of 20 gauges`, Math.max(...times), 'ms', { most: 100 });
  }
}

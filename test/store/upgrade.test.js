/**
 * `format-4/` is a data folder as the release with database format 4 wrote it, 130 s after T0. It holds a tornado warning
 * that is canceled for one of its two counties, an alert that is held, one that was approved, one that an operator
 * canceled, and a Cancel whose alert has not come.
 */
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import t from 'tap';
import { cap, iso, minutes, T0, vtec } from '../support/alerts.js';
import { serve } from '../support/processes.js';
import { odaOf, tempFolder, TestStation, wakings, WWNO } from '../support/station.js';

const POLICY = { policy: { events: { CDW: 'hold', LAE: 'hold' }, holdMinutes: 600 } };
const NOW_MS = T0 + minutes(3);

function releasedFolder() {
  const folder = tempFolder();
  const fixture = (name) => new URL(`format-4/${name}`, import.meta.url);
  mkdirSync(join(folder, 'data'));
  writeFileSync(join(folder, 'data/capstan.db'), gunzipSync(readFileSync(fixture('capstan.db.gz'))));
  copyFileSync(fixture('accounts.json'), join(folder, 'data/accounts.json'));
  return folder;
}

t.test('what was in force goes on under its ID, and every verdict stands, over a second restart too', async (t) => {
  const options = { databasePath: join(releasedFolder(), 'data/capstan.db'), startMs: NOW_MS };
  new TestStation(POLICY, options).station.close();
  const station = new TestStation(POLICY, options);
  const news = [];
  station.station.manager.bulletins.on('news', (_, change) => news.push(change));
  station.run(300);
  t.same(
    station.bulletins.map(({ id, eventCode, state }) => `${id} ${eventCode} ${state}`),
    ['1 TOR active', '2 CDW held', '3 LAE active', '4 EVI cancelled'],
  );
  t.same(
    [...new Set(station.alerts.map(({ event, messageId, sameCodes }) => `${event} ${messageId} ${sameCodes}`))].sort(),
    ['EVI 4 022071', 'LAE 3 022071', 'TOR 1 022071'],
  );
  t.ok(station.alerts.every(({ event, messageType }) => (event === 'EVI') === (messageType === 'cancel')));
  t.notOk(
    news.some(({ wakes, counties }) => wakes || counties.length > 0),
    'nothing would sound or flash again',
  );

  const county = { sender: 'ema@county.example', expires: T0 + minutes(120) };
  const again = [
    { id: 'tornado', codes: ['022071', '022051'], vtec: vtec('NEW') },
    { ...county, id: 'false', code: 'EVI', response: 'Evacuate' },
    { ...county, id: 'late', code: 'SPW' },
  ];
  t.same(
    again.map((alert) => station.send(cap(alert)).why),
    ['duplicate', 'duplicate', 'superseded'],
  );
  const followUp = { type: 'Update', code: 'SVS', vtec: vtec('CON'), sent: T0 + minutes(7) };
  station.send(cap(followUp));
  station.run(120);
  t.same(wakings({ alerts: station.alerts.filter(({ event }) => event === 'TOR') }), { '022071': 1 });
  station.send(cap({ ...followUp, sent: T0 + minutes(9), parameters: { tornadoDamageThreat: 'CATASTROPHIC' } }));
  station.run(60);
  t.ok(station.alerts.some(({ messageId, text }) => messageId === 5 && /^Tornado Emergency/.test(text)));
});

t.test('`serve` opens it whole: the account, the records and their proofs', async (t) => {
  const config = { ...WWNO, ...POLICY, outputs: [{ type: 'groups-file', path: 'air.spy' }] };
  const station = await serve(t, config, {
    password: 'a long password',
    folder: releasedFolder(),
    args: ['--now', iso(NOW_MS)],
  });
  const rows = await station.api('GET /alerts');
  t.same(
    rows.map(({ identifier, why }) => `${identifier} ${why}`),
    ['early-cancel nothing-to-cancel', 'false new', 'approved held', 'held held', 'tornado-part update', 'tornado new'],
  );
  for (const { id } of rows.slice(-2))
    t.match(await station.api(`GET /alerts/${id}`), {
      proof: 'verified',
      evidence: { text: /^Tornado Warning/ },
      timeline: Array,
    });
  await station.when(() => odaOf(station.groups()).some(({ id }) => id === 1));
  t.same((await station.status()).faults, []);
});

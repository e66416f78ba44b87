/** What NWS had in force in western North Carolina during Hurricane Helene, through the real `serve` and in real time. */
import t from 'tap';
import { CarRadio } from '#server/sdr/receivers/car-radio.js';
import { shared } from '../support/alerts.js';
import { webServer } from '../support/eas.js';
import { serve } from '../support/processes.js';
import { odaOf } from '../support/station.js';

t.test('all five flash flood emergencies are told and verified before any river flood', shared.needed, async (t) => {
  const day = shared.read('days/nws-active-2024-09-28-helene.json');
  const url = await webServer(t, ({ url: path }, response) =>
    response.end(path.includes('/active') ? day : '{"features":[]}'),
  );
  const config = {
    ...JSON.parse(shared.read('days/station-helene.json')),
    sources: [{ type: 'nws', url }],
    outputs: [{ type: 'groups-file', path: 'air.spy' }],
  };
  const startMs = Date.parse('2024-09-28T08:12:00Z');
  const station = await serve(t, config, { args: ['--now', new Date(startMs).toISOString()] });
  const emergencies = ({ active }) => active.items.filter(({ name }) => name === 'Flash Flood Emergency');

  const status = await station.when(
    (now) => emergencies(now).filter(({ proof }) => proof === 'verified').length === 5,
    280,
  );
  const ids = emergencies(status).map(({ messageId }) => messageId);
  const first = [...new Set(odaOf(station.groups()).flatMap(({ id }) => id ?? []))].slice(0, 5);
  t.same(first.sort(), ids.sort());
  t.same([status.active.count, status.faults], [15, []]);

  const rows = await station.api('GET /alerts?filter=aired');
  const told = rows.filter(({ name }) => name === 'Flash Flood Emergency');
  t.ok(told.every(({ times }) => times.briefHeardMs > startMs && !times.fullSentMs));
  t.ok(odaOf(station.groups()).findLast(({ id }) => ids.includes(id)).slot < 240 * 11.4);
  const texts = [];
  const radio = new CarRadio(undefined, (text) => texts.push(text));
  station.groups().forEach((group) => radio.push(group));
  t.match(
    texts.find((text) => /Flood/.test(text)),
    /^Flash Flood Emergency/,
  );
});

/** 1,600 simulated stations, each with its own login and TLS connection to a real broker, behind a real head-end. */
import { readFileSync } from 'node:fs';
import mqtt from 'mqtt';
import { allCounties } from '#server/core/places.js';
import { cap, NWS, words } from '../test/support/alerts.js';
import { broker } from '../test/support/broker.js';
import { launch, open } from '../test/support/browser.js';
import { eventually, serve } from '../test/support/processes.js';

const STATIONS = 1600;
const TOKEN = 'a token of sixteen or more';

export async function run({ row, scope }) {
  const names = Array.from({ length: STATIONS }, (_, i) => `S${i}`);
  const hub = await broker(scope, ['headend-a', ...names]);
  const headend = await serve(
    scope,
    { sources: [{ type: 'http', token: TOKEN }], broker: hub.login('headend-a') },
    { command: 'headend' },
  );
  const counties = allCounties().filter((code) => code < '057' && !/^0(02|15)/.test(code));
  const ca = readFileSync(hub.login('').authority);
  const arrivals = [];
  const reports = [];
  for (const [i, name] of names.entries()) {
    const { url, password } = hub.login(name);
    const client = await mqtt.connectAsync(url, {
      username: name,
      password,
      ca,
      protocolVersion: 5,
      reconnectPeriod: 0,
    });
    scope.teardown(() => client.end(true));
    const county = counties[Math.floor((i * counties.length) / STATIONS)];
    const faults = i % 400 === 7 ? [{ severity: 'fault', summary: 'No carrier on 89.9 MHz' }] : [];
    const report = (alerts) =>
      client.publish(
        `capstan/stations/${name}/report`,
        JSON.stringify({ sameCodes: [county], wildcards: true, bench: false, faults, alerts }),
        { qos: 1, retain: true },
      );
    client
      .on('message', () => arrivals.push(performance.now()))
      .publish(`capstan/stations/${name}/online`, '1', { qos: 1, retain: true });
    report([]);
    reports.push(report);
    await client.subscribeAsync(['capstan/alerts/00/+', `capstan/alerts/${county.slice(1, 3)}/+`], { qos: 1 });
  }

  const ids = ['one', 'two', 'three'];
  let worstMs = 0;
  for (const id of ids) {
    arrivals.length = 0;
    const startMs = performance.now();
    await headend.request(
      'POST /api/inbox',
      cap({
        id,
        sent: Date.now(),
        code: 'NPT',
        event: 'National Periodic Test',
        codes: ['000000'],
        description: `${id} ${words(9000)}`,
      }),
      { authorization: `Bearer ${TOKEN}` },
    );
    await eventually(() => arrivals.length === STATIONS);
    worstMs = Math.max(worstMs, arrivals.at(-1) - startMs);
  }
  row(`a 10 kB alert, from the head-end’s inbox to the last of ${STATIONS}, worst of 3`, worstMs / 1000, 's', {
    most: 2,
  });

  reports.forEach((report) => report(ids.map((id) => ({ key: `${NWS},${id}`, outcome: 'verified' }))));
  await eventually(async () => (await headend.api('GET /fleet')).alerts[0].heard === STATIONS);
  const timed = async (label, work, most) => {
    const startMs = performance.now();
    await work();
    row(label, performance.now() - startMs, 'ms', { most });
  };
  await timed('the fleet’s data', () => headend.api('GET /fleet'), 200);
  const page = await open(await launch(scope), headend, '/log');
  await timed(
    'the fleet page, loaded and drawn',
    () => page.goto(headend.url).then(() => page.getByText(`of the ${STATIONS} stations`).waitFor()),
    3000,
  );
  if (process.env.SCREENSHOTS)
    await page
      .getByText('Verified')
      .first()
      .waitFor()
      .then(() => page.screenshot({ path: `${process.env.SCREENSHOTS}/fleet.png` }));
  await timed(
    'finding one station',
    () =>
      page
        .getByLabel('Find a station')
        .fill('S1599')
        .then(() => page.getByRole('listitem').getByText('S1599').first().waitFor()),
    500,
  );
}

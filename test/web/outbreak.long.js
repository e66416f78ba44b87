/** An engineer's tasks in and after an outbreak, each done with no key or code typed. */
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import t from 'tap';
import { cap, iso, minutes, T0, words } from '../support/alerts.js';
import { keyboardOf, launch, open, shown, violationsInBothSchemes } from '../support/browser.js';
import { addUser, QUIET_STATION } from '../support/http-client.js';
import { freePort, requires, sendUdp, serve } from '../support/processes.js';
import { tempFolder, WWNO } from '../support/station.js';

requires(t, 'chromium');

const browser = await launch(t);
const pagesOf = async (page) => {
  const pdf = await page.pdf({
    format: 'Letter',
    path: process.env.SCREENSHOTS && `${process.env.SCREENSHOTS}/proof.pdf`,
  });
  return pdf.toString('latin1').match(/\/Type \/Page\b/g).length;
};

await t.test('one click plays an outbreak, in which an alert is proved and cancelled', async (t) => {
  const station = await serve(t);
  const page = await open(browser, station);
  const { press } = keyboardOf(page);
  await shown(page, 'No alert is in force');
  t.same(await violationsInBothSchemes(page), []);
  await press('Play a made-up outbreak');

  await page.getByRole('heading', { level: 1, name: 'Tornado Warning' }).waitFor();
  t.match(
    await page.getByRole('region', { name: 'In force' }).innerText(),
    /St\. Charles, LA\s+Take shelter.*not real.*Tornado Watch/s,
  );
  await page.getByRole('img', { name: /^Map of the counties, with [3-9] in force/ }).waitFor();
  await page.getByRole('list', { name: 'What comes next' }).waitFor();
  await page
    .getByRole('img', { name: /^On air \d/ })
    .first()
    .waitFor();
  const [{ arrivedMs, airings }] = (await station.api('GET /timeline')).lanes;
  t.ok(airings[0].startedMs - arrivedMs < 30_000);
  await page.getByRole('button', { name: /^Tornado Warning/ }).click();
  t.match(await shown(page, /^Tornado Warning\s+For parts of St. Charles/), /Take shelter/);
  await page.getByRole('button', { name: 'Play its speech' }).waitFor();
  await station.when(({ active }) => active.items[0].proof === 'verified', 90);
  t.same(await violationsInBothSchemes(page), []);

  await page.getByRole('link', { name: 'History', exact: true }).click();
  await page.getByRole('link', { name: /^Proof of the Tornado Warning for St. Charles/ }).click();
  await shown(page, 'What the receiver heard');
  const sheet = await page.getByRole('article').innerText();
  t.match(sheet, /Verified on the bench\s+It was heard on the bench only.*not a real alert.*Take shelter/s);
  t.match(sheet, 'this is not proof that it aired');
  t.equal(await pagesOf(page), 1);
  t.same(await violationsInBothSchemes(page), []);

  await press('All about this event', 'link');
  await press('Cancel this alert');
  await press('Yes, cancel this alert');
  await page.getByRole('button', { name: 'Cancel this alert' }).waitFor({ state: 'hidden' });
  t.equal(
    await page.evaluate(() => globalThis.document.activeElement.tagName),
    'MAIN',
    'the keyboard stays on the page',
  );
  await page.getByRole('link', { name: 'History', exact: true }).click();
  const row = page.getByRole('listitem').filter({ hasText: 'Tornado Warning' });
  t.match(await row.innerText(), /Canceled.*Verified on the bench/s);

  await page.getByRole('link', { name: 'Overview' }).click();
  await press('Stop the outbreak');
  await shown(page, 'No alert is in force');
  t.same(await station.api('GET /bench/outbreak'), { playing: false, toCome: 0 });
  await page
    .getByRole('link', { name: /, LA \(event \d\)$/ })
    .first()
    .click();
  await shown(page, /^\s*Canceled\s*$/);
  t.same(page.errors, []);
});

await t.test('the history of a released database is shown, by the station’s own days', async (t) => {
  const folder = tempFolder();
  mkdirSync(join(folder, 'data'));
  const released = readFileSync(new URL('../store/format-4/capstan.db.gz', import.meta.url));
  writeFileSync(join(folder, 'data/capstan.db'), gunzipSync(released));
  // Its alerts came at 18:30 UTC on December 20, which in Guam is early on the 21st.
  const config = { ...QUIET_STATION, station: { ...WWNO.station, timeZone: 'Pacific/Guam' } };
  const station = await serve(t, config, { folder, args: ['--now', iso(T0 + minutes(5 * 1440))] });
  const rows = await station.api('GET /history');
  t.same(
    rows.flatMap(({ event, messages }) => (event ? `${event.name}, ${messages}, ${event.outcome.proof}` : [])),
    [
      'Evacuation Immediate, 1, verified',
      'Local Area Emergency, 1, verified',
      'Civil Danger Warning, 1, waiting',
      'Tornado Warning, 2, verified',
    ],
  );
  t.match(await station.api('GET /events/4'), { cancelled: true, evidence: { text: /^Evacuation Immediate/ } });
  t.same(await station.api('GET /history?from=2026-12-20&to=2026-12-20'), []);
  for (const query of ['from=2026-02-30', 'from=2026-12-22&to=2026-12-21', 'filter=x'])
    t.equal((await station.request(`GET /api/history?${query}`)).status, 400, query);
  t.equal((await station.request('GET /api/events/99')).status, 404);
  const viewer = await addUser(station, 'viewer', 'viewer');
  t.equal((await station.request('POST /api/bench/outbreak', undefined, viewer)).status, 403);

  const page = await open(browser, station, '/alerts', { size: 'phone' });
  await page.getByLabel('Last day').fill('2026-12-20');
  await shown(page, 'Nothing matches.');
  await page.getByRole('button', { name: 'Last 7 days' }).click();
  await page.getByLabel('First day').fill('2026-12-21');
  await shown(page, 'Monday, December 21, 2026');
  await page.getByRole('button', { name: '2 messages' }).click();
  t.match(await shown(page, 'cancels the Tornado Warning'), /^from Satellite receiver:/);
  t.same(await violationsInBothSchemes(page), []);
  await page.getByRole('link', { name: /^Proof of the Civil Danger/ }).click();
  await shown(page, 'It did not air.');
  t.same(await violationsInBothSchemes(page), []);
});

await t.test('off the bench: no outbreak, EAS in the chain, plain faults, and a long proof on one page', async (t) => {
  const port = await freePort();
  const codes = Array.from({ length: 31 }, (_, i) => `022${String(2 * i + 1).padStart(3, '0')}`);
  const station = await serve(t, {
    ...QUIET_STATION,
    coverage: { sameCodes: codes },
    sources: [{ type: 'prss-udp', address: '127.0.0.1', port }],
    outputs: [{ type: 'groups-file', path: 'air.spy' }],
    eas: { enabled: true, device: 'hw:CARD=absent' },
  });
  t.equal((await station.request('POST /api/bench/outbreak')).status, 409);
  const { chain } = await station.when(({ eas }) => eas.link?.light === 'red');
  t.same(
    chain.map(({ part }) => part),
    ['sources', 'decision', 'encoder', 'transmitter', 'receiver'],
  );
  const page = await open(browser, station);
  const link = page.getByRole('list', { name: 'Signal chain' }).getByRole('listitem').nth(3);
  t.match(await link.innerText(), /^EAS\s+EAS audio may not reach the air/);
  const RAW = /prss-udp|eas\.device|aplay/;
  t.notMatch(await page.locator('main').innerText(), RAW);
  await link.getByRole('button', { name: 'Details' }).click();
  t.match(await link.innerText(), RAW);

  await sendUdp(port, cap({ id: 'x'.repeat(200), codes, description: words(4000), sent: Date.now() }));
  await station.when(({ onAir }) => onAir?.fraction > 0);
  // No stand-in gets this many wordings and activations out in a test's time, so the event's own are multiplied.
  await page.route('**/api/events/1', async (route) => {
    const event = await (await route.fetch()).json();
    const times = (items) => Array.from({ length: 20 }, () => ({ ...items[0], id: Math.random() }));
    await route.fulfill({ json: { ...event, wordings: times(event.wordings), activations: times(event.activations) } });
  });
  await page.goto(`${station.url}/proof/1`);
  await shown(page, '14 more wordings');
  t.equal(await pagesOf(page), 1);
});

await t.test('the plant is a link of the chain, which shows a failure in it', async (t) => {
  const station = await serve(t, QUIET_STATION);
  const { plant, eas } = await station.status();
  t.same([plant, eas.link], [undefined, undefined]);
  const actions = [{ on: 'start', transport: 'udp', address: '127.0.0.1', port: await freePort(), template: '{name}' }];
  await station.api('PUT /config', { ...QUIET_STATION, actions });
  const page = await open(browser, station);
  const link = page.getByRole('list', { name: 'Signal chain' }).getByRole('listitem').last();
  t.match(await link.innerText(), /^Plant\s+No failure in 1 action$/i);
  const livewire = [{ address: '127.0.0.1', port: await freePort(), relays: [{ relay: 'alert', port: 1, pin: 1 }] }];
  await station.api('PUT /config', { ...QUIET_STATION, actions, panel: { livewire } });
  await link.getByText(/Livewire node 127.*refused/).waitFor();
  t.not((await station.status()).plant.light, 'green');
});

await t.test('an activation that automation holds can be sent at once, and a unit’s is named', async (t) => {
  const station = await serve(t, QUIET_STATION);
  const status = await station.status();
  const activation = { event: 'TOR', name: 'Tornado Warning', state: 'queued' };
  status.eas.pending = [
    { ...activation, id: 1, heldUntilMs: status.nowMs + 60_000 },
    { ...activation, id: 2, state: 'on-air', unit: 'Sage' },
  ];
  const page = await open(browser, station, '/alerts');
  await page.routeWebSocket('**/api/status', (socket) => {
    const timer = setInterval(() => socket.send(JSON.stringify(status)), 500);
    t.teardown(() => clearInterval(timer));
  });
  await page.goto(station.url);
  await shown(page, 'Automation is holding it. It airs by itself in 60 s.');
  await shown(page, 'The certified unit (Sage) is sending it.');
  t.equal(await page.getByRole('button', { name: 'Abort' }).count(), 0, 'Capstan cannot stop the unit');
  const asked = page.waitForRequest('**/api/eas/release');
  await page.getByRole('button', { name: 'Send it now' }).click();
  t.equal((await asked).method(), 'POST');
});

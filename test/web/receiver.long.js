/** One alert, with markup in its text, from the feed to every page that shows it. */
import t from 'tap';
import { AlertBoard } from '#server/sdr/receivers/alert-board.js';
import { cap, T0, vtec } from '../support/alerts.js';
import { keyboardOf, launch, open, shown, tabTo, violations } from '../support/browser.js';
import { freePort, requires, sendUdp, serve } from '../support/processes.js';
import { TestStation, WWNO } from '../support/station.js';

requires(t, 'chromium');

const MARKUP = '<img src=x id=planted>';
const escaped = MARKUP.replace('<', '&lt;');
const port = await freePort();
const config = { ...WWNO, sources: [{ type: 'prss-udp', address: '127.0.0.1', port }], http: { publicReceiver: true } };
const station = await serve(t, config);
const browser = await launch(t);
const receiver = await open(browser, station, '/receiver', { size: 'phone', loggedIn: false });
const { press, choose } = keyboardOf(receiver);

await t.test('the receiver shows what was heard, summary first, to someone who is not logged in', async (t) => {
  await shown(receiver, 'No alerts');
  t.same(await violations(receiver), []);
  await sendUdp(
    port,
    cap({ sent: Date.now(), id: escaped.replaceAll(' ', '/'), sender: escaped, description: escaped }),
  );
  await shown(receiver, 'Received at');
  t.match(await receiver.getByRole('article').innerText(), /^Tornado Warning\s+For Orleans, LA\s+Until .*Go inside/s);
  const rounds = await receiver.evaluate(() =>
    globalThis.document.getAnimations().map(({ effect }) => effect.getTiming().duration),
  );
  t.ok(rounds.length === 1 && rounds[0] > 1000 / 3, 'it flashes, under three times a second');
});

await t.test('it can be snoozed, enlarged and recolored, and remembers', async (t) => {
  const size = async () => (await receiver.getByRole('article').boundingBox()).height;
  const audio = await receiver.context().newCDPSession(receiver);
  await audio.send('WebAudio.enable');
  const sounded = new Promise((resolve) => audio.on('WebAudio.contextCreated', resolve));
  await tabTo(receiver, receiver.getByLabel('Siren'));
  await receiver.keyboard.press('Space');
  await t.resolves(sounded, 'the siren sounds for those who ask for it');
  await press('Snooze 5 minutes');
  const before = await size();
  await press('Larger');
  for (const scheme of ['dark', 'yellow', 'light', 'night']) {
    await choose('Colors', scheme);
    t.same(await violations(receiver), [], scheme);
  }
  await receiver.reload();
  t.ok((await size()) > before);
  t.equal(await receiver.evaluate(() => globalThis.document.getAnimations().length), 0);
});

await t.test('markup in an alert stays text', async (t) => {
  await station.when(({ last }) => last?.proof === 'verified');
  for (const path of ['/', '/alert/1', '/bulletin/1', '/proof/1', '/receiver']) {
    const page = await open(browser, station, path);
    t.match(await shown(page, MARKUP), MARKUP, path);
    t.equal(await page.locator('#planted').count(), 0);
    t.same(await violations(page), []);
    await page.close();
  }
});

await t.test('of fifteen events, the most dangerous for the listener’s county is first, and is spoken', async (t) => {
  // Airing fifteen takes six minutes, so a station on a virtual clock airs them, and the page is given what was heard.
  const sender = new TestStation();
  const board = new AlertBoard();
  const air = (...alerts) => {
    const ids = alerts.map((alert) => sender.send(cap(alert)).bulletinId);
    sender.until(() => sender.bulletins.every(({ id, transmissions }) => !ids.includes(id) || transmissions > 0));
    for (const heard of sender.flush()) board.hear({ ...heard, type: heard.messageType, fraction: 1 }, T0, () => true);
  };
  const [orleans, jefferson] = [{ codes: ['022071'] }, { codes: ['022051'] }];
  const flood = { code: 'FLW', event: 'Flood Warning', response: 'Avoid' };
  air(
    ...Array.from({ length: 11 }, (_, i) => ({
      ...flood,
      ...(i % 2 ? orleans : jefferson),
      vtec: vtec('NEW', { hazard: 'FL.W', number: String(1000 + i), end: '261220T2300Z' }),
      expires: T0 + (60 + 15 * i) * 60_000,
    })),
    { code: 'TOA', ...orleans },
    { code: 'SVR', ...orleans },
    { code: 'FFW', ...jefferson, parameters: { flashFloodDamageThreat: 'CATASTROPHIC' } },
    { code: 'FFW', ...orleans },
  );
  const page = await open(browser, station, '/receiver', { loggedIn: false });
  const quiet = await station.api('GET /receiver');
  let nowMs = T0;
  await page.routeWebSocket('**/api/receiver', (socket) => {
    const timer = setInterval(
      () => socket.send(JSON.stringify({ ...quiet, nowMs, alerts: board.current(nowMs) })),
      300,
    );
    t.teardown(() => clearInterval(timer));
  });
  await page.reload();
  const titles = () => page.getByRole('main').getByRole('heading', { level: 2 }).allInnerTexts();
  const spoken = () => page.getByRole('alert').textContent();
  const focused = () => page.evaluate(() => globalThis.document.activeElement.tagName);
  await shown(page, 'Flash Flood Emergency');
  t.match(await titles(), { length: 15, 0: 'Flash Flood Emergency', 1: 'Flash Flood Warning', 14: 'Tornado Watch' });
  t.match(
    await spoken(),
    /^Flash Flood Emergency\. For Jefferson, LA\. Until .*(shelter|ground)\. And 14 more alerts\.$/,
  );

  await page.getByLabel('My county').selectOption({ label: 'Orleans, LA' });
  t.match(await titles(), {
    0: 'Flash Flood Warning',
    1: 'Severe Thunderstorm Warning',
    8: 'In other counties: 7 alerts',
  });
  t.same(await violations(page), []);
  if (process.env.SCREENSHOTS)
    await page.screenshot({ path: `${process.env.SCREENSHOTS}/fifteen.png`, fullPage: true });
  await page.getByRole('button', { name: 'I have seen it' }).press('Enter');
  t.equal(await focused(), 'MAIN', 'a button that goes hands the focus on');

  await page.getByRole('article', { name: 'Severe Thunderstorm Warning' }).getByRole('button').focus();
  air({ code: 'TOR', ...jefferson });
  await shown(page, 'In other counties: 8 alerts');
  t.equal(await page.locator('.flashing').count(), 0, 'another county’s warning calls nobody here');
  air({ code: 'TOR', ...orleans, sender: 'another office' });
  await page.locator('.flashing').waitFor();
  t.match(await spoken(), /^Tornado Warning\. For Orleans, LA\. Until .*\. Take shelter\.$/);
  t.equal(await focused(), 'BUTTON', 'the focus stays as the list changes');
  nowMs += 50 * 60_000;
  await page.getByRole('article', { name: 'Severe Thunderstorm Warning' }).waitFor({ state: 'hidden' });
  t.equal(await focused(), 'MAIN', 'and is not dropped when its alert expires');
  await page.close();
});

await t.test('what was verified on the bench is never said to be verified off air', async (t) => {
  await station.api('PUT /config', { ...config, receiver: { tuner: { type: 'none' } } });
  const page = await open(browser, station);
  await shown(page, 'There is no receiver to hear it.');
  const text = await page.locator('main').innerText();
  t.match(text, 'Verified on the bench');
  t.notMatch(text, 'Verified off air');
});

await t.test('a receiver that is deaf or cut off says so', async (t) => {
  t.match(await shown(receiver, 'No alerting station is being heard.'), /New alerts will not appear/);
  await station.stop();
  t.match(await shown(receiver, 'This screen has lost its receiver.'), /New alerts will not appear/);
});

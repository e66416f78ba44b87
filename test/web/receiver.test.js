/** One alert, with markup in its text, from the feed to every page that shows it. */
import t from 'tap';
import { cap } from '../support/alerts.js';
import { keyboardOf, launch, open, shown, tabTo, violations } from '../support/browser.js';
import { freePort, sendUdp, serve } from '../support/processes.js';
import { WWNO } from '../support/station.js';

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

await t.test('it can be snoozed, enlarged and recoloured, and remembers', async (t) => {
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
    await choose('Colours', scheme);
    t.same(await violations(receiver), [], scheme);
  }
  await receiver.reload();
  t.ok((await size()) > before);
  t.equal(await receiver.evaluate(() => globalThis.document.getAnimations().length), 0);
});

await t.test('markup in an alert stays text', async (t) => {
  await station.when(({ last }) => last?.proof === 'verified');
  for (const path of ['/', '/alert/1', '/receiver']) {
    const page = await open(browser, station, path);
    t.match(await shown(page, MARKUP), MARKUP, path);
    t.equal(await page.locator('#planted').count(), 0);
    t.same(await violations(page), []);
    await page.close();
  }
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

import { join } from 'node:path';
import t from 'tap';
import { cap, minutes } from '../support/alerts.js';
import { launch, SIZES, violationsInBothSchemes } from '../support/browser.js';
import { webServer } from '../support/eas.js';
import { eventually, needs, serve } from '../support/processes.js';
import { WWNO } from '../support/station.js';

const token = 'sixteen-characters';
const config = {
  ...WWNO,
  receiver: { tuner: { type: 'none' } },
  sources: [{ type: 'http', token }],
  http: { publicFeed: true },
};
const station = await serve(t, config, { logIn: false });
const post = (options) =>
  station.request('POST /api/inbox', cap({ sent: Date.now(), ...options }), { authorization: `Bearer ${token}` });
const ROUGH_CSS = `html { font-size: 4px } main { font-size: 16px } details, summary, section, div { display: none !important }
body > :not(main) { color: white !important; letter-spacing: 2em !important; width: 900px !important }`;
const site = await webServer(t, (request, response) => {
  if (request.url === '/site.css') return response.setHeader('content-type', 'text/css').end(ROUGH_CSS);
  response.writeHead(200, { 'content-type': 'text/html', 'content-security-policy': "style-src 'self'" });
  response.end(`<!doctype html><html lang="en"><title>WWNO</title><link rel="stylesheet" href="/site.css">
<script src="${station.url}/api/feed-banner.js" async></script><main><h1>Listen live</h1></main>`);
});

t.test('the banner in a page of another origin', needs('chromium'), async (t) => {
  const page = Object.assign(await (await launch(t)).newPage({ viewport: SIZES.phone }), { errors: [] });
  page.on('pageerror', (error) => page.errors.push(error.message));
  // The visitor's clock is a day fast.
  await page.clock.install({ time: Date.now() + minutes(1440) });
  await Promise.all([page.waitForResponse(/feed\.json/), page.goto(site)]);
  const [banner, spoken, rows] = ['capstan-alerts', '[role=alert]', 'summary'].map((name) => page.locator(name));
  const pollUntil = (done) =>
    eventually(
      async () => (await done()) || page.evaluate(() => void document.dispatchEvent(new Event('visibilitychange'))),
    );
  t.equal((await banner.boundingBox()).height, 0);

  await post({ code: 'TOA', codes: ['022071', '022051'], expires: Date.now() + minutes(120) });
  await post({ description: 'A storm &lt;img src=x onerror="alert(1)"&gt; is near.' });
  await pollUntil(async () => (await rows.count()) === 2);
  t.match(await rows.allInnerTexts(), [/^Tornado Warning Orleans, LA until .* C[SD]T\. \w/, /^Tornado Watch/]);
  await page.keyboard.press('Tab');
  await page.keyboard.press('Enter');
  t.match(await page.locator('article').first().innerText(), '<img src=x');
  t.same(await violationsInBothSchemes(page), []);
  if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, 'banner.png') });

  await post({ code: 'FFW' });
  await pollUntil(async () => (await rows.count()) === 3);
  t.match(await spoken.textContent(), /^Flash Flood Warning(?!.*Tornado)/, 'only what is new is announced');
  t.equal(await page.locator('details[open]').count(), 1);
  await page.reload();
  await rows.nth(2).waitFor();
  t.equal(await spoken.textContent(), '', 'and not again on the next page');

  await station.stop();
  await page.clock.fastForward(minutes(46));
  await eventually(async () => (await rows.count()) === 1);
  await page.clock.fastForward(minutes(80));
  await eventually(async () => (await banner.boundingBox()).height === 0);
  t.same(page.errors, []);
});

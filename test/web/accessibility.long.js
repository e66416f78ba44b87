/** Every page that the dashboard links to, with something on it. */
import t from 'tap';
import { cap } from '../support/alerts.js';
import { launch, open, shown, violationsInBothSchemes } from '../support/browser.js';
import { eventually, freePort, requires, sendUdp, serve } from '../support/processes.js';
import { WWNO } from '../support/station.js';

requires(t, 'chromium');

const port = await freePort();
const gss = { address: '127.0.0.1', port: await freePort() };
const station = await serve(t, { ...WWNO, sources: [{ type: 'prss-udp', address: '127.0.0.1', port }], gss });
await sendUdp(port, cap({ sent: Date.now(), code: 'TOA', polygon: '29.9,-90.1 30.1,-90.1 30.1,-89.9 29.9,-90.1' }));
const browser = await launch(t);
t.jobs = 2;

for (const size of ['desktop', 'phone'])
  t.test(`no page breaks WCAG 2.2 AA at ${size} width, light or dark`, async (t) => {
    const page = await open(browser, station, '/', { size });
    await shown(page, 'Tornado Watch');
    let loading = 0;
    page.on('request', () => loading++);
    for (const event of ['requestfinished', 'requestfailed'])
      page.on(event, () => (loading = Math.max(0, loading - 1)));

    // A set is walked to its end, so the pages that are found on the way are checked too.
    const paths = new Set(['/']);
    for (const path of paths) {
      await page.evaluate((path) => {
        globalThis.history.pushState(null, '', path);
        globalThis.dispatchEvent(new Event('popstate'));
      }, path);
      let idlePolls = 0;
      await eventually(() => (idlePolls = loading ? 0 : idlePolls + 1) > 3);
      await page.getByRole('heading', { level: 1 }).waitFor();
      t.same(await violationsInBothSchemes(page), [], path);
      for (const href of await page.locator('a').evaluateAll((links) => links.map((link) => link.getAttribute('href'))))
        if (/^\/(?!api)/.test(href)) paths.add(href);
    }
    for (const path of [
      '/signal',
      '/bulletin/1',
      '/proof/1',
      '/alert/1',
      '/records',
      '/diagnostics/audit',
      '/receiver',
    ])
      t.ok(paths.has(path), `${path} was reached`);
    t.ok([...paths].filter((path) => path.startsWith('/settings/')).length >= 5, 'and so were the settings');
  });

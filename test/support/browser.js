import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { chromium } from 'playwright-core';
import { onPath } from './processes.js';

export const SIZES = { desktop: { width: 1280, height: 860 }, phone: { width: 360, height: 740 } };
const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');
const QUIET = [
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--no-first-run',
  '--mute-audio',
];

export async function launch(t) {
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath('chromium'), args: QUIET });
  t.teardown(() => browser.close());
  return browser;
}

/** A page that is logged in as `station` is. Whatever it throws, or asks of another host, is kept in `page.errors`. */
export async function open(
  browser,
  station,
  path = '/',
  { size = 'desktop', colorScheme = 'light', loggedIn = true } = {},
) {
  const context = await browser.newContext({ viewport: SIZES[size], colorScheme });
  const [name, value] = station.cookie.split('=');
  if (value && loggedIn) await context.addCookies([{ name, value, url: station.url }]);
  const page = Object.assign(await context.newPage(), { errors: [] });
  page.setDefaultTimeout(90_000);
  page.on('pageerror', (error) => page.errors.push(error.message));
  page.on(
    'request',
    (request) =>
      /^(data|blob):/.test(request.url()) ||
      request.url().startsWith(station.url) ||
      page.errors.push(`asked for ${request.url()}`),
  );
  await page.goto(station.url + path);
  return page;
}

/** Breaches of WCAG 2.2 AA, and a page that is wider than its screen. */
export async function violations(page) {
  await page.evaluate(AXE);
  const found = await page.evaluate(async () => {
    const { axe, document, innerWidth } = globalThis;
    const { violations } = await axe.run({ runOnly: ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa', 'wcag22aa'] });
    const tooWide = document.documentElement.scrollWidth > innerWidth ? ['the page scrolls sideways'] : [];
    return [...violations.map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 150)}`), ...tooWide];
  });
  return [...found, ...page.errors];
}

/** Reaches a control with the Tab key alone, as someone with no pointer must. */
export async function tabTo(page, locator) {
  await locator.waitFor();
  for (let presses = 0; presses < 200; presses++) {
    if (await locator.evaluate((element) => element === element.ownerDocument.activeElement)) return;
    await page.keyboard.press('Tab');
  }
  throw new Error(`the Tab key never reaches ${locator}`);
}

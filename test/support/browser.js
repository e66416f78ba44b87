import { chmodSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { chromium } from 'playwright-core';
import { onPath, write } from './processes.js';
import { tempFolder } from './station.js';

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

const EQUIPMENT = ['RDS and signal', 'Diagnostics', 'Gauges', 'Panel'];
const CHROMIUM = process.env.CHROMIUM ?? onPath('chromium');

/** At a station the browser is on another machine, so here it gives way to the processes that keep real time. */
export async function launch(t, niceness = 5) {
  // Linux shares time between sessions before it looks at niceness, and the browser is started in one of its own.
  const script = `#!/bin/sh\necho ${niceness} 2>/dev/null >/proc/self/autogroup\nexec nice -n ${niceness} '${CHROMIUM}' "$@"\n`;
  const executablePath = write(tempFolder(), 'chromium', script);
  chmodSync(executablePath, 0o755);
  const browser = await chromium.launch({ executablePath, args: QUIET });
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
  if (!(await page.evaluate(() => 'axe' in globalThis))) await page.evaluate(AXE);
  const found = await page.evaluate(async () => {
    const { axe, document, innerWidth } = globalThis;
    const { violations } = await axe.run({
      resultTypes: ['violations'],
      runOnly: ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa', 'wcag22aa'],
    });
    const tooWide = document.documentElement.scrollWidth > innerWidth ? ['the page scrolls sideways'] : [];
    return [...violations.map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 150)}`), ...tooWide];
  });
  return [...found, ...page.errors];
}

/** Every violation of the page as it stands, in light and in dark. */
export async function violationsInBothSchemes(page) {
  const found = [];
  for (const colorScheme of ['dark', 'light']) {
    await page.emulateMedia({ colorScheme });
    found.push(...(await violations(page)).map((violation) => `${colorScheme}: ${violation}`));
  }
  return found;
}

/** Reaches a control with the Tab key alone, as someone with no pointer must. */
export async function tabTo(page, locator) {
  await locator.waitFor();
  let control = await locator.elementHandle();
  for (let presses = 0; presses < 200; presses++) {
    const [focused, inPage] = await control.evaluate((element) => [
      element === element.ownerDocument.activeElement,
      element.isConnected,
    ]);
    if (focused) return;
    // The page draws some controls anew, as after a moment's lost connection.
    if (inPage) await page.keyboard.press('Tab');
    else control = await locator.elementHandle();
  }
  throw new Error(`the Tab key never reaches ${locator}`);
}

/** Works a page as someone with no pointer does. */
export function keyboardOf(page) {
  const press = async (name, role = 'button') => {
    await tabTo(page, page.getByRole(role, { name, exact: true, disabled: false }).first());
    await page.keyboard.press('Enter');
  };
  return {
    press,
    async type(label, text) {
      await tabTo(page, page.getByLabel(label).first());
      await page.keyboard.press('Control+A');
      await page.keyboard.insertText(text);
    },
    /** Steps down a list until it shows `value`. */
    async choose(label, value) {
      const list = page.getByRole('combobox', { name: label }).first();
      await tabTo(page, list);
      for (let presses = 0; (await list.inputValue()) !== value; presses++) {
        if (presses > 30) throw new Error(`${label} does not offer ${value}`);
        await page.keyboard.press('ArrowDown');
      }
    },
    /** Goes to one of the dashboard's pages, through the menu on a phone. */
    async visit(name) {
      await page.getByRole('banner').waitFor();
      if (await page.getByRole('button', { name: 'Menu' }).isVisible()) await press('Menu');
      if (EQUIPMENT.includes(name)) await press('Equipment', 'link');
      await press(name, 'link');
    },
  };
}

/** Waits for text to show in the page, and gives the whole text of what holds it. */
export function shown(page, text) {
  return page.getByText(text).filter({ visible: true }).first().innerText();
}

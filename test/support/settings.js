/** Helps the tests of the settings pages. `SCREENSHOTS=folder` saves what they check. */
import { violations } from './browser.js';

/** Keys, type names and programs' own words, none of which a page may show until it is asked to. */
const RAW =
  /\b(?:station|coverage|sources|policy|rds|eas|monitor|http|outputs|gss|panel|receiver)(?:\[\d+\]|\.[a-z]+[A-Z.[])|\b[a-z]{2,}[A-Z][a-z]+\b|\b(?:prss-udp|prss-tcp|eas-box|rtl-sdr|rtl-tcp|groups-file|aplay|arecord|undefined|Invalid input)\b|\bE(?:CONN|NOTFOUND|NOENT|ACCES|AUTH)\w*/g;

export async function rawWordsOn(page) {
  return (await page.locator('main').innerText()).match(RAW) ?? [];
}

/** All that is wrong with the page as it stands: light at desktop width, and dark on a phone. Colors do not depend on the width. */
export async function flawsOf(page, name) {
  const { width } = page.viewportSize();
  await page.emulateMedia({ colorScheme: width < 700 ? 'dark' : 'light' });
  if (process.env.SCREENSHOTS)
    await page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}-${width}.png`, fullPage: true });
  return [...(await violations(page)), ...(await rawWordsOn(page))];
}

/** Works a page by what it says. */
export function handsOn(page) {
  const field = (label) => page.getByLabel(label, { exact: true }).filter({ visible: true }).last();
  const press = (name, role = 'button') => page.getByRole(role, { name, exact: true }).last().click();
  return {
    field,
    press,
    type: (label, text) => field(label).fill(String(text)),
    pick: (label, option) => field(label).selectOption({ label: option }),
    async save() {
      await press('Save and apply');
      await page.getByText('Saved and applied.').waitFor();
    },
    /** Goes to a page without loading the dashboard again. */
    go: (path) =>
      page.evaluate((path) => {
        globalThis.history.pushState(null, '', path);
        globalThis.dispatchEvent(new Event('popstate'));
      }, path),
  };
}

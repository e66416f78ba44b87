import { join } from 'node:path';
import t from 'tap';
import { appCode } from '../support/authenticator.js';
import { launch, open, shown, SIZES, violationsInBothSchemes } from '../support/browser.js';
import { QUIET_STATION } from '../support/http-client.js';
import { PASSWORD, requires, serve } from '../support/processes.js';

requires(t, 'chromium');

const station = await serve(t, { ...QUIET_STATION, eas: { enabled: true, device: 'null' } });
const page = await open(await launch(t), station, '/account');
const click = (name) => page.getByRole('button', { name, exact: true }).click();
const fill = (label, text) => page.getByLabel(label, { exact: true }).fill(text);

/** With SCREENSHOTS set to a folder, it also keeps pictures there. */
async function passesAxe(t, name) {
  for (const [size, colorScheme] of [
    ['phone', 'dark'],
    ['desktop', 'light'],
  ]) {
    await page.setViewportSize(SIZES[size]);
    t.same(await violationsInBothSchemes(page), [], `${name}, ${size}`);
    if (!process.env.SCREENSHOTS) continue;
    await page.emulateMedia({ colorScheme });
    await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}-${size}.png`), fullPage: true });
  }
}

async function logInAgain(code) {
  await page.goto(`${station.url}/account`);
  await click('Log out');
  await fill('Name', 'engineer');
  await fill('Password', PASSWORD);
  await click('Log in');
  await page.getByLabel('Code from your authenticator app').waitFor();
  await page.keyboard.insertText(code);
  await page.keyboard.press('Enter');
}

await t.test('a user enrolls a second factor, and logs in with it and with a recovery code', async (t) => {
  await fill('Your password', PASSWORD);
  await click('Set up an authenticator app');
  await page.getByRole('img', { name: 'QR code' }).waitFor();
  await fill('New password', 'tornado warning 2026');
  await shown(page, 'must not contain dictionary words');
  await passesAxe(t, 'account');
  const secret = await page.locator('form code').innerText();
  await fill('Six-digit code from the app', appCode(secret));
  await click('Switch it on');
  await shown(page, 'Now save these recovery codes');
  const codes = await page.getByRole('list', { name: 'Recovery codes' }).getByRole('listitem').allInnerTexts();
  t.equal(new Set(codes).size, 10);
  await passesAxe(t, 'codes');

  await logInAgain(appCode(secret, Date.now() + 30_000));
  await page.getByRole('navigation', { name: 'Pages' }).waitFor();

  await page.clock.setFixedTime(Date.now() + 600_000);
  await logInAgain(appCode(secret, Date.now() + 600_000));
  t.match(await shown(page, 'The code is wrong'), '10 minutes behind this device');
  await passesAxe(t, 'login');
  await page.getByLabel('Code from your authenticator app').fill(codes[3]);
  await click('Log in');
  await page.getByRole('link', { name: 'engineer' }).click();
  await t.resolves(shown(page, 'You have 9 recovery codes left'));
});

await t.test('the form refuses a weak password even without the rule, and suggests a good one', async (t) => {
  await page.goto(`${station.url}/settings/users`);
  const users = page.locator('section.card', { has: page.getByRole('heading', { name: 'Users', exact: true }) }).last();
  await users.getByLabel('Name').fill('dana');
  await fill('Password', 'a long password');
  await click('Add or change the user');
  t.match(await page.getByRole('alert').innerText(), 'dictionary words');
  await click('Suggest one');
  await shown(page, 'Strong enough');
  await click('Add or change the user');
  await shown(page, 'Strong password. Authenticator app off.');
  await passesAxe(t, 'users');
});

await t.test('a station with EAS on is told to switch the rule on, which is one click', async (t) => {
  await page.goto(`${station.url}/account`);
  await click('Require strong passwords');
  await page.getByText('EAS is on, so').waitFor({ state: 'detached' });
  t.match(await (await page.request.get(`${station.url}/api/config`)).json(), { http: { strongPasswords: true } });
});

await t.test('the login page takes the front panel’s code', async (t) => {
  await click('Log out');
  await click('Forgot your password?');
  await fill('Code from the front panel', '0000-0000');
  await fill('Name', 'engineer');
  await fill('New password', 'w4tz-9fhd-x2qp-k7rm');
  await click('Reset and log in');
  await shown(page, 'The code is wrong or too old');
  await passesAxe(t, 'reset');
});

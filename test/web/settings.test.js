import t from 'tap';
import { keyboardOf, launch, open, shown, violations } from '../support/browser.js';
import { addUser, QUIET_STATION } from '../support/http-client.js';
import { PASSWORD, serve } from '../support/processes.js';

const station = await serve(t, QUIET_STATION);
const browser = await launch(t);

await t.test('a setting is checked as typed, saved and rolled back', async (t) => {
  const page = await open(browser, station, '/settings');
  const { press, type, visit } = keyboardOf(page);
  const frequency = async () => (await station.status()).station.frequencyMhz;
  await type('Frequency', '899');
  await page.locator('[aria-invalid=true]').waitFor();
  t.match(await page.locator('.problem', { hasText: '108' }).innerText(), /108/);
  t.ok(await page.getByRole('button', { name: 'Save and apply' }).isDisabled());
  t.same(await violations(page), []);

  await type('Frequency', '90.7');
  const asked = page.waitForEvent('dialog').then((dialog) => dialog.dismiss().then(() => dialog.message()));
  await visit('Overview');
  t.match(await asked, /not saved/);
  await press('Save and apply');
  await shown(page, 'Saved and applied.');
  t.equal(await frequency(), 90.7);

  await press('History and backup', 'link');
  await press('Roll back');
  await press('Yes, roll back');
  await shown(page, 'Restored and applied.');
  t.equal(await frequency(), 89.9);
  await press('Station', 'link');
  t.equal(await page.getByLabel('Frequency').inputValue(), '89.9');
});

await t.test('a local alert needs its preview and the call sign, and can be cancelled', async (t) => {
  const page = await open(browser, station, '/originate', { size: 'phone' });
  const { press, type } = keyboardOf(page);
  await press('Local alert');
  await type('What is happening', 'A water main has broken.');
  await press('Preview');
  await type('Type WWNO to confirm', 'WWNO');
  t.same(await violations(page), []);
  await type('What is happening', 'A gas main has broken.');
  t.equal(await page.getByRole('button', { name: 'Send on the bench' }).count(), 0, 'an edit withdraws the preview');
  await press('Preview');
  await type('Type WWNO to confirm', 'WWNO');
  await press('Send on the bench');
  t.match((await station.when(({ onAir }) => onAir)).onAir.text, 'A gas main');
  await press('Cancel this alert');
  t.same(await violations(page), []);
  await press('Yes, cancel this alert');
  await t.resolves(station.when(({ active }) => active.items.every(({ state }) => state !== 'active')));
});

await t.test('a viewer logs in, is offered nothing to change, and logs out', async (t) => {
  await addUser(station, 'guest', 'viewer');
  const page = await open(browser, station, '/', { loggedIn: false });
  const { press, type } = keyboardOf(page);
  await type('Name', 'guest');
  await type('Password', 'not the password');
  await press('Log in');
  await shown(page, 'The name or the password is wrong.');
  t.same(await violations(page), []);
  await type('Password', PASSWORD);
  await press('Log in');
  await shown(page, 'On air now');
  t.notMatch(await page.locator('body').innerText(), /Originate|Settings|Send a sample alert/);
  await press('guest', 'link');
  await press('Log out');
  await t.resolves(shown(page, 'Forgot the password?'));
});

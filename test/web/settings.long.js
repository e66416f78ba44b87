/** The everyday tasks, each done with no key or code typed. */
import { once } from 'node:events';
import { createServer } from 'node:http';
import t from 'tap';
import { keyboardOf, launch, open, shown, violations } from '../support/browser.js';
import { addUser, QUIET_STATION } from '../support/http-client.js';
import { eventually, freePort, PASSWORD, requires, serve } from '../support/processes.js';
import { mailServer } from '../support/servers.js';
import { flawsOf, handsOn } from '../support/settings.js';

requires(t, 'chromium');

const station = await serve(t, { ...QUIET_STATION, policy: { events: { TRO: 'hold' } } });
const browser = await launch(t);
const page = await open(browser, station, '/settings');
page.setDefaultTimeout(30_000);
const { field, press, type, pick, save } = handsOn(page);
const saved = () => station.api('GET /config');
const red = () => page.locator('[aria-invalid=true], main .problem, main .note.red').count();

await t.test('a setting is found by search, checked as it is typed, and not lost by leaving', async (t) => {
  await type('Search the settings', 'frequency mhz');
  await page.keyboard.press('Enter');
  await page.locator('[data-key="station.frequencyMhz"] input:focus').waitFor();
  t.match(await shown(page, 'A920'), 'A920', 'the PI code is shown');
  await type('Frequency (MHz)', '899');
  t.equal(await shown(page, '108'), 'This must be a number from 64 to 108.');
  const asked = page.waitForEvent('dialog').then((dialog) => dialog.dismiss().then(() => dialog.message()));
  await press('Overview', 'link');
  t.match(await asked, /not saved/);

  await press('Events', 'link');
  await press('Save and apply');
  await page.locator('[data-key="station.frequencyMhz"] input:focus').waitFor();
  t.equal((await saved()).station.frequencyMhz, 89.9, 'a refused save leads back to the field');
  await press('Discard');
  await shown(page, 'The changes were discarded.');
  t.equal(await field('Frequency (MHz)').inputValue(), '89.9');
});

await t.test('counties are changed by name, from the map, and from a pasted list', async (t) => {
  await press('Remove Jefferson, LA');
  await type('Find a county', 'tammany');
  await press('Add St. Tammany, LA');
  await page.getByText('Paste a list').click();
  await page.getByLabel('Names or codes').fill('Saint Bernard Parish, Plaquemines\nAtlantis');
  await press('Add these');
  t.equal(await shown(page, 'Atlantis”'), 'No county is named “Atlantis”.');
  await page.locator('path', { hasText: 'St. Charles, LA' }).dispatchEvent('click');
  await page.getByText('1 change not saved').click();
  t.match(await shown(page, 'removed Jefferson (LA)'), 'added St. Tammany (LA)');
  await shown(page, 'St. Charles (LA)');
  t.same(await flawsOf(page, 'counties'), []);
  await save();
  t.same((await saved()).coverage.sameCodes, ['022071', '022103', '022087', '022075', '022089']);
});

await t.test('one event is held, national ones are locked, and an unknown code is questioned', async (t) => {
  await press('Events', 'link');
  t.match(await shown(page, 'code TRO'), 'Did you mean Tornado Warning (TOR)?');
  t.equal(await page.getByRole('listitem').filter({ hasText: 'National Emergency' }).locator('input').count(), 0);
  await press('Remove TRO');
  await type('Find an event', 'flood warning');
  await page.getByRole('radiogroup', { name: 'Flood Warning', exact: true }).getByLabel('Hold').check();
  await field('Audio for Coastal Flood Warning').uncheck();
  t.same(await flawsOf(page, 'events'), []);
  await save();
  const { policy, eas } = await saved();
  t.same([policy.events, eas.skipEvents], [{ FLW: 'hold' }, ['CFW']]);
});

await t.test('a feed is added, tested and saved', async (t) => {
  const feed = createServer((_, response) => response.end('<feed xmlns="http://www.w3.org/2005/Atom"></feed>'));
  await once(feed.listen(0, '127.0.0.1'), 'listening');
  t.teardown(() => (feed.closeAllConnections(), feed.close()));
  const url = `http://127.0.0.1:${feed.address().port}/alerts`;
  await press('Feeds', 'link');
  await press('Add a feed');
  await press('Web feed');
  await type('Web address', url);
  await press('Test this source');
  await shown(page, 'It works.');
  await save();
  await shown(page, 'Working');
  t.same((await saved()).sources, [{ type: 'feed', url }]);
});

await t.test('mail is set up and tested, and nothing is red before it is touched', async (t) => {
  const [port, got] = [await freePort(), []];
  await mailServer(t, port, (_, { envelope }) => got.push(envelope.rcptTo), {
    allowInsecureAuth: true,
    onAuth: ({ password }, _, done) => done(password === 'open sesame' ? null : new Error('5.7.8 No'), { user: 1 }),
  });

  await press('Notifications', 'link');
  const checked = page.waitForResponse(async (reply) => /check$/.test(reply.url()) && /email/.test(await reply.text()));
  await field('Send email').check();
  await checked;
  await type('Mail server', '127.0.0.1');
  t.equal(await red(), 0);
  await press('Send a test email');
  await shown(page, 'Give an email address.');
  t.same(await flawsOf(page, 'mail-incomplete'), []);

  await type('Port', port);
  await pick('Encryption', 'None');
  await type('User name', 'capstan');
  await type('Password', 'a wrong one');
  await type('Send from', 'capstan@example.org');
  await type('Recipient 1', 'engineer@example.org');
  await press('Add a recipient');
  await type('Recipient 2', 'news@example.org');
  for (const topic of ['Faults', 'Equipment warnings']) await field(topic).uncheck();
  await press('Send a test email');
  await shown(page, 'The mail server refused the user name or the password.');
  t.notMatch(await page.locator('main').innerText(), '5.7.8', 'the server’s own words are folded away');
  await type('Password', 'open sesame');
  await save();
  await press('Send a test email');
  await shown(page, 'The mail server took a test message');
  t.match(got, [[{ address: 'engineer@example.org' }, { address: 'news@example.org' }]], 'with the hidden password');
  t.same((await saved()).monitor.email.tell, { 'news@example.org': ['held', 'on-air', 'verified'] });
  t.same(await flawsOf(page, 'mail'), []);
});

await t.test('an action shows only the fields that apply, and is tested after a question', async (t) => {
  const asked = [];
  const icecast = createServer((request, response) => (asked.push(request.url), response.end()));
  await once(icecast.listen(0, '127.0.0.1'), 'listening');
  t.teardown(() => (icecast.closeAllConnections(), icecast.close()));
  await press('Automation and streams', 'link');
  await press('Add an action');
  await press('Icecast');
  const labels = await page.locator('[data-key="actions[0]"] label').filter({ visible: true }).allInnerTexts();
  t.same(labels, ['Address', 'Port', 'Mount point or stream number', 'User name', 'Password']);
  await type('Address', '127.0.0.1');
  await type('Port', icecast.address().port);
  await type('Mount point or stream number', '/live');
  await type('Password', 'open sesame');
  await press('Send a test');
  t.same(asked, []);
  await press('Yes, send a test');
  t.match(await eventually(() => asked[0]), /^\/admin\/metadata/);
  await page.locator('.note.green', { hasNotText: 'Saved' }).waitFor();
  t.same(await flawsOf(page, 'action'), []);
  await press('Discard');
});

await t.test('a restore and a roll-back say first what will change on air', async (t) => {
  const before = await saved();
  const backup = await station.api('GET /backup');
  Object.assign(backup.document, {
    coverage: { sameCodes: ['022071'] },
    policy: { events: { TOR: 'log' } },
    outputs: [{ type: 'encoder', address: '127.0.0.1', port: await freePort() }],
  });
  const drop = (content) =>
    page.getByLabel('Restore a backup').setInputFiles({
      name: 'backup.json',
      mimeType: 'application/json',
      buffer: Buffer.from(JSON.stringify(content)),
    });
  const effects = () => page.getByRole('list', { name: 'What changes on air' }).innerText();

  await press('Backup and history', 'link');
  await drop({ ...backup, document: { monitor: { email: { address: '127.0.0.1' } } } });
  await shown(page, 'Email › Send from: Fill this in.');
  t.equal(await page.getByRole('button', { name: 'Restore', exact: true }).count(), 0);
  await press('Go back');

  await drop(backup);
  t.match(
    await effects(),
    /^RDS will go on air[^]*No longer covered: St. Tammany[^]*Tornado Warning will only be logged/,
  );
  t.notMatch(await page.getByRole('dialog').innerText(), /Password|sesame/, 'a secret that stays is no change');
  t.same(await flawsOf(page, 'restore'), []);
  t.same(await saved(), before, 'nothing has changed yet');
  await press('Restore');
  await shown(page, 'Restored and applied.');
  await station.when(({ station }) => !station.bench);

  await shown(page, 'External encoder:');
  await page.getByRole('button', { name: 'Roll back to this' }).first().click();
  t.match(await effects(), /^RDS will go off the air/);
  await press('Roll back');
  await station.when(({ station }) => station.bench);
  t.same(await saved(), before);
  await shown(page, 'Restored and applied.');
  t.same(await flawsOf(page, 'history'), []);
  await page.close();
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

  const settings = await open(browser, station, '/settings');
  const hands = handsOn(settings);
  await hands.type('Search the settings', 'counties');
  await settings.keyboard.press('Enter');
  await settings.getByText('Paste a list').click();
  await settings.getByLabel('Names or codes').fill('Hinds, MS');
  await hands.press('Use only these');
  await shown(settings, 'One county was taken');
  await hands.press('Save and apply');
  t.match(
    await shown(settings, 'will go off the air at once'),
    'Local Area Emergency',
    'a save that would end it asks first',
  );
  await hands.press('Go back');
  t.notSame((await saved()).coverage.sameCodes, ['028049']);
  await settings.close();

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
  const offered = await page.locator('a, button').allInnerTexts();
  t.notMatch(offered.join('\n'), /^(Send|Settings)/m);
  await press('guest', 'link');
  await press('Log out');
  await t.resolves(shown(page, 'Forgot your password?'));
});

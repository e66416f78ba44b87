/** From an unconfigured unit to a test message, in each of the three ways to install it, with no pointer. */
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import t from 'tap';
import { cardsLeadingTo, intoFile, soundClass } from '../support/alsa.js';
import { cap } from '../support/alerts.js';
import { keyboardOf, launch, open, shown, tabTo } from '../support/browser.js';
import { exciter } from '../support/exciter.js';
import { needsNamespace } from '../support/pi.js';
import { eventually, freePort, PASSWORD, requires, sendUdp, serve } from '../support/processes.js';
import { flawsOf } from '../support/settings.js';
import { tempFolder } from '../support/station.js';

requires(t, 'aplay', 'chromium');

const browser = await launch(t);

/** Goes as far as the feeds, which is the same in every way. `cards` are the sound cards that the unit has. */
async function begin(t, way, size, cards) {
  const folder = tempFolder();
  const env = cardsLeadingTo(intoFile(join(folder, 'dac')));
  const station = await serve(t, undefined, { folder, env, ...(cards && { prefix: soundClass(...cards).prefix }) });
  const page = await open(browser, station, '/', { size });
  t.teardown(() => page.close());
  const keyboard = keyboardOf(page);
  const { press, type } = keyboard;
  const step = async (title) => {
    await shown(page, title);
    t.same(await flawsOf(page, `${way} ${title}`.toLowerCase().replace(/\W+/g, '-')), [], title);
  };

  await press('Set up a station', 'link');
  await press('Continue');
  await shown(page, 'Choose how Capstan will be installed.');
  await tabTo(page, page.getByRole('radio').first());
  await page.keyboard.press('Space');
  while (!(await page.getByRole('radio', { name: way }).isChecked())) await page.keyboard.press('ArrowDown');
  if (cards) await step('Step 1 of 8');
  await press('Continue');

  await type('One-time code', await station.code());
  await type('Name', 'engineer');
  await type('Password', PASSWORD);
  await press('Make the account');

  await shown(page, 'Step 2 of 8');
  await press('8 Test');
  await shown(page, 'Give the call sign and the frequency.');
  await type('Call sign', 'wwno');
  await type('Frequency', '89.9');
  await shown(page, 'A920');
  await press('Save and continue');

  await type('Find a county', 'orleans parish la');
  await press('Add Orleans, LA');
  await shown(page, 'Station’s counties');
  if (cards) await step('Step 3 of 8');
  await press('Save and continue');
  await shown(page, 'Step 4 of 8');
  await station.api('POST /session', { name: 'engineer', password: PASSWORD });
  return { ...keyboard, station, page, step, saved: () => station.api('GET /config') };
}

await t.test('beside a certified unit, with an external encoder', async (t) => {
  const unit = createServer((socket) => socket.on('error', () => undefined).unref()).listen(0, '127.0.0.1');
  await once(unit, 'listening');
  t.teardown(() => unit.close());
  const { press, type, choose, page, step, saved } = await begin(t, 'Beside a certified EAS unit', 'desktop');
  await press('Continue');
  await press('Add an output');
  await press('External encoder');
  await type(/^Address$/, '127.0.0.1');
  await press('Save and continue');
  await shown(page, 'Give the external encoder’s port.');
  const port = await freePort();
  await type(/^Port$/, String(port));
  await type('RadioText', 'News and jazz');
  await choose('Program type', 'Public');
  await step('Step 5 of 8');
  await press('8 Test');

  await shown(page, 'Step 7 of 8');
  await press('Back');
  await press('Continue');
  await shown(page, 'Step 7 of 8');
  await type(/^Address$/, '127.0.0.1');
  await type(/^Port$/, String(unit.address().port));
  await press('Test this source');
  await shown(page, 'Capstan is connected to the unit.');
  await step('Step 7 of 8');
  await press('Save and continue');
  await shown(page, 'This is only a test.');
  const config = await saved();
  t.same(config.sources, [{ type: 'eas-box', address: '127.0.0.1', port: unit.address().port }]);
  t.match(config, {
    outputs: [{ type: 'encoder', port }],
    rds: { radioText: ['News and jazz'], pty: 'Public' },
    http: { strongPasswords: true },
  });
  t.notOk(config.eas?.enabled);
});

await t.test('with EAS audio, on a phone', needsNamespace, async (t) => {
  const { press, choose, page, station, step, saved } = await begin(t, 'With EAS audio', 'phone', ['Device']);
  await press('8 Test');
  await shown(page, 'Step 7 of 8');
  await press('Save and continue');
  await shown(page, 'Choose the sound card that feeds the air chain.');
  await choose('Sound card for EAS', 'plughw:CARD=Device');
  await press('Play a line-up tone');
  await press('Yes, play a line-up tone');
  await page.locator('.note.green').waitFor();
  t.ok(statSync(join(station.folder, 'dac')).size > 100_000, 'the tone reached the card');
  t.notOk((await saved()).eas?.enabled, 'EAS is off until its step is saved');
  await step('Step 7 of 8');
  await press('Save and continue');
  await shown(page, 'Step 8 of 8');
  t.match(await saved(), { eas: { enabled: true, device: 'plughw:CARD=Device' }, http: { strongPasswords: true } });
});

await t.test('RDS only, through a DAC and back off the air', needsNamespace, async (t) => {
  const { press, type, choose, page, station, step, saved } = await begin(t, 'RDS only', 'desktop', ['dac']);
  const { tuner } = await exciter(t, station.folder);
  const port = await freePort();
  await press('Add a feed');
  await press('Satellite receiver');
  await type(/^Address$/, '127.0.0.1');
  await type(/^Port$/, String(port));
  await press('Test this source');
  await eventually(async () => {
    await sendUdp(port, cap({ sent: Date.now(), status: 'Test' }));
    return page.getByText('It works.').isVisible();
  });
  await step('Step 4 of 8');
  await press('Save and continue');

  await press('Add an output');
  await press('DAC');
  await choose('Sound card', 'hw:CARD=dac');
  await press('Save and continue');
  await shown(page, 'Step 6 of 8');
  await choose('Receiver', 'rtl-tcp');
  await type(/^Port$/, String(tuner.port));
  await type('Gain', String(tuner.gainDb));
  await press('Apply and check');
  await shown(page, 'On air, RDS at');
  await step('Step 6 of 8');
  await press('Continue');
  await shown(page, 'Capstan sends no EAS audio');
  await press('Continue');

  await shown(page, 'This is only a test.');
  t.ok(await page.getByRole('button', { name: 'Put it on air' }).isDisabled(), 'not before TEST is typed');
  await type('Type TEST to confirm', 'test');
  await press('Put it on air');
  // On a busy machine the first transmission may be damaged, and the repeat is then the one verified.
  page.setDefaultTimeout(200_000);
  await step('The receiver recovered the test’s identity and every word.');

  t.match(await station.api('GET /alerts?filter=aired'), {
    length: 1,
    0: { event: 'DMO', proof: 'verified', bench: false },
  });
  t.match(await saved(), {
    station: { frequencyMhz: 89.9 },
    coverage: { sameCodes: ['022071'] },
    sources: [{ type: 'prss-udp', address: '127.0.0.1', port }],
    http: { strongPasswords: true },
  });
});

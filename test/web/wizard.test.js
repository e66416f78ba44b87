/** From an unconfigured unit to a verified test, with no pointer. */
import { join } from 'node:path';
import t from 'tap';
import { cardsLeadingTo, intoFile } from '../support/alsa.js';
import { cap } from '../support/alerts.js';
import { keyboardOf, launch, open, shown, SIZES, violations } from '../support/browser.js';
import { exciter } from '../support/exciter.js';
import { eventually, freePort, onPath, PASSWORD, sendUdp, serve } from '../support/processes.js';
import { tempFolder } from '../support/station.js';

const browser = await launch(t);
t.jobs = 2;

for (const size of Object.keys(SIZES))
  t.test(`the wizard ends in a verified test, at ${size} width`, async (t) => {
    const folder = tempFolder();
    const station = await serve(t, undefined, { folder, env: cardsLeadingTo(intoFile(join(folder, 'dac'))) });
    const page = await open(browser, station, '/', { size, colorScheme: size === 'phone' ? 'dark' : 'light' });
    const { press, type, choose } = keyboardOf(page);
    // One of the two goes through a DAC, an exciter and a tuner, and the other stays on the bench.
    const air = size === 'desktop' && onPath('aplay') && (await exciter(t, station.folder));
    const send = air ? 'Put it on air' : 'Send on the bench';
    const step = async (title) => {
      await shown(page, title);
      t.same(await violations(page), [], title);
    };

    await press('Set up a station', 'link');
    await type('One-time code', await station.code());
    await type('Name', 'engineer');
    await type('Password', PASSWORD);
    await step('First, an account');
    await press('Make the account');

    await press('6. Test');
    await shown(page, 'Give the call sign and the frequency.');
    await type('Call sign', 'wwno');
    await type('Frequency', '89.9');
    await step('Step 1 of 6');
    await press('Save and go on');

    await type('Find a county', 'orleans parish la');
    await press('Add Orleans, LA');
    await shown(page, 'Station’s counties');
    await step('Step 2 of 6');
    await press('Save and go on');

    const port = await freePort();
    await press('Add a source');
    await type('Address', '127.0.0.1');
    await type(/^Port$/, String(port));
    await press('Test this source');
    await eventually(async () => {
      await sendUdp(port, cap({ sent: Date.now(), status: 'Test' }));
      return page.getByText('It works.').isVisible();
    });
    await step('Step 3 of 6');
    await press('Save and go on');

    await step('Step 4 of 6');
    if (air) {
      await press('Add an output');
      await type('Device', 'hw:CARD=dac');
      await press('Save and go on');
      await shown(page, 'Step 5 of 6');
      await choose('Type', 'rtl-tcp');
      await type(/^Port$/, String(air.tuner.port));
      await type('Gain', String(air.tuner.gainDb));
      await press('Apply and check');
    } else await press('Go on');
    await shown(page, air ? 'On air, RDS at' : 'Simulated on the bench');
    await step('Step 5 of 6');
    await press('Go on');

    await shown(page, 'This is only a test.');
    t.ok(await page.getByRole('button', { name: send }).isDisabled(), 'not before TEST is typed');
    await type('Type TEST to confirm', 'test');
    await press(send);
    // On a busy machine the first transmission may be damaged, and the repeat is then the one verified.
    page.setDefaultTimeout(200_000);
    await step('The receiver recovered the test’s identity and every word.');

    await station.api('POST /session', { name: 'engineer', password: PASSWORD });
    t.match(await station.api('GET /alerts?filter=aired'), {
      length: 1,
      0: { event: 'DMO', proof: 'verified', bench: !air },
    });
    t.match(await station.api('GET /config'), {
      station: { frequencyMhz: 89.9 },
      coverage: { sameCodes: ['022071'] },
      sources: [{ type: 'prss-udp', address: '127.0.0.1', port }],
    });
  });

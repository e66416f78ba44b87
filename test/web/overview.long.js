import t from 'tap';
import { cap } from '../support/alerts.js';
import { keyboardOf, launch, open, shown, SIZES, violationsInBothSchemes } from '../support/browser.js';
import { decode, floats, secondsOf } from '../support/eas.js';
import { QUIET_STATION } from '../support/http-client.js';
import { freePort, needs, requires, sendUdp, serve } from '../support/processes.js';

requires(t, 'chromium');

const browser = await launch(t);
t.jobs = 3;

t.test('on the unconfigured bench, one click takes the sample alert to verified', async (t) => {
  const station = await serve(t);
  const page = await open(browser, station);
  const phone = await open(browser, station, '/', { size: 'phone' });
  await page.getByRole('button', { name: 'Send a sample alert' }).click();
  const { last } = await station.when(({ active }) => active.items[0]?.proof === 'verified');
  t.equal(last.proof, 'verified', 'the last alert is never behind the one on air');
  for (const screen of [page, phone]) {
    await shown(screen, /^\s*Verified on the bench\s*$/);
    await shown(screen, 'All of the text was heard.');
    t.match(await shown(screen, 'There is no tornado.'), /^Tornado Warning/);
    t.same(await violationsInBothSchemes(screen), []);
  }
});

t.test(
  'a package’s first configuration, which has no call sign, invites the engineer to set up a station',
  async (t) => {
    const page = await open(browser, await serve(t, { http: { host: '127.0.0.1' } }));
    t.equal(await page.getByRole('link', { name: 'Set up a station' }).getAttribute('href'), '/setup');
  },
);

for (const size of Object.keys(SIZES)) {
  t.test(`one held alert is approved and another dropped, at ${size} width`, async (t) => {
    const port = await freePort();
    const sources = [{ type: 'prss-udp', address: '127.0.0.1', port }];
    const station = await serve(t, { ...QUIET_STATION, sources, policy: { events: { FFW: 'hold', SVR: 'hold' } } });
    const page = await open(browser, station, '/alerts', { size });
    const { press } = keyboardOf(page);
    await sendUdp(port, cap({ sent: Date.now(), code: 'FFW' }));
    await press('1 held', 'link');
    await shown(page, 'Held for approval: Flash Flood Warning');
    t.same(await violationsInBothSchemes(page), []);
    t.notOk((await station.status()).onAir);
    await press('Approve and air');
    t.equal((await station.when(({ onAir }) => onAir)).onAir.name, 'Flash Flood Warning');

    await sendUdp(port, cap({ sent: Date.now(), code: 'SVR' }));
    await shown(page, 'Held for approval: Severe Thunderstorm Warning');
    await press('See all of it', 'link');
    await shown(page, 'To be sent');
    await press('Drop');
    await press('Yes, drop');
    t.equal((await station.when(({ held }) => held.count === 0)).active.count, 1);
    t.match(await station.api('GET /audit'), [{ action: /^dropped the Severe/ }, { action: /^approved the Flash/ }]);
  });

  t.test(`the cause of a dead feed is found, and then a lost connection shows, at ${size} width`, async (t) => {
    const port = await freePort();
    const sources = [{ type: 'prss-tcp', name: 'Satellite', address: '127.0.0.1', port }];
    const station = await serve(t, { ...QUIET_STATION, sources });
    const page = await open(browser, station, '/', { size });
    const { press, visit } = keyboardOf(page);
    await shown(page, 'but a source is down');
    const link = page.getByRole('list', { name: 'Signal chain' }).getByRole('listitem').first();
    t.match(await link.innerText(), new RegExp(`${port}: the connection was refused\\s+Check the satellite`));
    t.match(await page.title(), /^FAULT/);
    t.same(await violationsInBothSchemes(page), []);
    await visit('Diagnostics');
    await press('Find the problem');
    t.match(await page.getByText('It stops here').locator('..').innerText(), /Satellite: .*the connection was refused/);
    t.same(await violationsInBothSchemes(page), []);

    // A station that hangs, like a cut cable, closes no socket.
    const look = () => page.locator('main').evaluate((main) => [main.inert, globalThis.getComputedStyle(main).filter]);
    station.child.kill('SIGSTOP');
    await shown(page, 'No connection to Capstan.');
    t.same(await look(), [true, 'grayscale(1)']);
    t.match(await page.title(), /^No connection/);
    station.child.kill('SIGCONT');
    await page.getByText('No connection to Capstan.').waitFor({ state: 'hidden' });
    t.same(await look(), [false, 'none']);
    t.equal(await page.locator(':focus').innerText(), 'Find the problem', 'the keyboard is where it was');
  });
}

t.test(
  'an alert’s speech plays with no tones, and a pronunciation is tried before it is saved',
  needs('flite'),
  async (t) => {
    const port = await freePort();
    const station = await serve(t, { ...QUIET_STATION, sources: [{ type: 'prss-udp', address: '127.0.0.1', port }] });
    await sendUdp(port, cap({ sent: Date.now() }));
    const { last } = await station.when((status) => status.last);
    const page = await open(browser, station, `/alert/${last.id}`);
    const played = async (button) => {
      await page.getByRole('button', { name: button }).click();
      await page.waitForFunction(() => document.querySelector('audio')?.duration > 0);
      return page.evaluate(() => document.querySelector('audio').duration);
    };
    t.ok((await played('Play its speech')) > 5);
    const samples = floats(
      Buffer.from(await (await station.request(`GET /api/alerts/${last.id}/speech`)).arrayBuffer()).subarray(44),
    );
    t.same([decode(samples), secondsOf(samples, 853)], [[], 0]);
    t.same(await violationsInBothSchemes(page), []);
    if (process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/speech.png` });

    await page.goto(`${station.url}/settings/eas`);
    await page.getByLabel('Words to say').fill('Tchoupitoulas');
    const plain = await played('Say it');
    const pronunciations = { Tchoupitoulas: 'chop a too lus' };
    const respelled = await station.request('POST /api/speech', { text: 'Tchoupitoulas', pronunciations });
    t.ok((await respelled.arrayBuffer()).byteLength / 44_100 < plain - 1, 'the voice no longer spells it');
    t.same([(await station.request('POST /api/speech', { text: '...' })).status, page.errors], [400, []]);
    if (process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/pronunciation.png` });
  },
);

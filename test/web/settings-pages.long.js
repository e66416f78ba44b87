/** Every settings page of a station and of a head-end, with every key of the schema set. */
import t from 'tap';
import { cap } from '../support/alerts.js';
import { broker } from '../support/broker.js';
import { launch, open, shown, SIZES } from '../support/browser.js';
import { QUIET_STATION } from '../support/http-client.js';
import { eventually, freePort, needs, requires, sendUdp, serve } from '../support/processes.js';
import { flawsOf, handsOn, rawWordsOn } from '../support/settings.js';

requires(t, 'chromium', 'mosquitto', 'openssl');

const browser = await launch(t);

/** A document with a value for every key and one item of every type. `keys` gets each key. It is never saved or tried. */
function everything(schema, keys, key = '') {
  const { properties, items, oneOf, fallback } = schema;
  if (oneOf?.[0].properties) return everything(oneOf[0], keys, key);
  if (items?.properties || items?.oneOf)
    return (items.oneOf ?? [items]).map((option, i) => everything(option, keys, `${key}[${i}]`));
  if (properties)
    return Object.fromEntries(
      Object.entries(properties).map(([step, inner]) => [
        step,
        inner.const ?? everything(inner, keys, key ? `${key}.${step}` : step),
      ]),
    );
  keys.push(key);
  return (
    fallback ??
    schema.enum?.[0] ??
    { array: [], object: {}, boolean: true, string: 'x' }[schema.type] ??
    schema.minimum ??
    1
  );
}

/** Shows that document in place of the real one, with two settings that no page has heard of. */
async function checkPages(t, server, { sizes, each }) {
  const schema = await server.api('GET /config/schema');
  schema.properties.http.properties.brandNew = { type: 'string', description: 'A new key.' };
  schema.properties.newSection = { type: 'object', fallback: {}, properties: { waitSeconds: { type: 'number' } } };
  const keys = [];
  const document = everything(schema, keys);
  const page = await open(browser, server, '/account');
  const answer = (path, json) => page.route(`**/api/${path}`, (route) => route.fulfill({ json }));
  await Promise.all([
    answer('config', document),
    answer('config/schema', schema),
    answer('config/check', { problems: [], doubts: [] }),
  ]);
  const { go, press } = handsOn(page);
  await press('Settings', 'link');
  await shown(page, 'Backup and history');
  const paths = await page
    .locator('nav[aria-label=Settings] a')
    .evaluateAll((links) => links.map((link) => link.pathname));
  const found = new Set();
  const collect = async () =>
    (
      await page
        .locator('[data-key]:has(input, select, textarea, button)')
        .evaluateAll((all) => all.map(({ dataset }) => dataset.key))
    ).forEach((key) => found.add(key));
  const unfold = (selector, open = true) =>
    page.locator(selector).evaluateAll((all, open) => all.forEach((fold) => (fold.open = open)), open);
  for (const path of paths) {
    await go(path);
    await unfold('main details');
    await collect();
    t.same(await rawWordsOn(page), [], `${path} speaks plainly, unfolded too`);
  }
  await each?.(page, { schema, keys, collect });
  t.same(
    keys.filter((key) => !found.has(key)),
    [],
    'no key is missing',
  );

  for (const size of sizes) {
    await page.setViewportSize(SIZES[size]);
    for (const path of ['/settings', ...paths]) {
      await go(path);
      await unfold('main details');
      // One item of a list looks like the next.
      await unfold('main details.item ~ details.item', false);
      t.same(await flawsOf(page, server.product + path.replaceAll('/', '-')), [], `${path} at ${size} width`);
    }
  }
  await page.close();
}

await t.test('a station’s pages hold every key, and pass axe at both widths', async (t) => {
  const station = Object.assign(await serve(t, QUIET_STATION), { product: 'station' });
  await checkPages(t, station, {
    sizes: Object.keys(SIZES),
    // The receiver is of one type at a time.
    async each(page, { schema, keys, collect }) {
      await handsOn(page).go('/settings/receiver');
      for (const option of schema.properties.receiver.properties.tuner.oneOf) {
        everything(option, keys, 'receiver.tuner');
        await page.getByRole('combobox', { name: 'Receiver' }).selectOption(option.properties.type.const);
        await collect();
      }
      await handsOn(page).press('Discard');
      for (const state of ['visible', 'hidden']) await page.getByText('were discarded').waitFor({ state });
    },
  });
});

await t.test(
  'a head-end has the same pages, takes changes as it runs, and opens its stations',
  needs('mosquitto_passwd'),
  async (t) => {
    const hub = await broker(t, ['headend-a', 'WWNO']);
    const port = await freePort();
    const settings = {
      states: 'TX',
      sources: [{ type: 'prss-udp', address: '127.0.0.1', port }],
      broker: hub.login('headend-a'),
    };
    const headend = Object.assign(await serve(t, settings, { command: 'headend' }), { product: 'headend' });
    const station = await serve(t, { ...QUIET_STATION, sources: [{ type: 'mqtt', ...hub.login('WWNO') }] });
    await checkPages(t, headend, { sizes: ['phone'] });

    const page = await open(browser, headend, '/settings/relay', { size: 'phone' });
    const { press, pick, save, go } = handsOn(page);
    await pick('State to add', 'Louisiana');
    await press('Add');
    await save();
    t.match(await headend.api('GET /config'), { states: ['TX', 'LA'], broker: { password: /^\(hidden/ } });
    await sendUdp(port, cap({ sent: Date.now() }));
    await eventually(async () => (await station.api('GET /alerts')).some(({ air }) => air));

    await go('/');
    await page.locator('td[data-label="Should air"]').waitFor();
    t.same(await flawsOf(page, 'fleet'), []);
    await press('WWNO', 'link');
    t.match(await shown(page, 'Orleans, LA'), 'Jefferson, LA');
    await shown(page, 'Tornado Warning');
    t.same(await flawsOf(page, 'fleet-station'), []);
    await page.setViewportSize(SIZES.desktop);
    t.same(await flawsOf(page, 'fleet-station'), []);

    const [, first] = await headend.api('GET /config/versions');
    t.match(await headend.api(`GET /config/versions/${first.id}/preview`), {
      effects: [{ text: 'No longer covered: all of Louisiana.' }],
    });
    await headend.api('PUT /config', {
      ...settings,
      broker: { ...settings.broker, url: `mqtt://127.0.0.1:${await freePort()}` },
    });
    await headend.fault('broker');
    await headend.api('PUT /config', { ...settings, broker: undefined });
    await t.resolves(headend.cleared('broker'), 'a part that is removed takes its fault along');
  },
);

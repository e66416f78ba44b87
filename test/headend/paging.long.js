import { createSocket } from 'node:dgram';
import { readdirSync, readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import t from 'tap';
import { parseConfig } from '#server/config/load.js';
import { VirtualClock } from '#server/core/time/clock.js';
import { Carousel } from '#server/headend/carousel.js';
import { readDocument } from '#server/protocol/cap/document.js';
import { parseAreas } from '#server/protocol/gss/areas.js';
import { PagerDevice } from '#server/sdr/receivers/pager-device.js';
import { cap, shared, T0, words } from '../support/alerts.js';
import { launch, open, violationsInBothSchemes } from '../support/browser.js';
import {
  background,
  capstan,
  eventually,
  freePort,
  needs,
  pseudoTerminals,
  serve,
  write,
} from '../support/processes.js';
import { bytes, tempFolder, TestStation } from '../support/station.js';

const folder = tempFolder();
const areas = write(
  folder,
  'areas.txt',
  '\uFEFF1.la.us, 224.9.9.9, 55.55, "one site"\r\nla.us, 224.9.9.9, 0.55, "statewide (time = GMT-360)"\r\ntower, 127.0.0.1, 55.55, "by unicast"\r\n',
);
function page(...args) {
  const out = join(folder, 'page.bin');
  const result = capstan(['page', ...args, '--areas', areas, '--out', out]);
  return { ...result, frames: result.status === 0 && readFileSync(out) };
}
const count = (frames) => frames.filter((byte) => byte === 0xfe).length;
const TOKEN = 'a token of sixteen or more';
const post = (headend, document) => headend.request('POST /api/inbox', document, { authorization: `Bearer ${TOKEN}` });

t.test('capstan page', async (t) => {
  t.same(
    page('49400.alert@1.la.us', '--text', 'TEST').frames,
    bytes('FE 0D F7 01 12 1B 10 00 0F A0 00 01 81 20 C0 F8 04 54 45 53 54 00 AB 47 6F FF'),
  );
  const urgent = page('1.urgent@la.us', '2.urgent@la.us', '3.urgent@la.us', '--text', 'Boil water');
  t.same([count(urgent.frames), /given 30 commands/.test(urgent.stderr)], [30, true]);
  for (const [target, text, cause] of [
    ['1.alert@la.uk', 'x', /Did you mean "la.us"/],
    ['1.soon@la.us', 'x', /alert or urgent/],
    ['1.alert@la.us', words(241), /240/],
  ])
    t.match(page(target, '--text', text), { status: 2, stderr: cause });
});

t.test(
  'a sleeping receiver inside the polygon wakes, one outside does not, and a long page arrives whole',
  async (t) => {
    const station = new TestStation({ gss: { site: 55, encoder: 55 } });
    const devices = [29.95, 30.6].map((latitude) => {
      const { pager } = parseConfig({
        receiver: {
          pager: {
            battery: true,
            addresses: [7],
            services: [{ service: 40, slot: 4 }],
            places: [{ name: 'Home', latitude, longitude: -90.07 }],
          },
        },
      }).receiver;
      const shown = [];
      return { shown, device: new PagerDevice(pager, undefined, (message) => shown.push(message)) };
    });
    const run = (seconds) =>
      station.run(seconds, (group) => devices.forEach(({ device }) => device.push(group, station.elapsedMs)));
    run(130);
    station.deliverUecp(
      page('shape.urgent@la.us', '--text', 'Tornado', '--shape', '29.8,-90.3 30.1,-90.3 30.1,-89.9 29.8,-89.9').frames,
    );
    run(130);
    t.same(
      devices.map(({ shown }) => shown),
      [[{ text: 'Tornado', priority: 'high', matched: 'Home', siren: 2, flash: true, timeoutSeconds: 0 }], []],
    );
    t.ok(devices[1].device.awakePercent < 50);
    station.deliverUecp(page('7.alert@la.us', '--text', words(240), '--sequence', '9').frames);
    run(300);
    t.same(
      devices[1].shown.map(({ text }) => text),
      [words(240)],
    );
  },
);

t.test('the areas table reads the same as a spreadsheet saves it', async (t) => {
  const area = {
    name: 'la.us',
    address: '224.9.9.9',
    site: 0,
    encoder: 19,
    description: 'all, GMT-360',
    offsetMinutes: -360,
  };
  for (const text of [
    'la.us, 224.9.9.9, 0.19, "all, GMT-360"',
    'sep=;\nName;Multicast\nLA.US;224.9.9.9;0.19;all, GMT-360\n;;;\n',
    'la.us,224.9.9.9,0.19,"all, GMT-360",,',
    'la.us\t224.9.9.9\t0.19\t"all, GMT-360"',
    '"# name"," multicast"\n"la.us"," 224.9.9.9"," 0.19"," ""all, GMT-360"""\n,,,',
  ])
    t.same(parseAreas(text), [area], text);
  t.throws(() => parseAreas('# nothing'), /no rows/);
});

t.test('a one-way link keeps to its rate, sends what is new first, and repeats until expiry', async (t) => {
  const [clock, sent] = [new VirtualClock(T0), []];
  const carousel = new Carousel(clock, { repeatSeconds: 8, kilobitsPerSecond: 8 }, ([id]) =>
    sent.push(`${id}@${clock.monotonicMs() / 1000}`),
  );
  for (const id of [1, 2, 3])
    carousel.add({ datagram: Buffer.alloc(1000, id), expiresMs: T0 + (id === 1 ? 20_000 : 3500) });
  clock.advance(60_000);
  t.same(sent, ['1@0', '2@1', '3@2', '1@3', '1@7', '1@15']);
});

t.test(
  'the comm server pages by rule and from the compose page, with its streams, over a serial port',
  needs('chromium', 'socat'),
  async (t) => {
    const { ends } = await pseudoTerminals(t);
    const capture = join(folder, 'serial.bin');
    background(t, 'socat', ['-u', ends[1], `CREATE:${capture}`]);
    const gss = { areas, serial: { path: ends[0] }, rules: [{ events: 'TOR', to: 'county.urgent@la.us' }] };
    const headend = await serve(t, { sources: [{ type: 'http', token: TOKEN }], gss }, { command: 'headend' });
    for (const alert of [
      cap({ id: 'one', sent: Date.now() }),
      cap({ id: 'one', sent: Date.now() }),
      cap({ sent: Date.now(), code: 'SVR' }),
    ])
      await post(headend, alert);
    await eventually(() => count(readFileSync(capture)) >= 14);
    const { stdout } = capstan(['decode', 'uecp', capture]);
    t.same(
      [/Tornado Warning for Orleans/g, /222071/g, /System Test/g, /"pin"/g, /"clock"/g].map(
        (pattern) => stdout.match(pattern)?.length,
      ),
      [10, 10, 1, 1, 2],
    );
    await t.rejects(headend.api('POST /pages', { to: ['1.alert@la.us'], text: 'Too soon' }), /409.*11 commands/);

    const browser = await open(await launch(t), headend, '/compose');
    await browser.getByLabel('Group codes').fill('49400');
    await browser.getByLabel('Area').selectOption('la.us');
    await browser.getByLabel('Text,').fill('Boil water');
    await browser.getByText('Take care').waitFor();
    t.same(await violationsInBothSchemes(browser), []);
    if (process.env.SCREENSHOTS) await browser.screenshot({ path: `${process.env.SCREENSHOTS}/compose.png` });
    await browser.getByRole('button', { name: 'Send the page' }).click();
    await browser.getByRole('button', { name: 'Yes, send' }).click();
    await eventually(() => readFileSync(capture).includes('Boil water'));
    await browser.getByRole('link', { name: 'Fleet' }).click();
    await browser.getByRole('button', { name: 'Tornado Warning' }).waitFor();
    t.same(await violationsInBothSchemes(browser), []);
    t.equal((await fetch(`${headend.url}/api/fleet`)).status, 401);
  },
);

t.test(
  'signed bytes are relayed untouched, by UDP and to a TCP client that comes after a restart',
  shared.needed,
  async (t) => {
    const signed = readdirSync(shared.path('cap'))
      .filter((name) => name.startsWith('ipaws'))
      .flatMap((name) => [...readDocument(shared.read(`cap/${name}`))]);
    const item = signed.find(({ signature, bytes }) => signature?.state === 'intact' && bytes.length < 60_000);
    const [udpPort, tcpPort, datagrams] = [await freePort(), await freePort(), []];
    const socket = createSocket('udp4').on('message', (datagram) => datagrams.push(datagram));
    t.teardown(() => socket.close());
    socket.bind(udpPort, '127.0.0.1');
    const config = {
      sources: [{ type: 'http', token: TOKEN }],
      relay: { udp: [{ address: '127.0.0.1', port: udpPort }], tcp: { port: tcpPort }, heartbeatSeconds: 1 },
    };
    const options = { command: 'headend', args: ['--now', new Date(item.alert.sentMs).toISOString()] };
    const first = await serve(t, config, options);
    await post(first, item.bytes);
    await eventually(
      () =>
        datagrams.some((datagram) => datagram.equals(item.bytes)) &&
        datagrams.some((datagram) => datagram.includes('<inso>')),
    );
    await first.stop('SIGKILL');
    await serve(t, config, { ...options, folder: first.folder });
    const chunks = [];
    const client = connect(tcpPort, '127.0.0.1')
      .on('data', (chunk) => chunks.push(chunk))
      .on('error', () => undefined);
    t.ok(await eventually(() => Buffer.concat(chunks).includes(item.bytes)));
    client.destroy();
  },
);

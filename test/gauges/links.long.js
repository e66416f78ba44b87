import { once } from 'node:events';
import { appendFileSync } from 'node:fs';
import { createServer } from 'node:net';
import t from 'tap';
import { writeBinary } from '#server/protocol/alert2/binary.js';
import { launch, open, violationsInBothSchemes } from '../support/browser.js';
import { background, commandLine, eventually, needs, pseudoTerminals, serve } from '../support/processes.js';
import { bytes, WWNO } from '../support/station.js';

/** A stage in hundredths of a foot, as a decoder prints it. */
function stage(feet, minutesAgo, source = 739) {
  const time = new Date(Date.now() - minutesAgo * 60_000).toISOString().slice(0, 19).replace(/\D/g, ',');
  const value = Math.round(feet * 100)
    .toString(16)
    .padStart(4, '0')
    .replace(/../, '$&,');
  return `ALERT2A,1,8000,SACCO,N,1,${time},0,0,0,0,0,0,0,0,0,7,6,${source},70,03,03,40,${value}\r\n`;
}

/** An encoder that gives these answers in turn. */
async function encoder(t, ...answers) {
  const got = [];
  const server = createServer((socket) =>
    socket.on('error', () => undefined).on('data', (chunk) => (got.push(chunk), socket.write(answers.shift() ?? ''))),
  ).listen(0, '127.0.0.1');
  await once(server, 'listening');
  t.teardown(() => server.close());
  const run = async (line) => {
    const to = `tcp://127.0.0.1:${server.address().port}`;
    const child = background(t, ...commandLine(['alert2', ...line.split(' '), '--to', to]));
    return [(await once(child, 'close'))[0], child.output];
  };
  return { got, run, port: server.address().port };
}
const [ACK, NAK] = ['9F FB 00', '9F FC 00'].map((hex) => writeBinary([bytes(hex)], { checksum: true }));
t.jobs = 2;

t.test(
  'a storm through a serial port raises one held alert, which is approved, aired and verified',
  needs('chromium', 'socat'),
  async (t) => {
    const { ends } = await pseudoTerminals(t);
    const health = await encoder(t);
    const station = await serve(t, {
      ...WWNO,
      gauges: {
        links: [{ path: ends[0] }],
        sensors: [{ name: 'Mill Creek', source: 739, sensor: 7 }],
        rules: [{ gauge: 'Mill Creek', threshold: 10, instruction: '' }],
        health: { transport: 'tcp', port: health.port, everyMinutes: 0.1 },
      },
    });
    const link = async () => (await station.api('GET /gauges')).links[0];
    await eventually(async () => (appendFileSync(ends[1], stage(1, 0, 5)), (await link()).frames));
    appendFileSync(ends[1], [3, 3.1, 88, 3.2, 3.3].map((feet, i) => stage(feet, 55 - 4 * i)).join('\xff noise \n'));
    await eventually(async () => (await station.api('GET /gauges')).gauges[0].value === 3.3);
    t.equal((await station.status()).held.count, 0, 'one wild reading raises none');

    appendFileSync(
      ends[1],
      [6, 9, 10.4, 11.6, 12.5, 12.9].map((feet, i) => stage(feet, 30 - 4 * i).repeat(2)).join(''),
    );
    await eventually(async () => (await station.api('GET /gauges')).gauges[0].value === 12.9);
    const { held } = await station.when(({ held }) => held.count);
    t.equal(held.count, 1);
    await station.api(`POST /bulletins/${held.items[0].id}/approve`, {});

    const page = await open(await launch(t), station, '/gauges');
    for (const [path, text] of [
      ['gauges', '12.9 ft: a rule is firing'],
      ['gauges/links', 'line noise'],
      ['gauges/rules', 'Rule 1 would have fired 1 time'],
      ['panel', 'Energized'],
    ]) {
      await page.goto(`${station.url}/${path}`);
      await page.getByText(text).first().waitFor();
      t.same(await violationsInBothSchemes(page), [], path);
      if (process.env.SCREENSHOTS)
        await page.screenshot({ path: `${process.env.SCREENSHOTS}/${path.replace('/', '-')}.png` });
    }
    t.equal((await station.when(({ last }) => last?.proof === 'verified', 150)).last.event, 'FFW');
    t.same(health.got.at(-1).subarray(11), bytes('00 0F 70 01 0C C8 11 01 C9 11 00 CA 11 00 CB 11 01'));
  },
);

t.test('capstan alert2', async (t) => {
  const again = await encoder(t, NAK, undefined, ACK);
  t.same([await again.run('set hop-limit=3 save=1 --checksum --acknowledge'), again.got.length], [[0, ''], 3]);
  t.match(again.got[2].toString('hex'), /^414c4552543242107501010a064001037801019ffd02.{4}$/);
  t.match(await (await encoder(t, NAK, NAK)).run('send 70 --checksum --acknowledge --tries 2'), [
    1,
    /NAK, after 2 tries/,
  ]);

  const answer = writeBinary([bytes('18 02 11 33 77 02 4F 4B')], { checksum: true });
  const garbled = await encoder(t, Buffer.concat([ACK, answer.with(13, 0x12)]), answer);
  t.same(await garbled.run('get source-address agency --checksum --acknowledge'), [
    0,
    '{"api-version":1,"source-address":4403,"agency":"OK"}\n',
  ]);
  t.same(garbled.got.slice(1), [NAK, ACK]);

  const plain = await encoder(t);
  t.match(await plain.run('set hop-limit=9'), [2, /0 to 7/]);
  await plain.run('send 000070011133 70 --as mant');
  t.same(plain.got, [bytes('41 4C 45 52 54 32 42 12 75 01 01 14 0D 84 00 06 00 00 70 01 11 33 84 01 01 70')]);
});

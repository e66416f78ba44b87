import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { cap, shared, words } from '../support/alerts.js';
import { background, capstan, commandLine, eventually, freePort, sendUdp, serve, write } from '../support/processes.js';
import { odaOf, tempFolder, WWNO } from '../support/station.js';

async function udpStation(more) {
  const port = await freePort();
  return {
    port,
    config: {
      ...WWNO,
      sources: [{ type: 'prss-udp', address: '127.0.0.1', port }],
      outputs: [{ type: 'groups-file', path: 'air.spy' }],
      ...more,
    },
  };
}
const controls = (groups) => odaOf(groups).filter(({ address, type }) => address === 0 && type !== 0);
t.jobs = 3;

t.test('a real warning, sent by UDP, goes on air and is verified', shared.needed, async (t) => {
  const file = shared.path('cap/nws-cap12-severe-thunderstorm-2026.xml');
  const sent = /<sent>(.*?)</.exec(shared.read('cap/nws-cap12-severe-thunderstorm-2026.xml'))[1];
  const { port, config } = await udpStation({ coverage: { sameCodes: ['039063'] } });
  const station = await serve(t, config, { args: ['--now', sent] });
  t.equal(capstan(['send', file, '--to', `udp://127.0.0.1:${port}`]).status, 0);
  const { last } = await station.when(({ last }) => last?.proof === 'verified', 240);
  t.has(last, { event: 'SVR', air: true });
  t.match(last.reason, 'Hancock, OH (039063)');
});

t.test('after SIGKILL the alert is back on air with the same ID and digest', async (t) => {
  const { port, config } = await udpStation();
  const first = await serve(t, config);
  await sendUdp(port, cap({ sent: Date.now(), description: words(900) }));
  const { id, digest } = await eventually(() => controls(first.groups())[0]);
  await first.stop('SIGKILL');
  const before = first.groups().length;
  const second = await serve(t, config, { folder: first.folder });
  t.has(await eventually(() => controls(second.groups().slice(before))[0]), { id, digest });
});

t.test('bad input is refused with its cause, and the next alert airs', async (t) => {
  const { port, config } = await udpStation();
  const station = await serve(t, config);
  const good = cap({ sent: Date.now() });
  for (const bad of [
    'hello',
    good.slice(0, 300),
    good.replace('<alert', '<!DOCTYPE alert [<!ENTITY a "b">]><alert'),
    good.replace('<info>', `<info>${'<a>'.repeat(70)}${'</a>'.repeat(70)}`),
    good,
  ])
    await sendUdp(port, bad);
  await station.when(({ onAir }) => onAir);
  const reasons = (await station.api('GET /alerts')).map(({ reason }) => reason).join('\n');
  for (const cause of [/not XML/, /cut short/, /DOCTYPE/, /64/]) t.match(reasons, cause);
  t.equal((await station.request('GET /api/health')).status, 200);
});

t.test('a damaged database is kept, a cut configuration gives way to the last good one, and alerts air', async (t) => {
  const { port, config } = await udpStation();
  const first = await serve(t, config);
  await first.stop();
  const data = join(first.folder, 'data');
  writeFileSync(join(data, 'capstan.db'), 'not a database '.repeat(1000));
  const second = await serve(t, JSON.stringify(config).slice(0, 60), { folder: first.folder });
  await sendUdp(port, cap({ sent: Date.now() }));
  const { faults } = await second.when(({ onAir }) => onAir);
  t.same(faults.map(({ id }) => id).sort(), ['configuration', 'store-damaged']);
  t.match(readdirSync(data).join(' '), /damaged/);
});

t.test('a save keeps the edits that were made to the file meanwhile, and says where', async (t) => {
  const station = await serve(t, WWNO);
  const kept = join(station.folder, 'station.json.edited');
  await station.api('PUT /config', { ...WWNO, rds: { radioText: 'Saved' } });
  t.notOk(existsSync(kept));
  write(station.folder, 'station.json', '{ half typed');
  await station.api('PUT /config', WWNO);
  t.equal(readFileSync(kept, 'utf8'), '{ half typed');
  t.equal(statSync(kept).mode & 0o777, 0o600, 'it may hold secrets');
  await eventually(() => station.child.output.includes(`They are kept in ${kept}`));
});

t.test('with no configuration it is a bench, and a second one on its folder is refused', async (t) => {
  const station = await serve(t);
  t.has((await station.status()).station, { bench: true, simulated: true });
  const second = background(t, ...commandLine(['serve', '--data', join(station.folder, 'data')]));
  t.same([(await second.ended)[0], (await station.stop())[0]], [2, 0]);
  t.match(second.output, 'another Capstan is running');
});

t.test('a wrong configuration at the first start is status 2', async (t) => {
  const folder = tempFolder();
  const { status, stderr } = capstan([
    'serve',
    '--data',
    folder,
    '--config',
    write(folder, 'bad.json', { staton: {} }),
  ]);
  t.same([status, /Did you mean "station"/.test(stderr)], [2, true]);
});

t.test('an upload that is far too large is told so, and not cut off', async (t) => {
  const station = await serve(t);
  const response = await station.request('POST /api/bench/alerts', Buffer.alloc(60e6));
  t.same([response.status, await response.json()], [413, { error: 'It is too large: over 5 MB.' }]);
});

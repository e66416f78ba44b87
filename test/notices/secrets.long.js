import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import t from 'tap';
import { Secrets } from '#server/config/secrets.js';
import { runProgram } from '#server/links/program.js';
import { cap } from '../support/alerts.js';
import { eventually, needs, serve } from '../support/processes.js';
import { textOf } from '../support/servers.js';
import { TestStation, WWNO } from '../support/station.js';

const monitoring = (url) => ({ eas: { monitors: [{ name: 'LP-1', inputs: [{ type: 'stream', url }] }] } });

t.test('a secret is cleared in each form that a program may give it', async (t) => {
  const secrets = new Secrets();
  secrets.learn({
    ...monitoring('http://radio:p%40ss%20w%2Frd@127.0.0.1/live?area=LA&token=T0KEN-123'),
    sources: [{ type: 'ipaws', pin: '4711' }],
    monitor: { webhooks: [{ url: 'http://127.0.0.1/hooks/0123456789abcdefgh' }] },
  });
  secrets.learn({});
  for (const form of ['p@ss w/rd', 'p%40ss%20w%2frd', 'p%40ss+w%2Frd', 'p%2540ss%2520w/rd', 'T0KEN-123', '4711'])
    t.equal(secrets.clear(`refused: ${form}.`), 'refused: ***.', form);
  t.equal(secrets.clear(`Basic ${btoa('radio:p@ss w/rd')}`), 'Basic ***');
  t.equal(secrets.clear('Cannot POST /hooks/0123456789abcdefgh'), 'Cannot POST /hooks/***');
  t.equal(secrets.clear('http://any:other@127.0.0.1/'), 'http://***@127.0.0.1/');
  t.equal(secrets.clear('Orleans, LA: 147110 groups'), 'Orleans, LA: 147110 groups');
});

t.test('a program’s long message is not cut in the middle of a secret', async (t) => {
  const script = `console.error('word '.repeat(38) + 'swordfish-swordfish'); process.exit(1)`;
  await t.rejects(runProgram([process.execPath, '-e', script], { timeoutMs: 60_000 }), /word \.\.\.$/);
});

t.test('a secret that is an ordinary word changes no alert and no light', async (t) => {
  const station = new TestStation({
    monitor: { snmp: { community: 'shelter' } },
    sources: [{ type: 'ipaws', pin: 'red' }],
  });
  station.send(cap({ description: 'Find a shelter.' }));
  station.until(() => station.alerts.length > 0);
  t.match(station.alerts[0].text, 'Find a shelter.');
  t.same(station.station.secrets.clearMessages({ light: 'red', text: 'Take shelter', detail: 'bad PIN red' }), {
    light: 'red',
    text: 'Take shelter',
    detail: 'bad PIN ***',
  });
});

t.test('the password of a stream that fails leaves by no way', needs('ffmpeg'), async (t) => {
  const told = [];
  const server = createServer(async (request, response) => {
    if (request.method === 'POST') told.push(await textOf(request));
    else response.statusCode = 401;
    response.end();
  }).listen(0, '127.0.0.1');
  t.teardown(() => (server.closeAllConnections(), server.close()));
  await once(server, 'listening');
  const host = `127.0.0.1:${server.address().port}`;
  const url = `http://radio:sword%40fish@${host}/live?key=marlin-77`;
  const quiet = { ...WWNO, receiver: { tuner: { type: 'none' } } };
  const station = await serve(t, {
    ...quiet,
    ...monitoring(url),
    monitor: { webhooks: [{ url: `http://${host}/hook` }] },
  });
  t.match((await station.fault('monitor:LP-1')).summary, `http://***@${host}/live?key=***`);
  await eventually(() => told.join().includes('monitor:LP-1'));
  const leaks = async (from) => {
    const routes = ['status', 'log', 'diagnostics', 'metrics', 'support-bundle', 'config', 'config/versions'];
    const texts = { console: from.child.output, webhook: told.join() };
    for (const route of routes) {
      const response = await from.request(`GET /api/${route}`);
      t.equal(response.status, 200, route);
      texts[route] = await response.text();
    }
    return Object.keys(texts).filter((way) => /sword|marlin/.test(texts[way]));
  };
  t.same(await leaks(station), []);

  await station.api('PUT /config', await station.api('GET /config'));
  t.equal((await station.api('GET /backup')).document.eas.monitors[0].inputs[0].url, url, 'a hidden address is kept');

  await station.stop();
  const database = new Sqlite(join(station.folder, 'data', 'capstan.db'));
  database.prepare("INSERT INTO log VALUES (NULL, ?, 'error', 'Once: sword@fish', NULL)").run(Date.now());
  database.close();
  const later = await serve(t, quiet, { folder: station.folder });
  t.match(JSON.stringify(await later.api('GET /log')), 'Once: ***', 'an old log is cleared of replaced secrets');
  t.same(await leaks(later), []);
});

t.test('a parameter whose name only starts like a secret’s is none', async (t) => {
  const secrets = new Secrets();
  secrets.learn(monitoring('http://127.0.0.1/live?keyword=Tornado&author=Warning&api_key=0123456789'));
  t.equal(secrets.clear('Tornado Warning 0123456789'), 'Tornado Warning ***');
});

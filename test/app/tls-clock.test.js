import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { join } from 'node:path';
import t from 'tap';
import { eventually, freePort, requires, sendUdp, serve, write } from '../support/processes.js';
import { tempFolder, WWNO } from '../support/station.js';

requires(t, 'openssl');

const YEAR = new Date().getUTCFullYear() + 2;

/** A server whose certificate starts in `YEAR`, as every server's does to a machine whose clock is behind. */
async function futureServer(t) {
  const folder = tempFolder();
  write(folder, 'index', '');
  write(
    folder,
    'ca.cnf',
    '[ca]\ndefault_ca=own\n[own]\ndatabase=index\nserial=serial\nnew_certs_dir=.\npolicy=any\n[any]\ncommonName=supplied\n',
  );
  for (const line of [
    'req -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=feed -keyout key -out request',
    `ca -batch -config ca.cnf -selfsign -create_serial -md sha256 -keyfile key -in request -out cert -startdate ${YEAR}0101000000Z -enddate ${YEAR}1231000000Z`,
  ])
    execFileSync('openssl', line.split(' '), { cwd: folder, stdio: 'pipe' });
  const [key, cert] = ['key', 'cert'].map((name) => readFileSync(join(folder, name)));
  const server = createServer({ key, cert }).listen(0, '127.0.0.1');
  t.teardown(() => server.close().closeAllConnections());
  await once(server, 'listening');
  return server.address().port;
}

t.test('a box whose only time is the heartbeat’s says so when that is why TLS fails', async (t) => {
  const [tls, port] = [await futureServer(t), await freePort()];
  const station = await serve(t, {
    ...WWNO,
    receiver: { tuner: { type: 'none' } },
    clock: { source: 'feed' },
    sources: [
      { type: 'prss-udp', address: '127.0.0.1', port },
      { type: 'feed', url: `https://127.0.0.1:${tls}/`, pollSeconds: 0.1 },
      { type: 'mqtt', url: `mqtts://127.0.0.1:${tls}`, user: 'wwno', password: 'secret' },
    ],
    monitor: {
      email: { address: '127.0.0.1', port: tls, security: 'tls', from: 'a@example.org', to: 'b@example.org' },
    },
  });
  t.match(
    (await station.fault('source:feed')).summary,
    /certificate is not yet valid$/,
    'a clock that is right is not blamed',
  );

  await sendUdp(port, `<inso><time><utc>${YEAR}-06-01T00:00:00Z</utc></time></inso>`);
  for (const id of ['source:feed', 'source:mqtt', 'notify:e-mail']) {
    const fault = await eventually(() => station.fault(id).then((found) => /heartbeat/.test(found.summary) && found));
    t.match(fault, { summary: /not yet valid, by a system clock that is behind/, advice: /NTP/ }, id);
  }
});

/** Handshakes of a second, to a name with two addresses, in a network namespace that this file makes for itself. */
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import t from 'tap';
import { cap } from '../support/alerts.js';
import { webServer } from '../support/eas.js';
import { inNamespace } from '../support/namespace.js';
import { eventually, needs, requires, serve, write } from '../support/processes.js';
import { mailServer } from '../support/servers.js';
import { tempFolder, WWNO } from '../support/station.js';

requires(t, 'nft');

const NAME = 'far.test';

/** Loses the first packet of each connection to these ports, which the kernel sends again a second later. */
const slowDown = (ports) =>
  execFileSync('nft', [
    '-f',
    write(
      tempFolder(),
      'rules',
      `table ip slow {
  set seen { type inet_service; flags dynamic; }
  chain input {
    type filter hook input priority 0;
    tcp sport @seen accept
    ip daddr 127.0.0.1 tcp dport { ${ports.join(', ')} } add @seen { tcp sport } drop
  }
}
`,
    ),
  ]);

await inNamespace(t, () =>
  t.test('HTTP, TCP in both threads, mail and the broker all connect', needs('nft'), async (t) => {
    const heard = new Set();
    const listen = async (what) => {
      const server = createServer((socket) => {
        socket.on('error', () => undefined).once('data', () => heard.add(what));
        socket.unref().write(what === 'satellite' ? cap({ sent: Date.now() }) : '');
      }).listen(0, '127.0.0.1');
      t.teardown(() => server.close());
      await once(server, 'listening');
      return server.address().port;
    };
    const [satellite, broker, encoder] = await Promise.all(['satellite', 'broker', 'encoder'].map(listen));
    const { port: web } = new URL(await webServer(t, (_, response) => response.end('{"features":[]}')));
    await mailServer(t, 2525, () => heard.add('mail'));
    slowDown([satellite, broker, encoder, web, 2525]);

    // Nothing listens on the second address, as with IPv6 at a site that has none.
    const hosts = write(tempFolder(), 'hosts', `127.0.0.1 ${NAME}\n127.0.0.2 ${NAME}\n`);
    const station = await serve(
      t,
      {
        ...WWNO,
        receiver: { tuner: { type: 'none' } },
        sources: [
          { type: 'feed', url: `http://${NAME}:${web}/` },
          { type: 'prss-tcp', address: NAME, port: satellite },
          { type: 'mqtt', url: `mqtts://${NAME}:${broker}`, user: 'wwno', password: 'secret' },
        ],
        outputs: [{ type: 'encoder', transport: 'tcp', address: NAME, port: encoder }],
        monitor: { email: { address: NAME, port: 2525, security: 'none', from: 'a@example.org', to: 'b@example.org' } },
      },
      { prefix: ['unshare', '--mount', 'sh', '-c', 'mount --bind "$0" /etc/hosts && exec "$@"', hosts] },
    );
    const { sources } = await station.when(({ sources }) =>
      sources.slice(0, 2).every(({ light }) => light === 'green'),
    );
    t.same(
      sources.slice(0, 2).map(({ lastError }) => lastError),
      [undefined, undefined],
      'at the first try',
    );
    for (const what of ['broker', 'encoder', 'mail']) t.ok(await eventually(() => heard.has(what)), what);
  }),
);

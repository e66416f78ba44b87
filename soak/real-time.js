/** Trials of the real `capstan serve`, in real time. */
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdirSync, readdirSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { createServer as createWebServer } from 'node:http';
import { createServer } from 'node:net';
import { join } from 'node:path';
import {
  background,
  commandLine,
  eventually,
  freePort,
  pseudoTerminals,
  sendUdp,
  serve,
  sleep,
  write,
} from '../test/support/processes.js';
import { tempFolder, WWNO } from '../test/support/station.js';
import { Ledger } from './ledger.js';

const TOKEN = 'a token of sixteen or more';

async function site(scope, sources = [], more) {
  const [ledger, folder, port] = [new Ledger(), tempFolder(), await freePort()];
  const config = {
    ...WWNO,
    sources: [{ type: 'prss-udp', address: '127.0.0.1', port }, ...sources],
    outputs: [{ type: 'groups-file', path: 'air.spy' }],
    ...more,
  };
  let count = 0;
  const issue = () => (count++, ledger.issue(Date.now()));
  return {
    folder,
    config,
    issue,
    aired: () => statSync(join(folder, 'air.spy'), { throwIfNoEntry: false })?.size ?? 0,
    send: (alert = issue()) => sendUdp(port, alert),
    start: (options) => serve(scope, options?.config ?? config, { folder, ...options }),
    /** Waits until every alert has been sent in full, and then reads the ledger. */
    async close(station) {
      const done = ({ active }) =>
        active.count >= count && active.items.every(({ transmissions }) => transmissions > 0);
      await station.when(done, 60 + 40 * count).catch(() => undefined);
      await sleep(1500);
      const rows = await station.api('GET /alerts?limit=500');
      station.groups().forEach((group) => ledger.hear(group));
      return ledger.close(rows, () => false);
    },
  };
}

async function listen(scope, server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  scope.teardown(() => (server.closeAllConnections?.(), server.close()));
  return server.address().port;
}

/** The data folder is a small file system in a mount namespace of the station's own, which `spoil` then ruins. */
async function withDisk(scope, spoil) {
  const one = await site(scope);
  const data = join(one.folder, 'data');
  mkdirSync(data);
  const station = await one.start({
    prefix: [
      'unshare',
      '--user',
      '--map-root-user',
      '--mount',
      'sh',
      '-c',
      'mount -t tmpfs -o size=4m none "$0" && exec "$@"',
      data,
    ],
  });
  return spoil(one, station, (script) =>
    execFileSync(
      'nsenter',
      ['--user', '--mount', '--preserve-credentials', '-t', `${station.child.pid}`, 'sh', '-c', script, data],
      { stdio: 'ignore' },
    ),
  );
}

export const TRIALS = {
  async 'SIGKILL at random moments'({ scope, short, random }) {
    const one = await site(scope, [{ type: 'folder', path: 'inbox', pollSeconds: 0.1 }]);
    mkdirSync(join(one.folder, 'inbox'));
    const args = [
      'serve',
      '--port',
      '0',
      '--data',
      join(one.folder, 'data'),
      '--config',
      write(one.folder, 'station.json', one.config),
    ];
    for (let kill = 0; kill < (short ? 6 : 200); kill++) {
      if (kill % 25 === 0) renameSync(write(one.folder, 'new', one.issue()), join(one.folder, 'inbox', `${kill}.xml`));
      const child = background(scope, ...commandLine(args));
      // Two kills in three come once it is on air again, and the rest at any point of its start.
      const before = one.aired();
      if (kill % 3 > 0) await eventually(() => one.aired() > before);
      await sleep(random() * 1200);
      child.kill('SIGKILL');
      await child.ended;
    }
    return one.close(await one.start());
  },

  async 'every source at once, each with the same alerts'({ scope }) {
    const [alerts, sockets] = [[], []];
    const tcp = await listen(
      scope,
      createServer((socket) => sockets.push(socket.on('error', () => undefined))),
    );
    const feed = await listen(
      scope,
      createWebServer((_request, response) =>
        response.end(`<alerts>${alerts.join('').replace(/<\?xml.*\n/g, '')}</alerts>`),
      ),
    );
    const one = await site(scope, [
      { type: 'prss-tcp', address: '127.0.0.1', port: tcp },
      { type: 'ipaws', url: `http://127.0.0.1:${feed}/rest`, pollSeconds: 0.1 },
      { type: 'folder', path: 'inbox', pollSeconds: 0.1 },
      { type: 'http', token: TOKEN },
    ]);
    mkdirSync(join(one.folder, 'inbox'));
    const station = await one.start();
    await eventually(() => sockets.length);
    for (const alert of [one.issue(), one.issue()]) {
      write(join(one.folder, 'inbox'), `${alerts.push(alert)}.xml`, alert);
      sockets[0].write(alert);
      await Promise.all([
        one.send(alert),
        station.request('POST /api/inbox', alert, { authorization: `Bearer ${TOKEN}` }),
      ]);
    }
    await station.when(({ sources }) => sources.every(({ messages }) => messages >= 2));
    return one.close(station);
  },

  async 'a starved network: feeds that hang, trickle and flood'({ scope }) {
    const ways = {
      '/hang': () => undefined,
      '/trickle': (response) =>
        response.on(
          'close',
          clearInterval.bind(
            null,
            setInterval(() => response.write(' '), 200),
          ),
        ),
      '/flood': function pour(response) {
        response.write(Buffer.alloc(1e6, '<a>'), (error) => error || setTimeout(pour, 20, response));
      },
    };
    const port = await listen(
      scope,
      createWebServer((request, response) => ways[request.url](response)),
    );
    const one = await site(
      scope,
      Object.keys(ways).map((name) => ({
        type: 'feed',
        name,
        url: `http://127.0.0.1:${port}${name}`,
        pollSeconds: 1,
        timeoutSeconds: 2,
      })),
    );
    const station = await one.start();
    await one.send();
    for (const name of Object.keys(ways)) await station.fault(`source:${name}`);
    return one.close(station);
  },

  'a full disk': ({ scope }) =>
    withDisk(scope, async (one, station, inside) => {
      inside('cat /dev/zero >"$0/filler" || true');
      await one.send();
      await station.fault('store');
      inside('rm "$0/filler"');
      await station.cleared('store');
      return one.close(station);
    }),

  async 'a read-only disk'({ scope }) {
    const one = await site(scope);
    await (await one.start()).stop();
    const script = 'mount --bind "$0" "$0" && mount -o remount,bind,ro "$0" && exec "$@"';
    const station = await one.start({
      prefix: ['unshare', '--user', '--map-root-user', '--mount', 'sh', '-c', script, join(one.folder, 'data')],
    });
    await one.send();
    await station.fault('store');
    return one.close(station);
  },

  async 'a corrupt database, and a configuration cut off'({ scope, random }) {
    const one = await site(scope);
    await (await one.start()).stop();
    writeFileSync(
      join(one.folder, 'data', 'capstan.db'),
      Uint8Array.from({ length: 30_000 }, () => 256 * random()),
      { flag: 'r+' },
    );
    const station = await one.start({ config: JSON.stringify(one.config).slice(0, 1 + random() * 100) });
    await one.send();
    await station.fault('store-damaged');
    await station.fault('configuration');
    assert.match(readdirSync(join(one.folder, 'data')).join(' '), /damaged/);
    return one.close(station);
  },

  async 'a hung DAC, tuner and speech program, and a serial port unplugged'({ scope }) {
    const [programs, cable] = [tempFolder(), await pseudoTerminals(scope)];
    for (const name of ['rtl_sdr', 'flite', 'espeak-ng'])
      chmodSync(write(programs, name, '#!/bin/sh\nexec sleep 100\n'), 0o755);
    const one = await site(scope, [], {
      outputs: [
        { type: 'groups-file', path: 'air.spy' },
        { type: 'dac', device: 'null' },
      ],
      inputs: [{ type: 'uecp', transport: 'serial', path: cable.ends[0] }],
      receiver: { tuner: { type: 'rtl-sdr' }, raiseSeconds: 1 },
      eas: { enabled: true, device: "file:'/dev/null',raw" },
    });
    const station = await one.start({ env: { PATH: `${programs}:${process.env.PATH}` } });
    await station.when(({ air }) => air?.flowing);
    await one.send();
    await station.when(({ onAir }) => onAir);
    execFileSync('pkill', ['-STOP', '-P', `${station.child.pid}`, '-x', 'aplay']);
    await cable.unplug();
    await station.fault('no-tuner');
    await station.when(({ inputs }) => inputs[0].light === 'red');
    return one.close(station);
  },
};

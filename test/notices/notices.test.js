import { execFile } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { hostname } from 'node:os';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import snmp from 'net-snmp';
import t from 'tap';
import { greetingName } from '#server/notices/channels.js';
import { cap } from '../support/alerts.js';
import { eventually, freePort, needs, sendUdp, serve } from '../support/processes.js';
import { mailServer, textOf } from '../support/servers.js';
import { WWNO } from '../support/station.js';

const ports = Object.fromEntries(
  await Promise.all(
    ['feed', 'syslog', 'agent', 'trap', 'mail', 'hook', 'hung'].map(async (name) => [name, await freePort()]),
  ),
);
const got = { syslog: [], trap: [], mail: [], hook: [] };
const address = '127.0.0.1';

const syslog = createSocket('udp4').on('message', (bytes) => got.syslog.push(bytes.toString()));
syslog.bind(ports.syslog, address);
const traps = snmp.createReceiver({ port: ports.trap, address, disableAuthorization: true }, (_error, { pdu }) =>
  got.trap.push(pdu.varbinds.slice(1).map(({ value }) => String(value))),
);
await mailServer(t, ports.mail, (text) => got.mail.push(text), {
  authOptional: true,
  // As Google's relay does.
  onMailFrom: (_from, { hostNameAppearsAs }, done) =>
    done(
      /^[\w-]+\./.test(hostNameAppearsAs)
        ? undefined
        : Object.assign(new Error('Try again later'), { responseCode: 421 }),
    ),
});
let refusals = 2;
const hook = createServer(async (request, response) => {
  const body = JSON.parse(await textOf(request));
  if (refusals-- > 0) response.statusCode = 503;
  else got.hook.push(body);
  response.end();
}).listen(ports.hook, address);
const hung = createServer(() => undefined).listen(ports.hung, address);
await once(hung, 'listening');

const monitor = {
  syslog: { address, port: ports.syslog },
  snmp: { port: ports.agent, community: 'listen', location: 'Tower 2', traps: [{ address, port: ports.trap }] },
  email: { address, port: ports.mail, security: 'none', from: 'capstan@example.org', to: 'engineer@example.org' },
  webhooks: [{ url: `http://${address}:${ports.hook}/secret` }, { url: `http://${address}:${ports.hung}/` }],
};
const station = await serve(t, {
  ...WWNO,
  sources: [{ type: 'prss-udp', address, port: ports.feed, silenceMinutes: 0.1 }],
  monitor,
});
t.teardown(() => [syslog, traps, hook, hung].forEach((server) => (server.closeAllConnections?.(), server.close())));

t.test(
  'each channel is told once when a fault starts, once when it clears, and of the alert, though one hangs',
  async (t) => {
    await station.fault('source:prss-udp');
    await sendUdp(ports.feed, cap({ sent: Date.now(), description: 'Now.', instruction: '' }));
    await eventually(() => Object.values(got).every((list) => list.length >= 3));
    t.same(
      got.hook.slice(0, 3).map(({ type }) => type),
      ['fault-raised', 'fault-cleared', 'alert-on-air'],
    );
    t.match(got.syslog[0], /^<131>1 \d{4}-\S+Z \S+ capstan \d+ fault-raised - \uFEFFWWNO: FAULT: prss-udp/);
    t.match(got.trap[1], ['1.3.6.1.4.1.8072.9999.9999.57.0.2', 'source:prss-udp', /^Cleared/]);
    t.match(got.mail[2], /^Subject: WWNO: On the bench: Tornado Warning for Orleans/m);
  },
);

t.test('snmpwalk loads the MIB, and needs the community', needs('snmpwalk'), async (t) => {
  const mibs = ['../../docs', '../../node_modules/net-snmp/lib/mibs']
    .map((path) => fileURLToPath(new URL(path, import.meta.url)))
    .join(':');
  const walk = (community) =>
    promisify(execFile)('snmpwalk', [
      '-v2c',
      '-c',
      community,
      '-r0',
      '-t3',
      '-M',
      mibs,
      '-m',
      'CAPSTAN-MIB',
      `${address}:${ports.agent}`,
      'CAPSTAN-MIB::capstan',
    ]);
  const { stdout, stderr } = await walk('listen');
  t.notMatch(stderr, /MIB|module|Unlinked/);
  for (const line of [
    'capstanFlowing.0 = INTEGER: 1',
    'capstanAlertsActive.0 = INTEGER: 1',
    'capstanBench.0 = INTEGER: 1',
    'capstanStation.0 = STRING: "WWNO"',
  ])
    t.match(stdout, `CAPSTAN-MIB::${line}`);
  await t.rejects(walk('public'), /Timeout/);
});

t.test('the agent answers the standard system group', needs('snmpwalk'), async (t) => {
  const { stdout } = await promisify(execFile)('snmpwalk', [
    '-v2c',
    '-c',
    'listen',
    '-On',
    '-m',
    '',
    `${address}:${ports.agent}`,
    '1.3.6.1.2.1.1',
  ]);
  t.match(
    stdout.split('\n').map((line) => line.replace('.1.3.6.1.2.1.1.', '')),
    [
      /^1.0 = STRING: "Capstan \d/,
      '2.0 = OID: .1.3.6.1.4.1.8072.9999.9999.57',
      /^3.0 = Timeticks: \([1-9]/,
      '4.0 = ""',
      `5.0 = STRING: "${hostname()}"`,
      '6.0 = STRING: "Tower 2"',
      '7.0 = INTEGER: 72',
    ],
  );
});

t.test('mail greets with a full name, whatever the machine is called', async (t) => {
  for (const host of ['capstan', 'capstan.local', 'localhost.localdomain', '10.0.0.5'])
    t.equal(greetingName(host, 'alerts@example.org'), 'example.org', host);
  t.equal(greetingName('TX.example.net', 'alerts@example.org'), 'tx.example.net');
});

t.test('metrics', async (t) => {
  const text = await (await station.request('GET /api/metrics')).text();
  for (const line of [
    /^capstan_flowing 1$/m,
    /^capstan_groups_total [1-9]/m,
    /^capstan_source_messages_total\{source="prss-udp"\} 1$/m,
  ])
    t.match(text, line);
});

t.test('nobody is told that an alert is on air while the DAC is dead', async (t) => {
  const [feed, port, told] = [await freePort(), await freePort(), []];
  const socket = createSocket('udp4').on('message', (bytes) => told.push(bytes.toString()));
  t.teardown(() => socket.close());
  socket.bind(port, address);
  const dead = await serve(t, {
    ...WWNO,
    sources: [{ type: 'prss-udp', address, port: feed }],
    outputs: [{ type: 'dac', device: 'no-such-device' }],
    policy: { events: { FFW: 'hold' } },
    monitor: { syslog: { address, port } },
  });
  await eventually(() => told.join().includes('FAULT: DAC'));
  await sendUdp(feed, cap({ sent: Date.now() }));
  await dead.when(({ onAir }) => onAir);
  await sendUdp(feed, cap({ sent: Date.now(), code: 'FFW' }));
  await eventually(() => told.join().includes('alert-held'));
  t.notMatch(told.join() + dead.child.output, /alert-on-air|on air as/);
});

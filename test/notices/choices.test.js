/** Who is told what, and the test buttons' route. */
import { createSocket } from 'node:dgram';
import { createServer } from 'node:http';
import snmp from 'net-snmp';
import t from 'tap';
import { concerns } from '#server/notices/notice.js';
import { cap } from '../support/alerts.js';
import { QUIET_STATION } from '../support/http-client.js';
import { eventually, freePort, sendUdp, serve } from '../support/processes.js';
import { mailServer, textOf } from '../support/servers.js';

const address = '127.0.0.1';
const [feed, web, mail, syslog, trap, closed] = await Promise.all(Array.from({ length: 6 }, freePort));
const got = { web: [], mail: [], syslog: [], trap: [] };
const servers = [
  createServer(async (request, response) => {
    got.web.push({ path: request.url, ...(request.method === 'POST' && { body: JSON.parse(await textOf(request)) }) });
    response.writeHead(request.url.startsWith('/gone') ? 404 : 200, { connection: 'close' }).end();
  }).listen(web, address),
  createSocket('udp4', (bytes) => got.syslog.push(String(bytes))).bind(syslog, address),
  snmp.createReceiver({ port: trap, address, disableAuthorization: true }, (_, { pdu }) =>
    got.trap.push(pdu.varbinds[1].value),
  ),
];
const onMail = (text, { envelope }) =>
  got.mail.push([envelope.rcptTo.map((to) => to.address).join(), /Subject: (.*)/.exec(text)[1]]);
await mailServer(t, mail, onMail, {
  authOptional: true,
  onRcptTo: (to, _, done) => done(to.address.startsWith('nobody') ? new Error('No such user') : undefined),
});
const email = {
  address,
  port: mail,
  security: 'none',
  from: 'capstan@example.org',
  to: ['chief@example.org', 'news@example.org'],
};
const hook = (path) => `http://${address}:${web}${path}`;
const station = await serve(t, {
  ...QUIET_STATION,
  sources: [{ type: 'prss-udp', address, port: feed, silenceMinutes: 0.02 }],
  monitor: {
    email: { ...email, tell: { 'chief@example.org': ['faults'], 'news@example.org': ['on-air'] } },
    webhooks: [{ url: hook('/all') }, { url: hook('/alerts'), tell: 'held on-air' }],
  },
});
t.teardown(() => servers.forEach((server) => server.close()));
const bodiesAt = (wanted) => got.web.flatMap(({ path, body }) => (path === wanted ? body : []));

await t.test('each recipient is told what it chose, and one that chose nothing is told all', async (t) => {
  await station.fault('source:prss-udp');
  await sendUdp(feed, cap({ sent: Date.now() }));
  const types = (path) => new Set(bodiesAt(path).map(({ type }) => type));
  const subjects = (to) =>
    got.mail.flatMap(([recipients, subject]) => (recipients.includes(to) ? subject : [])).join('\n');
  await eventually(
    () => types('/all').size === 3 && types('/alerts').size && subjects('news') && /Cleared/.test(subjects('chief')),
  );
  t.same([...types('/alerts')], ['alert-on-air']);
  t.same(Object.keys(bodiesAt('/all')[0]).sort(), ['detail', 'id', 'level', 'station', 'text', 'time', 'type']);
  t.match(subjects('chief'), /FAULT/);
  t.notMatch(subjects('chief'), /Tornado/);
  t.match(subjects('news'), /^[^\n]*Tornado[^\n]*$/i);
});

await t.test('a warning that grows into a fault reaches only those who had not heard of it', async (t) => {
  const grown = { topics: ['faults'], toldAs: 'warnings' };
  t.same(
    [['faults'], ['faults', 'warnings'], undefined].map((chosen) => concerns(grown, chosen)),
    [true, false, false],
  );
  t.ok(concerns({}, ['held']), 'a notice that was queued before there were choices goes to all');
});

const test = async (channel, monitor, index) => {
  const response = await station.request('POST /api/notices/test', { channel, index, document: { monitor } });
  return { status: response.status, ...(await response.json()) };
};

await t.test('each channel can be tested before it is saved', async (t) => {
  const { monitor } = await station.api('GET /config');
  t.match(
    await test('webhook', { ...monitor, syslog: {} }, 1),
    { status: 200 },
    'by its hidden address, beside a mistake',
  );
  t.match(bodiesAt('/alerts').at(-1), { type: 'test', station: 'WWNO' });
  await test('heartbeat', { heartbeat: { url: hook('/beat') } });
  t.ok(got.web.some(({ path, body }) => path === '/beat' && !body));
  await test('syslog', { syslog: { address, port: syslog } });
  t.match(await eventually(() => got.syslog[0]), / test - .*WWNO: TEST/);
  await test('trap', { snmp: { community: 'listen', traps: [{ address, port: trap }] } });
  t.match(await eventually(() => got.trap[0]), /\.57\.0\.6$/);
});

await t.test('a test that fails says why in a sentence, with no secret', async (t) => {
  for (const [channel, monitor, status, error] of [
    ['email', { email: { ...email, port: closed } }, 502, /^Nothing answers on that port/],
    ['email', { email: { ...email, security: 'tls' } }, 502, /kind of encryption/],
    ['email', { email: { ...email, to: 'chief@example.org nobody@example.org' } }, 502, /refused mail for nobody@/],
    [
      'email',
      { email: { ...email, tell: { 'gone@example.org': [] } } },
      400,
      /gone@example.org, who is not a recipient/,
    ],
    ['syslog', { syslog: { address, port: closed, transport: 'tcp' } }, 502, /^Nothing answers on that port/],
    ['webhook', { webhooks: [{ url: hook('/gone/0123456789abcdef') }] }, 502, /status 404/],
    ['trap', {}, 400, /not set up/],
  ]) {
    const answer = await test(channel, monitor);
    t.match(answer, { status, error }, String(error));
    t.notMatch(JSON.stringify(answer), '0123456789abcdef');
  }
});

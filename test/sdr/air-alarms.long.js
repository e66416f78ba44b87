/** Each air alarm through a stand-in rtl_tcp and the real `serve`, as far as the panel, a webhook, SNMP and the metrics. */
import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import t from 'tap';
import { subcarrier } from '../../bench/signals.js';
import { webServer } from '../support/eas.js';
import { headerAt } from '../support/plant.js';
import { eventually, freePort, requires, serve } from '../support/processes.js';
import { classical, headerBursts, multiplex, processed, RATE_HZ, tones, transmitter } from '../support/program.js';
import { textOf } from '../support/servers.js';
import { TestStation, WWNO } from '../support/station.js';

requires(t, 'snmpget');

const rds = { clockTime: false };
const PROGRAM = multiplex(tones(0.5, 0.25));
const air = await transmitter(
  t,
  PROGRAM,
  subcarrier(new TestStation({ rds }).run(20), { rateHz: RATE_HZ, levelDb: -28 }),
);
const notices = [];
const url = await webServer(t, async (request, response) => {
  notices.push(JSON.parse(await textOf(request)));
  response.end();
});
const quick = { raiseSeconds: 2, clearSeconds: 1 };
const alarms = {
  deadAir: { ...quick, raiseSeconds: 4 },
  channelLost: quick,
  pilotLost: quick,
  overmodulation: { ...quick, severity: 'fault' },
  foreignEas: { mode: 'on' },
};
const port = await freePort();
const station = await serve(t, {
  ...WWNO,
  rds,
  receiver: { tuner: air.tuner, alarms },
  monitor: { webhooks: [{ url }], snmp: { port, community: 'listen' } },
});

const MIBS = ['../../docs', '../../node_modules/net-snmp/lib/mibs']
  .map((path) => fileURLToPath(new URL(path, import.meta.url)))
  .join(':');
async function snmp(object) {
  const query = ['-v2c', '-c', 'listen', '-Oqv', '-M', MIBS, '-m', 'CAPSTAN-MIB', `127.0.0.1:${port}`];
  return Number((await promisify(execFile)('snmpget', [...query, `CAPSTAN-MIB::capstan${object}.0`])).stdout);
}
async function metric(name) {
  const text = await (await station.request('GET /api/metrics')).text();
  return Number(new RegExp(`^capstan_${name} (.*)`, 'm').exec(text)?.[1]);
}
const IDS = ['dead-air', 'channel-lost', 'pilot-lost', 'overmodulation', 'foreign-eas'];
const told = () => notices.filter(({ id }) => IDS.includes(id)).map(({ type, id }) => `${type} ${id}`);

t.test('the levels reach SNMP, the metrics and the history', async (t) => {
  await station.when(({ receiver }) => receiver.beacon && Object.values(receiver.alarms).every((is) => is === 'clear'));
  const point = (await station.api('GET /signal/history')).findLast(({ leftDb }) => leftDb);
  for (const [read, expected] of [
    [(await snmp('LeftLevel')) / 10, -6.2],
    [(await snmp('RightLevel')) / 10, -12.4],
    [await metric('right_level_db'), -12.4],
    [await metric('pilot_percent'), 9],
    [await metric('multipath_percent'), 0],
    [point.extremes.leftDb[1], -6.2],
  ])
    t.ok(Math.abs(read - expected) < 1, `${read} for ${expected}`);
});

t.test('quiet classical music raises none at the default levels, even in these short times', async (t) => {
  notices.length = 0;
  air.next.push(...classical([[6, -40], [2], [5, -40, 22]]));
  await eventually(() => air.next.length === 0);
  t.same([told(), (await station.status()).faults], [[], []]);
});

for (const [id, object, summary, program] of [
  ['dead-air', 'DeadAir', /^Dead air/, multiplex(tones(0, 0))],
  ['channel-lost', 'ChannelLost', /^The left channel is lost/, multiplex(tones(0, 0.5))],
  ['pilot-lost', 'PilotLost', /^The stereo pilot is lost/, multiplex(tones(0.5, 0), { pilot: 0 })],
  ['overmodulation', 'Overmodulation', /^Overmodulation: peaks reach at least 1[23]\d%/, processed(130)],
  ['foreign-eas', 'ForeignEas', /^An EAS header aired .*Tornado Warning for Orleans.*signed KXYZ/],
])
  t.test(`${id} is named and cleared`, async (t) => {
    const both = async () => [await snmp(object), await metric(id.replace('-', '_'))];
    notices.length = 0;
    if (program) air.program = program;
    else air.next.push(headerBursts(headerAt(Date.now(), { by: 'KXYZ/FM ' })));
    t.match((await station.fault(id)).summary, summary);
    t.same(await both(), [1, 1]);
    const { lines, relays } = await station.api('GET /panel');
    t.match(lines.slice(1).join(' '), new RegExp(summary.source.slice(0, 13)));
    t.equal(relays.healthy, id !== 'overmodulation', 'only what is set to be a fault opens the healthy relay');

    air.program = PROGRAM;
    if (!program) await station.api('POST /acknowledge', {});
    await station.cleared(id);
    t.same(await both(), [0, 0]);
    await eventually(() => told().length >= 2);
    t.same(told(), [`fault-raised ${id}`, `fault-cleared ${id}`]);
  });

t.test('the history outlasts a restart, and a wrong range is refused', async (t) => {
  await station.stop();
  const again = await serve(t, { ...WWNO, receiver: { tuner: air.tuner } }, { folder: station.folder });
  for (const range of ['hour', 'month']) {
    const points = await again.api(`GET /signal/history?range=${range}`);
    t.ok(
      points.some(({ extremes }) => extremes?.peakPercent[1] > 125) &&
        points.some(({ extremes }) => extremes?.leftDb[0] < -60),
    );
  }
  await t.rejects(again.api('GET /signal/history?range=year'), /400/);
});

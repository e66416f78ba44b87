/** Two head-ends, a broker and three stations, one of them on one-way multicast that loses a fifth of its packets. */
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import mqtt from 'mqtt';
import t from 'tap';
import { cap } from '../support/alerts.js';
import { broker } from '../support/broker.js';
import { inNamespace } from '../support/namespace.js';
import { eventually, requires, serve } from '../support/processes.js';

requires(t, 'mosquitto', 'nft', 'openssl');

await inNamespace(t, async () => {
  execFileSync('nft', [
    'add table ip loss; add chain ip loss in { type filter hook input priority 0; }; add rule ip loss in udp dport 23002 numgen inc mod 5 0 counter drop',
  ]);
  const issued = [];
  const issue = (id, county, more) =>
    issued.push(
      cap({ id, sent: Date.now(), codes: [county], description: id, instruction: '', ...more }).replace(
        /<\?xml.*\n/,
        '',
      ),
    );
  const ipaws = createServer((_request, response) =>
    response.end(`<ns1:alerts xmlns:ns1="http://gov.fema.ipaws.services/feed">${issued.join('')}</ns1:alerts>`),
  ).listen(0, '127.0.0.1');
  await once(ipaws, 'listening');
  t.teardown(() => (ipaws.closeAllConnections(), ipaws.close()));

  const hub = await broker(t, ['headend-a', 'headend-b', 'WWNO', 'KDAQ', 'KXYZ']);
  const headend = (user) =>
    serve(
      t,
      {
        states: 'LA',
        sources: [{ type: 'ipaws', url: `http://127.0.0.1:${ipaws.address().port}/rest`, pollSeconds: 1 }],
        relay: { udp: [{ interface: 'lo' }], heartbeatSeconds: 2 },
        broker: hub.login(user),
      },
      { command: 'headend' },
    );
  const station = (callSign, county, source) =>
    serve(t, {
      station: { callSign },
      coverage: { sameCodes: [county] },
      sources: [source ?? { type: 'mqtt', ...hub.login(callSign) }],
    });
  const [a, b] = [await headend('headend-a'), await headend('headend-b')];
  const stations = [
    await station('WWNO', '022071'),
    await station('KDAQ', '022017'),
    await station('KRVS', '022055', { type: 'prss-udp', interface: 'lo' }),
  ];
  const aired = () =>
    Promise.all(
      stations.map(async (one) =>
        (await one.api('GET /alerts?limit=500'))
          .filter(({ air }) => air)
          .map(({ identifier }) => identifier)
          .sort()
          .join(' '),
      ),
    );
  const fleet = (wanted) => eventually(() => b.api('GET /fleet').then((view) => wanted(view) && view), 120);

  await t.test(
    'each station airs exactly its own alerts, once, and the fleet shows the connected ones verified',
    async (t) => {
      for (const [id, county] of [
        ['orleans', '022071'],
        ['caddo', '022017'],
        ['lafayette', '022055'],
        ['texas', '048201'],
      ])
        issue(id, county);
      const { alerts, stations: members } = await fleet(
        ({ alerts }) => alerts.filter(({ heard }) => heard === 1).length === 2,
      );
      t.same(alerts.map(({ expected, aired, heard }) => `${expected}${aired}${heard}`).sort(), ['000', '111', '111']);
      t.same(members.map(({ name, light }) => `${name} ${light}`).sort(), ['KDAQ green', 'WWNO green']);
      await stations[2].when(({ last }) => last?.proof === 'verified');
      t.same(await aired(), ['orleans', 'caddo', 'lafayette']);
      t.match(String(execFileSync('nft', ['list ruleset'])), /counter packets [1-9]/);
    },
  );

  await t.test('a station can neither publish an alert nor speak for another', async (t) => {
    const { url, user, password, authority } = hub.login('KXYZ');
    const client = await mqtt.connectAsync(url, {
      username: user,
      password,
      ca: readFileSync(authority),
      protocolVersion: 5,
      reconnectPeriod: 0,
    });
    t.teardown(() => client.endAsync());
    for (const topic of ['alerts/22/x', 'heartbeat', 'stations/WWNO/report'])
      await t.rejects(client.publishAsync(`capstan/${topic}`, cap(), { qos: 1 }), /Not authorized/);
  });

  await t.test('stopping one head-end and the broker loses nothing', async (t) => {
    await Promise.all([a.stop('SIGKILL'), hub.stop()]);
    await stations[0].fault('source:mqtt');
    await fleet(({ stations }) => stations.every(({ light }) => light === 'red'));
    const audio = `<resource><resourceDesc>Audio</resourceDesc><mimeType>audio/mpeg</mimeType><derefUri>${'AAAA'.repeat(50_000)}</derefUri></resource>`;
    issue('statewide', '022000', { code: 'SVR', resource: audio });
    await eventually(async () => (await aired())[2] === 'lafayette statewide');
    await hub.start();
    await fleet(({ alerts }) => alerts[0].expected === 2);
    await eventually(async () => (await aired()).every((ids) => ids.includes('statewide')));
    t.same(await aired(), ['orleans statewide', 'caddo statewide', 'lafayette statewide']);
  });
});

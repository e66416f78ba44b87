import { createReadStream } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import t from 'tap';
import { startActions } from '#server/app/plant/actions.js';
import { parseConfig } from '#server/config/load.js';
import { openSender } from '#server/notices/actions/senders.js';
import { cap, minutes, T0, vtec } from '../support/alerts.js';
import { EasStation, mp3, NO_SPEECH, tone, wav, webServer } from '../support/eas.js';
import { startIcecast } from '../support/icecast.js';
import { rivendell, tcpPeer } from '../support/plant.js';
import { eventually, freePort, needs, pseudoTerminals, requires, sendUdp, serve } from '../support/processes.js';
import { textOf } from '../support/servers.js';
import { tempFolder, WWNO } from '../support/station.js';

requires(t, 'aplay');

/** A station on the virtual clock. `after` does something, and gives the commands that came of it. */
function acting(t, daemon, actions, { eas, ...options } = {}) {
  const configured = (list) => list.map((action) => ({ port: daemon.port, ...action }));
  const station = new EasStation(
    t,
    { actions: configured(actions), eas: { enabled: false, ...NO_SPEECH, ...eas } },
    options,
  );
  const running = startActions(station.station, station.eas);
  running.sync();
  t.teardown(() => running.close());
  return Object.assign(station, {
    running,
    setActions(list) {
      station.station.configure(parseConfig({ ...WWNO, actions: configured(list) }));
      running.sync();
    },
    async after(work) {
      await work();
      await station.idle();
      await running.settled();
      await nextTurn();
      return daemon.commands.splice(0);
    },
    says: (document, origin) => station.after(() => station.send(document, origin)),
    later: (durationMs) => station.after(() => station.skip(durationMs)),
  });
}
const START_AND_END = [
  { on: 'start', template: 'EX start {event} {codes}!' },
  { on: 'end', template: 'EX end {event} {codes}!' },
];
const followUp = (action, at, rest) =>
  cap({ type: 'Update', sent: T0 + minutes(at), expires: T0 + minutes(45), vtec: vtec(action), ...rest });

t.test('an event starts once, again when it is raised, and ends once', async (t) => {
  const station = acting(t, await rivendell(t), START_AND_END);
  const warning = cap({ vtec: vtec('NEW') });
  t.same(await station.says(warning), ['EX start TOR 022071']);
  t.same(await station.says(warning), []);
  t.same(await station.says(followUp('CON', 1, { description: 'It has moved.' })), []);
  t.same(await station.says(followUp('CON', 2, { parameters: { tornadoDamageThreat: 'CATASTROPHIC' } })), [
    'EX start TOR 022071',
  ]);
  t.same(await station.says(followUp('CAN', 3)), ['EX end TOR 022071']);
  t.same(await station.later(minutes(60)), []);
});

t.test('filters, tests and samples', async (t) => {
  const station = acting(t, await rivendell(t), [
    { on: 'start', template: 'EX all {event}!' },
    { on: 'start', template: 'EX floods!', events: 'ffw' },
    { on: 'start', template: 'EX asked {event}!', tests: true, events: ['RMT'] },
  ]);
  t.same(await station.says(cap(), { bench: 'sample' }), []);
  t.same(await station.says(cap({ code: 'EVI' }), { bench: 'made' }), []);
  t.same(await station.says(cap({ codes: ['028049'] })), []);
  t.same(await station.says(cap({ code: 'RMT' })), ['EX asked RMT']);
  t.same(await station.says(cap({ code: 'FFW' })), ['EX all FFW', 'EX floods']);
});

t.test('a restart or a change of settings starts nothing again, and what ended meanwhile gets its end', async (t) => {
  const [daemon, databasePath] = [await rivendell(t), join(tempFolder(), 'capstan.db')];
  const first = acting(t, daemon, START_AND_END, { databasePath });
  await first.says(cap());
  await first.says(cap({ code: 'FFW', expires: T0 + minutes(120) }));
  t.same(
    await first.after(
      () => (first.setActions([{ on: 'start', template: 'EX new!' }, ...START_AND_END]), first.skip(2000)),
    ),
    [],
  );
  await first.running.close();
  first.station.close();
  const second = acting(t, daemon, START_AND_END, { databasePath, startMs: T0 + minutes(50) });
  t.same(await second.later(2000), ['EX end TOR 022071']);
  t.same(await second.later(minutes(71)), ['EX end FFW 022071']);
});

t.test('a display shows the most dangerous event, takes turns in an outbreak, and is given back', async (t) => {
  const station = acting(t, await rivendell(t), [
    { preset: 'rivendell', repeatSeconds: 20, template: 'LB {event} {codes}!' },
  ]);
  t.same(await station.says(cap({ code: 'FLW', expires: T0 + minutes(60) })), ['LB FLW 022071']);
  t.same(await station.later(minutes(1)), [], 'a slow flood is shown once');
  t.same(await station.says(cap()), ['LB TOR 022071']);
  t.same(await station.says(cap({ code: 'SVR' })), [], 'nothing less takes a tornado warning’s place');
  t.same(await station.says(cap({ codes: ['022051'] })), ['LB TOR 022051']);
  t.same([await station.later(21_000), await station.later(21_000)], [['LB TOR 022071'], ['LB TOR 022051']]);
  t.equal((await station.later(minutes(45))).at(-1), 'LB FLW 022071');
  t.same(await station.later(minutes(15)), ['LB']);
});

t.test('automation makes way for a weekly test, and carries on if a held activation is dropped', async (t) => {
  const actions = ['eas-pending', 'eas-start', 'eas-end'].map((on) => ({ on, template: `EX ${on} {event}!` }));
  const station = acting(t, await rivendell(t), actions, { eas: { enabled: true } });
  const { encoder } = station.eas;
  t.same(await station.after(() => encoder.activate(encoder.weeklyTest.request())), [
    'EX eas-pending RWT',
    'EX eas-start RWT',
    'EX eas-end RWT',
  ]);
  encoder.playout.hold('a break', true);
  t.same(await station.says(cap({ id: 'storm', code: 'SVR' })), ['EX eas-pending SVR']);
  t.same(await station.says(cap({ type: 'Cancel', code: 'SVR', references: ['storm'], sent: T0 + 1000 })), [
    'EX eas-end SVR',
  ]);
});

t.test(
  'Rivendell’s playlist is stopped once for a run of activations, and never moved on for one that did not play',
  async (t) => {
    const actions = ['eas-start', 'eas-end', 'eas-pending'].map((on) => ({ preset: 'rivendell', on }));
    const station = acting(t, await rivendell(t), actions, { eas: { enabled: true } });
    const { playout } = station.eas.encoder;
    playout.hold('a break', true);
    for (const code of ['SVR', 'FFW', 'FLW']) await station.says(cap({ id: code, code }));
    t.same(await station.says(cap({ type: 'Cancel', code: 'FLW', references: ['FLW'], sent: T0 + 1000 })), []);
    t.same(await station.after(() => playout.hold('a break', false)), ['PS 1', 'PN 1']);
    t.match(await station.after(() => station.running.test(station.station.config.actions[0])), [/^LB This is a test/]);
  },
);

t.test('what has not got through is sent after a restart, and to a corrected address', async (t) => {
  const [daemon, nobody, databasePath] = [await rivendell(t), await freePort(), join(tempFolder(), 'capstan.db')];
  const wrong = [{ ...START_AND_END[0], port: nobody }];
  const first = acting(t, daemon, wrong, { databasePath });
  await first.says(cap());
  await first.running.close();
  first.station.close();
  const second = acting(t, daemon, wrong, { databasePath });
  await second.later(1000);
  t.same(second.faults, ['action:The start action']);
  second.setActions([START_AND_END[0], { preset: 'rivendell', template: 'LB {event}!' }]);
  t.same([await second.later(1000), await second.later(minutes(1))], [['EX start TOR 022071', 'LB TOR'], []]);
  second.setActions([START_AND_END[0], { preset: 'rivendell', events: ['FFW'] }]);
  t.same(await second.later(1000), ['LB'], 'and a display that no longer wants its alert is cleared');
  t.notMatch(second.faults.join(), 'action');
});

t.test('a failure is a fault, delays nothing, and is tried again while it is true', async (t) => {
  const [daemon, port] = [await rivendell(t), await freePort()];
  const hung = await webServer(t, () => undefined);
  const overTcp = START_AND_END.map((action) => ({ ...action, transport: 'tcp', port }));
  const station = acting(t, daemon, [
    { on: 'start', url: hung },
    ...overTcp,
    { name: 'Nobody', on: 'start', port, template: 'x' },
    START_AND_END[0],
  ]);
  station.send(cap({ expires: T0 + minutes(2) }));
  station.send(cap({ code: 'FFW' }));
  await eventually(() => daemon.commands.length === 2 && station.faults.length === 2);
  t.match(station.station.faults.active.map(({ summary }) => summary).sort(), [
    /^Nobody failed: .*refused/,
    /^The start action 2 failed: .*refused/,
  ]);
  station.skip(minutes(3));
  const automation = await tcpPeer(t, port);
  await eventually(() => (station.skip(1000), automation.received.filter(Boolean).length === 2));
  t.same(
    automation.received.sort(),
    ['EX end TOR 022071!', 'EX start FFW 022071!'],
    'and not the start of what is over',
  );
  await eventually(() => !station.faults.includes('action:The start action 2'));
  station.station.acknowledge();
  t.notOk(station.faults.includes('action:Nobody'));
});

t.test('a refused datagram is a failure, however busy the station is', async (t) => {
  const plan = { transport: 'udp', address: '127.0.0.1', port: await freePort() };
  let next;
  const stall = () => {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 40);
    next = setImmediate(stall);
  };
  t.teardown(() => clearImmediate(next));
  for (let trial = 0; trial < 6; trial++) {
    next = setImmediate(stall);
    await t.rejects(openSender(plan).send({ body: 'x' }, plan), { code: 'ECONNREFUSED' });
    clearImmediate(next);
  }
});

t.test('through `serve`: serial, HTTP, the test button and the heartbeat', needs('socat'), async (t) => {
  const [cable, port, requests] = [await pseudoTerminals(t), await freePort(), []];
  let serial = '';
  createReadStream(cable.ends[1])
    .on('data', (chunk) => (serial += chunk))
    .on('error', () => undefined);
  const url = await webServer(t, async (request, response) => {
    requests.push({
      url: request.url,
      type: request.headers['content-type'],
      body: await textOf(request),
    });
    response.writeHead(request.url.includes('wrong') ? 403 : 200).end();
  });
  const actions = [
    { on: 'start', transport: 'serial', path: cable.ends[0], template: 'TEXT={name}\\r' },
    { preset: 'chat', url: `${url}/hooks/a-long-secret-key-1234` },
  ];
  const sources = [{ type: 'prss-udp', address: '127.0.0.1', port }];
  const station = await serve(t, {
    ...WWNO,
    sources,
    actions,
    monitor: { heartbeat: { url: `${url}/ping`, everySeconds: 0.2 } },
  });
  const pings = () => requests.filter(({ url }) => url === '/ping').length;
  const hooks = () => requests.filter(({ url }) => url.startsWith('/hooks'));
  await eventually(() => pings() > 1);

  t.match(await station.api('POST /actions/test', { index: 1, document: await station.api('GET /config') }), {
    detail: /accepted it/,
  });
  const wrong = { actions: [{ preset: 'chat', url: `${url}/wrong` }] };
  await t.rejects(station.api('POST /actions/test', { index: 0, document: wrong }), /400.*answered 403/);
  await sendUdp(port, cap({ sent: Date.now() }));
  await eventually(() => serial && hooks().length === 2);
  t.equal(serial, 'TEXT=Tornado Warning\r');
  t.match(hooks(), [
    { body: /This is a test/ },
    { type: 'application/json', body: /^\{"text":"WWNO: Tornado Warning.*Go inside/ },
  ]);

  await cable.unplug();
  const { faults, nowMs } = await station.when(({ faults }) => faults.length > 0);
  t.match(faults[0], { summary: /cannot use the serial port/ }, 'noticed with nothing to send');
  await station.when((status) => status.nowMs > nowMs + 1000);
  const before = pings();
  await station.when((status) => status.nowMs > nowMs + 2500);
  t.equal(pings(), before, 'no heartbeat while there is a fault');
  await pseudoTerminals(t, join(cable.ends[0], '..'));
  await eventually(() => pings() > before);
  t.notMatch(station.child.output, /secret-key/);
});

t.test(
  'a real Icecast shows the alert as now playing',
  { skip: needs('icecast2').skip || needs('ffmpeg').skip },
  async (t) => {
    const [icecastPort, port] = [await freePort(), await freePort()];
    startIcecast(t, icecastPort);
    await eventually(() => fetch(`http://127.0.0.1:${icecastPort}/`).catch(() => undefined));
    const audio = mp3(wav(tone(1, 440)));
    const encoder = connect(icecastPort, '127.0.0.1')
      .on('error', () => undefined)
      .resume();
    encoder.write(
      `PUT /live HTTP/1.0\r\nAuthorization: Basic ${btoa('source:right-password')}\r\nContent-Type: audio/mpeg\r\n\r\n`,
    );
    const timer = setInterval(() => encoder.write(audio), 200);
    t.teardown(() => (clearInterval(timer), encoder.destroy()));
    /** What a listener's player is given. */
    const title = async () => {
      const response = await fetch(`http://127.0.0.1:${icecastPort}/live`, { headers: { 'icy-metadata': '1' } });
      let bytes = '';
      for await (const chunk of response.body)
        if ((bytes += Buffer.from(chunk).toString('latin1')).length > 17_000) break;
      return response.ok && (/StreamTitle='(.*?)';/.exec(bytes)?.[1] || 'untitled');
    };
    await eventually(title);

    const action = { preset: 'icecast', port: icecastPort, mount: '/live', password: 'right-password' };
    const station = await serve(t, {
      ...WWNO,
      sources: [{ type: 'prss-udp', address: '127.0.0.1', port }],
      actions: [action],
    });
    const test = (change) =>
      station.api('POST /actions/test', { index: 0, document: { actions: [{ ...action, ...change }] } });
    await t.rejects(test({ password: 'another' }), /answered 401/);
    await t.rejects(test({ mount: '/other' }), /answered 40\d/);
    await test({ template: 'TAKE COVER {counties}' });
    t.equal(await eventually(async () => (await title()) !== 'untitled' && title()), 'WWNO', 'listeners see no test');
    await sendUdp(port, cap({ id: 'w', sent: Date.now() }));
    t.ok(await eventually(async () => /^Tornado Warning.*Orleans/.test(await title())));
    await t.rejects(test(), /showing an alert/);
    await sendUdp(port, cap({ type: 'Cancel', references: ['w'], sent: Date.now() + 1000 }));
    t.ok(await eventually(async () => (await title()) === 'WWNO'));
  },
);

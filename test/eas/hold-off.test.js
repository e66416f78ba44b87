import { join } from 'node:path';
import t from 'tap';
import { cap, minutes, T0, vtec } from '../support/alerts.js';
import { EasStation, NO_SPEECH } from '../support/eas.js';
import { needsNamespace, pi } from '../support/pi.js';
import { livewireNode, rivendell } from '../support/plant.js';
import { eventually, freePort, requires, sendUdp, serve } from '../support/processes.js';
import { tempFolder, WWNO } from '../support/station.js';

requires(t, 'aplay');

const storm = (options) => cap({ code: 'SVR', ...options });
const national = (options) =>
  cap({ code: 'EAN', sender: 'fema', codes: ['000000'], parameters: { 'EAS-ORG': 'PEP' }, ...options });

function holding(t, eas = {}, options) {
  const station = new EasStation(t, { eas: { ...NO_SPEECH, ...eas } }, options);
  const { playout } = station.eas.encoder;
  playout.hold('automation', true);
  const receive = (document) => (station.send(document), station.idle());
  /** Lets time pass until the relay closes, and gives the minutes since T0. */
  const goesAt = async () => {
    for (const keyed = station.relay.length; station.relay.length === keyed && station.elapsedMs < minutes(90);)
      station.skip(1000);
    await station.idle();
    return Math.round((station.clock.now() - T0) / 6000) / 10;
  };
  return Object.assign(station, { playout, receive, goesAt });
}

t.test('a held activation goes at the release, and its text does not wait', async (t) => {
  const station = holding(t);
  await station.receive(storm());
  station.run(60);
  t.same([station.states, station.relay, station.playout.isPending], [['SVR queued'], [], true]);
  t.match(station.alerts[0], { event: 'SVR', complete: true });
  t.equal(station.playout.pending[0].heldUntilMs, T0 + minutes(15));
  station.playout.hold('a second input', true);
  station.playout.hold('automation', false);
  t.same(station.relay, [], 'another input still holds it');
  station.playout.hold('a second input', false);
  t.same(station.relay, [true]);
  await station.idle();
  t.same([station.states, station.playout.isPending], [['SVR sent'], false]);
});

t.test('with a stuck input it goes at the limit, takes the others along, and says why', async (t) => {
  const station = holding(t);
  await station.receive(storm());
  station.skip(minutes(10));
  await station.receive(cap({ code: 'FFW', sent: T0 + minutes(10) }));
  t.equal(await station.goesAt(), 15);
  t.same(station.states, ['SVR sent', 'FFW sent']);
  t.match(
    station.station.faults.active.find(({ id }) => id === 'eas-hold'),
    { summary: /the hold from automation stayed on/ },
  );
  station.playout.hold('automation', false);
  t.notOk(station.faults.includes('eas-hold'));
});

t.test('national messages and events from the station’s level up never wait', async (t) => {
  const destructive = storm({ parameters: { thunderstormDamageThreat: 'DESTRUCTIVE' } });
  const cases = [
    [undefined, cap(), 'sent'],
    [undefined, destructive, 'queued'],
    ['grave', destructive, 'sent'],
    ['warnings', cap({ code: 'FLW' }), 'sent'],
    ['warnings', cap({ code: 'TOA' }), 'queued'],
    ['national', cap(), 'queued'],
    ['national', national(), 'sent'],
    ['national', national({ code: 'NPT' }), 'sent'],
  ];
  for (const [neverWaits, document, state] of cases)
    t.equal(
      (await holding(t, { holdOff: { neverWaits } }).receive(document))[0].state,
      state,
      `${neverWaits}: ${state}`,
    );

  const station = holding(t);
  await station.receive(storm());
  await station.receive(national());
  t.same(station.states, ['SVR queued', 'EAN sent'], 'and the rest go on waiting');
});

t.test('no hold outlasts an alert, or a monthly test’s hour', async (t) => {
  const brief = holding(t);
  await brief.receive(storm({ expires: T0 + minutes(10) }));
  t.equal(await brief.goesAt(), 5);

  const monthly = holding(t, { monthlyTestDelayMinutes: 50 });
  await monthly.receive(cap({ code: 'RMT', expires: T0 + minutes(180) }));
  t.notOk(monthly.playout.isPending, 'automation is not told before it is due');
  t.equal(await monthly.goesAt(), 55);

  const outbreak = holding(t);
  for (let i = 0; i < 8; i++) outbreak.send(storm({ expires: T0 + minutes(25), description: `Storm ${i}.` }));
  await eventually(() => outbreak.states.filter((state) => state === 'SVR queued').length >= 3);
  t.equal(await outbreak.goesAt(), 5, 'eight need twenty minutes to play');
  t.same(new Set(outbreak.states), new Set(['SVR sent']));
});

t.test('an update and a restart give automation no more time, and a cancellation ends the wait', async (t) => {
  const databasePath = join(tempFolder(), 'capstan.db');
  const first = holding(t, {}, { databasePath });
  await first.receive(storm({ vtec: vtec('NEW', { hazard: 'SV.W' }) }));
  first.skip(minutes(5));
  await first.receive(
    storm({
      type: 'Update',
      sent: T0 + minutes(5),
      codes: ['022071', '022051'],
      vtec: vtec('EXA', { hazard: 'SV.W' }),
    }),
  );
  t.same(first.states, ['SVR dropped', 'SVR queued']);
  await first.eas.close();
  first.station.close();

  const second = holding(t, {}, { databasePath, startMs: T0 + minutes(8) });
  await second.idle();
  t.equal(await second.goesAt(), 15);

  const cancelled = holding(t);
  await cancelled.receive(storm({ id: 'gone' }));
  await cancelled.receive(storm({ type: 'Cancel', references: ['gone'], sent: T0 + 1000 }));
  t.same([cancelled.states, cancelled.playout.isPending], [['SVR dropped'], false]);
});

t.test('in a two-step handshake every activation waits for its own release', async (t) => {
  const station = new EasStation(t, { eas: { ...NO_SPEECH, holdOff: { mode: 'until-released' } } });
  const { playout } = station.eas.encoder;
  t.equal(playout.release('an early pulse'), 0);
  station.send(storm());
  t.match(await station.idle(), [{ state: 'queued' }]);
  t.equal(playout.release('automation'), 1);
  t.match(await station.idle(), [{ state: 'sent' }]);
  station.send(cap({ code: 'FFW' }));
  t.equal((await station.idle())[1].state, 'queued');
  station.configure({ holdOff: {} });
  station.skip(1000);
  t.equal((await station.idle())[1].state, 'sent', 'a change of settings applies to it');
});

async function live(t, { eas, ...settings }, options) {
  const port = await freePort();
  const config = {
    ...WWNO,
    sources: [{ type: 'prss-udp', address: '127.0.0.1', port }],
    eas: { enabled: true, device: 'null', ...NO_SPEECH, ...eas },
    ...settings,
  };
  const station = await serve(t, config, options);
  const sent = async () =>
    (await station.api('GET /log')).flatMap(({ text }) => /^EAS (\w+) sent/.exec(text)?.[1] ?? []).reverse();
  return Object.assign(station, {
    sent,
    goes: (event) => eventually(async () => (await sent()).includes(event)),
    async holds(code) {
      await sendUdp(port, cap({ code, sent: Date.now() }));
      await station.when(({ eas }) =>
        eas.pending.some(({ event, state, heldUntilMs }) => event === code && state === 'queued' && heldUntilMs),
      );
    },
    send: (document) => sendUdp(port, document),
  });
}

t.test('through `serve`, with Livewire, the API and Rivendell', async (t) => {
  const [node, automation] = [await livewireNode(t, { password: 'axia' }), await rivendell(t)];
  node.pins.GPO[0] = 'hhhhl';
  node.pins.GPI[1] = 'hlhhh';
  const livewire = {
    port: node.port,
    address: '127.0.0.1',
    password: 'axia',
    relays: [
      { relay: 'pending', port: 1, pin: 1 },
      { relay: 'eas', port: 1, pin: 3 },
    ],
    contacts: [
      { action: 'hold', port: 2, pin: 2 },
      { action: 'release', port: 2, pin: 5 },
    ],
  };
  const actions = ['eas-pending', 'eas-start', 'eas-end'].map((on) => ({
    preset: 'rivendell',
    on,
    port: automation.port,
  }));
  const station = await live(t, { panel: { livewire: [livewire] }, actions });
  const inputs = (count) =>
    eventually(
      async () =>
        (await station.api('GET /eas/hold')).inputs.filter((name) => name.startsWith('Livewire')).length === count,
    );
  await inputs(1);

  await station.holds('SVR');
  await eventually(() => node.pins.GPO[0] === 'lhhhl');
  const document = await station.api('GET /config');
  document.panel.livewire[0].relays.push({ relay: 'strobe', port: 2, pin: 1 });
  await station.api('PUT /config', document);
  await eventually(
    async () => node.received.length === 2 && (await station.api('GET /eas/hold')).inputs.join().startsWith('Livewire'),
  );
  t.same(await station.sent(), [], 'a change of the node’s settings is no release');
  node.set('GPI', 2, 'hhhhh');
  await station.goes('SVR');
  await eventually(() => node.pins.GPO[0] === 'hhhhl' && automation.commands.length === 3);
  t.same(node.lines.slice(0, 4), ['LOGIN axia', 'VER', 'ADD GPI', 'ADD GPO']);
  t.ok(node.lines.includes('GPO 1 lhlhl'), 'both relays were closed, and another’s pin was left alone');
  t.same(automation.commands, ['LB EAS pending: Severe Thunderstorm Warning', 'PS 1', 'PN 1']);

  await station.api('POST /panel/relays/test', { relay: 'eas' });
  await eventually(() => node.pins.GPO[0] === 'hhlhl');
  await t.rejects(station.api('POST /panel/relays/test', { relay: 'alert' }), /has no pin/);
  await t.rejects(station.api('POST /eas/line-up', { device: 'file:|id' }), /only in the configuration file/);

  await station.api('POST /eas/hold');
  await station.holds('FFW');
  await station.send(national({ sent: Date.now() }));
  await station.goes('EAN');
  t.same(await station.sent(), ['SVR', 'EAN']);
  t.match(await station.api('POST /eas/release'), { released: 1, inputs: { length: 0 } });
  await station.goes('FFW');

  node.set('GPI', 2, 'hlhhh');
  await inputs(1);
  await station.holds('SVA');
  node.set('GPI', 2, 'hlhhl');
  await station.goes('SVA');

  await station.holds('FLW');
  node.frozen = true;
  await station.goes('FLW');
  t.match(
    await station.fault(`panel:Livewire node 127.0.0.1:${node.port}`),
    { summary: /does not answer/ },
    'a dead node holds nothing',
  );
});

t.test('a node that refuses the password, or lacks the port, is a fault', async (t) => {
  const [locked, small] = [await livewireNode(t, { password: 'other' }), await livewireNode(t)];
  const on = ({ port }, rest) => ({ address: '127.0.0.1', port, ...rest });
  const livewire = [
    on(locked, { node: 'driver', relays: [{ relay: 'eas', port: 1, pin: 1 }] }),
    on(small, { contacts: [{ action: 'hold', port: 3, pin: 1 }], relays: [{ relay: 'healthy', port: 1, pin: 1 }] }),
  ];
  const station = await serve(t, { ...WWNO, panel: { livewire } });
  const faultOf = async ({ port }) => (await station.fault(`panel:Livewire node 127.0.0.1:${port}`)).summary;
  t.match(await faultOf(locked), /refuses to set a pin: ERROR 1000/);
  t.match(await faultOf(small), /has no GPI port 3/);
  t.equal(small.pins.GPO[0], 'hhhhh');
});

t.test(
  'through `serve`, a contact that is stuck from the start holds it only to the limit',
  needsNamespace,
  async (t) => {
    const board = pi();
    board.set(4, 0);
    const gpio = { relays: { pending: 17 }, contacts: [{ pin: 4, action: 'hold' }] };
    const station = await live(
      t,
      { panel: { gpio }, eas: { holdOff: { limitMinutes: 15 } } },
      { prefix: board.prefix },
    );
    await eventually(async () => (await station.api('GET /eas/hold')).inputs.join() === 'the contact on GPIO4');
    await station.holds('SVR');
    await eventually(() => board.levels(17) === '1');
    const document = await station.api('GET /config');
    await station.api('PUT /config', { ...document, eas: { ...document.eas, holdOff: { limitMinutes: 0.05 } } });
    await station.goes('SVR');
    t.match(await station.fault('eas-hold'), { summary: /GPIO4 stayed on/ });
    await eventually(() => board.levels(17) === '0');
  },
);

import { writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import t from 'tap';
import { Feeds } from '#server/app/inputs/feeds.js';
import { parseConfig } from '#server/config/load.js';
import { loopbackSettings } from '#server/sdr/loopback-settings.js';
import { cap, minutes, T0, vtec } from '../support/alerts.js';
import { broadcast, EasStation, HEARD, MONITOR, NO_SPEECH, RELAYED } from '../support/eas.js';
import { headerAt, tcpPeer } from '../support/plant.js';
import { eventually, freePort, needs, pseudoTerminals, requires, serve, sleep } from '../support/processes.js';
import { wakings, WWNO } from '../support/station.js';

requires(t, 'aplay');

const TEXT = 'The National Weather Service has issued a Tornado Warning for Orleans, LA (WWNO)';
const line = (type, header = RELAYED, text = TEXT) => `${type}:${header}\r\n${text}\r\n`;
const news = (header) =>
  `<ENDECSTART>\r\nLocal Alert sent at 12/20/26 12:30:05\r\n${TEXT}\r\n${header}\r\n<ENDECEND>\r\n`;
const AIR_CHECK = { ...MONITOR, name: 'Air check', role: 'air-check' };

/** A station on the virtual clock, with a unit on a real socket. */
async function beside(t, { eas, source, ...settings } = {}) {
  const unit = await tcpPeer(t);
  const sources = [{ type: 'eas-box', name: 'Sage', port: unit.port, ...source }];
  const station = new EasStation(t, { sources, eas: { enabled: false, ...NO_SPEECH, ...eas }, ...settings });
  const feeds = new Feeds(station.station, { unitSent: (...sent) => station.eas.encoder.noteUnitSent(...sent) });
  feeds.sync();
  t.teardown(() => feeds.stop());
  await eventually(() => feeds.states[0].detail.startsWith('Connected') && unit.sockets.size);
  const say = async (text, seconds = 1) => {
    unit.write(text);
    // Both ends are in this process, so the bytes are read in the turns that this allows.
    await sleep(20);
    await sleep(20);
    station.run(seconds);
  };
  return Object.assign(station, { unit, say, source: feeds.states[0] });
}

t.test('what the unit sends is in RadioText within 3 s, and airs with its text', async (t) => {
  for (const feed of [line('local'), news(RELAYED), '\xab'.repeat(16) + RELAYED]) {
    const station = await beside(t);
    station.run(5);
    await station.say(feed, 0);
    t.ok(station.until(() => /tornado warning/i.test(station.radio.radioText)) < 3);
    station.until(() => station.alerts.some(({ complete }) => complete));
    t.equal(station.alerts[0].text.includes('(WWNO)'), feed.includes(TEXT));
    t.match(station.activations, { length: 1, 0: { unit: 'Sage', state: 'sent', header: RELAYED, bulletinId: 1 } });
  }
});

t.test('on a slow line the header does not wait for its text, which follows', async (t) => {
  const station = await beside(t);
  await station.say(`local:${RELAYED}\r\n`, 0);
  for (const word of TEXT.split(' ').slice(0, 8)) await station.say(`${word} `, 0.01);
  t.equal(station.bulletins.length, 1);
  await station.say(`${TEXT.split(' ').slice(8).join(' ')}\r\n`);
  t.match(station.bulletins[0].text, TEXT);
  station.run(120);
  t.same(wakings(station), { '022071': 1 });
});

t.test('the same alert by CAP, off air and from the unit wakes once and does not sound, in any order', async (t) => {
  const ways = {
    cap: (station) => (
      station.send(cap({ id: 'w', sent: T0 + 40_000, vtec: vtec('NEW'), description: 'From IPAWS.' })),
      station.idle()
    ),
    unit: (station) => station.say(line('local') + news(RELAYED)),
    heard: (station) => station.say(line('dup', HEARD)),
  };
  for (const order of ['unit cap heard', 'unit heard cap', 'cap unit heard', 'cap heard unit']) {
    const station = await beside(t, {
      eas: { enabled: true, holdOff: { mode: 'until-released', neverWaits: 'national' } },
    });
    for (const way of order.split(' ')) {
      await ways[way](station);
      station.run(60);
    }
    station.run(120);
    t.same(wakings(station), { '022071': 1 }, order);
    t.match(station.bulletins, { length: 1, 0: { text: /From IPAWS/ } });
    t.same(
      station.states.filter((state) => state !== 'TOR dropped'),
      ['TOR sent'],
      'only the unit’s',
    );
    t.same([station.relay, station.eas.encoder.playout.pending], [[], []]);
    station.send(cap({ type: 'Cancel', references: ['w'], sent: T0 + minutes(4), vtec: vtec('CAN') }));
    t.equal(station.bulletins[0].state, 'cancelled');
  }
});

t.test('Capstan still sounds for a county that the unit left out, and for a rise in the danger', async (t) => {
  const station = await beside(t, { eas: { enabled: true } });
  await station.say(line('local'));
  const both = { codes: ['022071', '022051'] };
  station.send(cap({ ...both, vtec: vtec('NEW') }));
  t.same(
    (await station.idle()).map(({ counties }) => counties),
    [undefined, ['022051']],
  );
  station.skip(minutes(5));
  station.send(
    cap({
      ...both,
      type: 'Update',
      sent: T0 + minutes(5),
      vtec: vtec('CON'),
      parameters: { tornadoDamageThreat: 'CATASTROPHIC' },
    }),
  );
  t.same((await station.idle())[2].counties, both.codes);
});

t.test('what it only heard follows coverage and policy, and what it sent does not', async (t) => {
  const station = await beside(t, { policy: { events: { SVR: 'log', FFW: 'hold', RMT: 'log' } } });
  const headers = [{ event: 'SVR' }, { event: 'FFW' }, { codes: '028049' }, { event: 'RMT', from: 'EAS' }].map(
    (facts) => headerAt(T0, facts),
  );
  const states = () => station.bulletins.map(({ eventCode, state }) => `${eventCode} ${state}`).sort();
  for (const header of headers) await station.say(line('match', header));
  t.same([states(), station.activations], [['FFW held'], []]);
  await station.say(line('nomatch', headerAt(T0, { event: 'TOA' })));
  for (const header of headers) await station.say(line('local', header));
  t.same(states(), ['FFW active', 'SVR active', 'TOA active', 'TOR active']);
  station.run(200);
  t.match(
    station.alerts.find(({ event }) => event === 'TOR'),
    { sameCodes: ['028049'], text: /Hinds/ },
  );
  t.equal(station.activations.length, 4, 'the test that is kept off RDS is still on record');
});

t.test('if a warning’s first CAP was missed, its follow-ups still replace and cancel the unit’s header', async (t) => {
  const followUp = (action, at, rest) =>
    cap({
      type: 'Update',
      code: 'SVS',
      sent: T0 + minutes(at),
      expires: T0 + minutes(45),
      vtec: vtec(action),
      description: 'It has moved.',
      ...rest,
    });
  for (const actions of [['CON', 'CAN'], ['CAN']]) {
    const station = await beside(t);
    await station.say(line('local'), 300);
    for (const [i, action] of actions.entries()) {
      station.send(followUp(action, 5 + i));
      t.match(station.bulletins, {
        length: 1,
        0: action === 'CON' ? { text: /It has moved/ } : { state: 'cancelled' },
      });
      station.run(60);
    }
    t.same(wakings(station), { '022071': 1 });
  }

  const two = await beside(t);
  two.send(cap({ sent: T0 - minutes(5), vtec: vtec('NEW') }));
  await two.say(line('local'), 60);
  two.send(followUp('CAN', 1));
  t.equal(two.bulletins.filter(({ state }) => state === 'active').length, 1, 'but not that of another warning');
  await two.say(line('local', headerAt(T0 + minutes(2), { codes: '022051' })));
  two.send(cap({ id: 'early', codes: ['022051'], vtec: vtec('NEW', { number: '0002' }) }));
  two.send(followUp('CAN', 1, { codes: ['022051'], vtec: vtec('CAN', { number: '0002' }) }));
  t.equal(
    two.bulletins.filter(({ state }) => state === 'active').length,
    2,
    'nor one that is stamped after the cancellation',
  );
});

t.test('a unit whose clock is wrong is named, and what is dated ahead still airs', async (t) => {
  const station = await beside(t);
  await station.say(line('local', headerAt(T0 + minutes(60), { event: 'EVI', from: 'CIV' })));
  t.match(station.bulletins, [{ state: 'active', eventCode: 'EVI' }]);
  t.same(station.faults, ['source:Sage:clock']);
  await station.say(
    line('local', headerAt(T0 - minutes(60))) + line('local', headerAt(T0 - minutes(30_000), { event: 'RMT' })),
  );
  t.same([station.bulletins.length, station.states], [1, ['EVI sent', 'TOR sent']], 'a stale test is not this month’s');
  await station.say(line('local'));
  t.same(station.faults, []);
});

t.test('a CAP polygon that misses the contour does not take the unit’s warning off the air', async (t) => {
  const contour = { latitude: 29.95, longitude: -90.1, radiusKm: 3 };
  const station = await beside(t, { coverage: { ...WWNO.coverage, contour } });
  await station.say(line('local'));
  t.equal(station.send(cap({ polygon: '30.1,-89.8 30.1,-89.7 30.15,-89.7 30.1,-89.8' })).why, 'outside-coverage');
  t.match(station.bulletins, { length: 1, 0: { state: 'active' } });
});

t.test('the unit’s activations are verified off air, or raise a fault', async (t) => {
  const station = await beside(t, { eas: { monitors: [AIR_CHECK, MONITOR] } });
  t.ok(loopbackSettings(station.station.config).decodeSame, 'the receiver listens for them too');
  await station.say(line('local'));
  station.hear(broadcast(HEARD, 0), MONITOR.name);
  station.run(45);
  t.notOk(station.activations[0].verifiedMs, 'weather radio’s own header proves nothing');
  t.match(
    station.station.faults.active.find(({ id }) => id === 'eas-not-heard'),
    { summary: /sent by Sage and not heard/ },
  );

  const weekly = headerAt(T0, { event: 'RWT', from: 'EAS' });
  station.hear(broadcast(weekly, 0), AIR_CHECK.name);
  await station.say(news(weekly));
  t.ok(station.activations[1].verifiedMs, 'heard before the news feed told of it');
  t.notOk(station.faults.includes('eas-not-heard'));
});

t.test('its light is green only once it has spoken, and not after it has missed two weekly tests', async (t) => {
  const station = await beside(t, { source: { silenceDays: 0.01 } });
  t.match(station.source, { light: 'yellow', detail: /send a weekly test/ });
  await station.say('\x80\xf8\xfe\r\n');
  t.match(station.source, { light: 'yellow', lastError: { text: /not a decoder/ } }, 'a wrong speed');
  t.match(station.log.at(-1).text, /refused: .*1 skipped/);
  await station.say(line('dup'));
  t.equal(station.source.light, 'green');
  station.unit.drop();
  await eventually(() => station.source.light === 'red');
  await eventually(() => (station.skip(300), station.source.light === 'green'));
  t.same(station.faults, []);
  station.skip(minutes(16));
  t.same([station.source.light, station.faults.includes('source:Sage')], ['yellow', true]);
});

t.test('Capstan writes both feeds for other equipment', async (t) => {
  const [newsroom, port] = [await tcpPeer(t), await freePort()];
  const textFeeds = [
    { format: 'news', role: 'connect', port: newsroom.port },
    { format: 'decoder', port },
  ];
  const station = new EasStation(t, { eas: { ...NO_SPEECH, textFeeds, monitors: [MONITOR] } });
  await sleep(20);
  let decoder = '';
  const client = connect(port, '127.0.0.1').on('data', (chunk) => (decoder += chunk));
  t.teardown(() => client.destroy());
  await eventually(() => !client.connecting && newsroom.sockets.size);
  await sleep(20);
  station.send(cap(), { bench: 'sample' });
  station.send(cap());
  await station.idle();
  station.hear(broadcast(HEARD, 0));
  station.hear(broadcast(HEARD.replace('022071', '028049'), 0));
  await eventually(() => decoder.includes('nomatch'));
  t.same(decoder.match(/^\w+:ZCZC.*/gm), [
    `match:${RELAYED}`,
    `local:${RELAYED}`,
    `dup:${HEARD}`,
    `nomatch:${HEARD.replace('022071', '028049')}`,
  ]);
  t.same(newsroom.received[0].match(/^.* at \d.*/gm), [
    'Alert Received at 12/20/26 12:30:00',
    'Local Alert sent at 12/20/26 12:30:00',
  ]);
});

t.test('through a pseudo-terminal and `serve`, over a restart and an unplugged cable', needs('socat'), async (t) => {
  const cable = await pseudoTerminals(t);
  const sources = [{ type: 'eas-box', transport: 'serial', path: cable.ends[0] }];
  const config = { ...WWNO, sources, outputs: [{ type: 'groups-file', path: 'air.spy' }] };
  let station = await serve(t, config);
  await station.when(({ sources }) => sources[0].detail.startsWith('Connected'));
  const header = headerAt(Date.now());
  writeFileSync(cable.ends[1], line('local', header));
  const { onAir } = await station.when(({ onAir, receiver }) => /tornado/i.test(receiver.station.radioText) && onAir);
  t.match(onAir.text, TEXT);
  await station.stop('SIGKILL');

  station = await serve(t, config, { folder: station.folder });
  const after = await station.when(({ onAir, sources }) => onAir && sources[0].light === 'green');
  t.equal(after.onAir.messageId, onAir.messageId);
  t.match((await station.api('GET /compliance?kind=week'))[0].sent, [{ event: 'TOR', header, state: 'sent' }]);
  await cable.unplug();
  t.ok(await station.fault('source:eas-box'));
});

t.test('a unit with no port is refused by name', async (t) =>
  t.throws(() => parseConfig({ sources: [{ type: 'eas-box' }] }), /sources\[0\]\.port: is needed for tcp/),
);

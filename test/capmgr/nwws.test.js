import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import fc from 'fast-check';
import t from 'tap';
import { Feeds } from '#server/app/inputs/feeds.js';
import { Station } from '#server/app/station.js';
import { Gaps } from '#server/capmgr/sources/nwws/gaps.js';
import { capOf } from '#server/capmgr/sources/nwws/product.js';
import { joinRoom } from '#server/capmgr/sources/nwws/room.js';
import { Sequences } from '#server/capmgr/sources/nwws/sequences.js';
import { serverAt } from '#server/capmgr/sources/nwws/xmpp.js';
import { parseConfig } from '#server/config/load.js';
import { SourceHealth } from '#server/contracts/source.js';
import { HOUR_MS, systemClock, VirtualClock } from '#server/core/time/clock.js';
import { readDocument } from '#server/protocol/cap/document.js';
import { cap, minutes, shared, T0, vtec } from '../support/alerts.js';
import { nwsServer } from '../support/nws.js';
import { eventually, freePort, needs, sleep } from '../support/processes.js';
import { LOGIN, onTheWire, productXml, prosody } from '../support/prosody.js';
import { tempFolder, WWNO } from '../support/station.js';

const configOf = (sources) => parseConfig({ ...WWNO, receiver: { tuner: { type: 'none' } }, sources });
const warning = (options) => cap({ sent: Date.now(), ...options });

function start(t, sources, options) {
  const [log, records, news] = [[], [], []];
  const onLog = ({ text }) => log.push(text);
  const station = new Station(configOf(sources), { clock: systemClock, encoder: { send() {} }, onLog, ...options });
  const feeds = new Feeds(station);
  station.on('decided', ({ record }) => records.push(`${record.identifier ?? ''} ${record.decision.why}`.trim()));
  station.real.on('news', (_, { kind }) => news.push(kind));
  feeds.sync();
  let stopped = false;
  const stop = () => stopped || ((stopped = true), feeds.stop(), station.close());
  t.teardown(stop);
  return {
    ...{ station, feeds, log, records, news, stop },
    state: feeds.states[0],
    fault: (id = 'source:nwws') => eventually(() => station.faults.active.find((fault) => fault.id === id)),
    received: (count) => eventually(() => records.length >= count && records),
    /** Publishes until a product has come live. */
    green: (server) =>
      eventually(async () => {
        if (/^Waiting for products/.test(feeds.states[0].detail)) await server.publish();
        return feeds.states[0].light === 'green';
      }, 20),
  };
}

async function listen(t, connected) {
  const sockets = [];
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.push(socket.on('error', () => undefined));
    connected(socket);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  t.teardown(() => (server.close(), sockets.forEach((socket) => socket.destroy())));
  return `127.0.0.1:${server.address().port}`;
}

/** A link to a server that can be slow, or lose everything without a word. */
async function link(t, port) {
  const state = { delayMs: 0, dead: false };
  state.address = await listen(t, (near) => {
    const far = connect(port, '127.0.0.1').on('error', () => undefined);
    near.on('close', () => far.destroy());
    near.on('data', (chunk) => state.dead || far.write(chunk));
    far.on('data', (chunk) => state.dead || setTimeout(() => near.write(chunk), state.delayMs));
  });
  return state;
}

/** Lets anyone in, and then hands over the socket, for what Prosody would never send. */
function scriptedServer(t, joined) {
  const header = `<stream:stream xmlns="jabber:client" xmlns:stream="http://etherx.jabber.org/streams" version="1.0">`;
  const sasl = 'xmlns="urn:ietf:params:xml:ns:xmpp-sasl"';
  const bind = 'xmlns="urn:ietf:params:xml:ns:xmpp-bind"';
  return listen(t, (socket) => {
    const answers = [
      () => `${header}<stream:features><mechanisms ${sasl}><mechanism>PLAIN</mechanism></mechanisms></stream:features>`,
      () => `<success ${sasl}/>`,
      () => `${header}<stream:features><bind ${bind}/></stream:features>`,
      (text) => `<iq type="result" id="${/id="(.*?)"/.exec(text)[1]}"><bind ${bind}><jid>a@b/c</jid></bind></iq>`,
      (text) => (setImmediate(joined, socket), `<presence from="${/to="(.*?)"/.exec(text)[1]}"/>`),
    ];
    socket.on('data', (chunk) => answers.length > 0 && socket.write(answers.shift()(String(chunk))));
  });
}
const scriptedSource = (address) => ({ type: 'nwws', ...LOGIN, servers: [address], room: 'room@b' });
const message = (id, text) =>
  `<message from="room@b/nwws-oi" type="groupchat">${productXml(id, text, 'CAPLIX')}</message>`;

t.test('CAP is taken out of its wrapping with its own line breaks, and other products are passed over', async (t) => {
  const alert = cap({ description: 'One line\nand the next.\n\nA new paragraph.' });
  for (const [awipsId, text] of [
    ['CAPLIX', onTheWire(alert)],
    ['', onTheWire(alert)],
    ['CAPLIX', `123\r\r\nXOUS54 KWBC 201830\r\r\nCAPLIX\r\r\n${alert.replaceAll('\n', '\r\r\n')}`],
  ])
    t.equal(String(capOf({ awipsId, text })), alert);
  t.equal(capOf({ awipsId: 'AFDLIX', text: onTheWire('CAPE <1000 J/kg under a strong\nCAP', 'AFDLIX') }), undefined);
  t.equal(capOf({ awipsId: 'RVFLIX', text: onTheWire('<?xml version="1.0"?><site/>', 'RVFLIX') }), undefined);

  const spoiled = fc.tuple(fc.nat(900), fc.nat(900), fc.string({ unit: 'binary' }));
  fc.assert(
    fc.property(spoiled, ([from, to, noise]) => {
      const text = onTheWire(alert).slice(0, from) + noise + onTheWire(alert).slice(to);
      return [...readDocument(capOf({ awipsId: 'CAPLIX', text }))].length > 0;
    }),
    { numRuns: 300 },
  );
});

t.test('a real alert reads the same after the wire', shared.needed, async (t) => {
  const alertsIn = (bytes) => [...readDocument(bytes)].map(({ alert }) => alert);
  const files = readdirSync(shared.path('cap')).map((name) => shared.read(`cap/${name}`));
  const fromNws = files.filter((bytes) => /^<\?xml[^]{0,400}<alert[^]{0,600}noaa\.gov/.test(bytes));
  t.ok(fromNws.length > 0);
  for (const bytes of fromNws)
    t.same(alertsIn(capOf({ awipsId: 'CAPLIX', text: onTheWire(String(bytes)) })), alertsIn(bytes));
});

t.test('each process has its own count, through replays, breaks and a count that starts again', async (t) => {
  let sequences = new Sequences();
  const gaps = (ids, { replayed = false, atMs = T0 } = {}) =>
    ids.split(' ').flatMap((id) => sequences.follow({ id, replayed }, atMs)?.detail ?? []);
  t.same(gaps('7.500 9.1 7.501 9.2 7.501 nonsense 7.502'), []);
  t.same(gaps('9.4 7.506 9.3 9.5'), ['9.3', '7.503 to 7.505']);

  sequences = new Sequences(JSON.parse(JSON.stringify(sequences.marks)));
  t.same(gaps('7.300 7.506 9.5 7.507', { replayed: true }), [], 'history that overlaps leaves no gap');
  t.same(gaps('9.7'), ['9.6']);
  t.same(gaps('7.1 7.2 7.4'), ['7.3']);
  sequences.interrupt();
  t.same(gaps('7.9000 9.90', { atMs: T0 + 48 * HOUR_MS }), ['7.5 to 7.8999', '9.8 to 9.89']);
  sequences.interrupt();
  t.same(gaps('55.80 55.81'), ['the numbering changed to 55.80 during a break']);
  for (let process = 0; process < 1000; process++) gaps(`${process}.1`);
  t.equal(sequences.marks.length, 32);
});

t.test('constant gaps flood neither the API nor the log, and are a warning while the API is down', async (t) => {
  const clock = new VirtualClock(T0);
  const [log, faults] = [[], new Map()];
  const report = {
    log: ({ text }) => log.push(text),
    faults: { set: (id, fault) => faults.set(id, fault), clear: (id) => faults.delete(id) },
  };
  const api = { type: 'nws', light: 'red' };
  let [polls, sources] = [0, [api]];
  const health = new SourceHealth('nwws', 'nwws', clock, report);
  const gaps = new Gaps({ clock, health, sources: () => sources, pollOthers: () => polls++ });
  const after = (ms) => (clock.advance(ms), gaps.review(), [...faults.values()].map(({ summary }) => summary));
  for (let second = 0; second < 100; second++, clock.advance(1000)) gaps.add({ count: 2, detail: `1.${second}` });
  t.same([polls, log.length], [10, 2]);
  t.match(log[1], '120 products were missed (most recently: 1.60)');
  t.match(after(0), [/API has not answered/]);
  Object.assign(api, { light: 'green', lastContactMs: clock.now() });
  t.same(after(0), []);

  sources = [];
  gaps.add({ count: 1, detail: '1.200' });
  t.match(after(minutes(59)), [/an alert may have been among them/]);
  t.same(after(minutes(2)), []);
});

t.test('the settings name what is wrong, and only loopback may do without TLS', async (t) => {
  const source = { type: 'nwws', ...LOGIN };
  t.throws(() => configOf([{ ...source, user: 'wwno@nwws-oi.weather.gov' }]), /user name alone/);
  for (const servers of [[], ['xmpp://a.example'], ['a.example:99999']])
    t.throws(() => configOf([{ ...source, servers }]), /servers/);
  const plain = ['127.0.0.1:5', 'localhost', '[::1]:5'];
  const others = [...configOf([source]).sources[0].servers, '10.0.0.1', '127.0.0.1.example', 'localhost.example'];
  t.same(
    [...plain, ...others].filter((address) => serverAt(address).mayBePlain),
    plain,
  );
});

t.test('a product that is cut at any byte arrives whole', async (t) => {
  const description = 'Año 🌪 [near] the river.';
  const bytes = Buffer.from(message('1.1', warning({ id: 'a', description })) + message('1.2', warning({ id: 'b' })));
  const cuts = [bytes.indexOf('ñ') + 1, bytes.indexOf('🌪') + 2, bytes.indexOf(']]>') + 2, bytes.lastIndexOf('CDATA')];
  const address = await scriptedServer(t, async (socket) => {
    for (const [i, from] of [0, ...cuts].entries()) await sleep(20, socket.write(bytes.subarray(from, cuts[i])));
  });
  const { received, station } = start(t, [scriptedSource(address)]);
  t.same(await received(2), ['a new', 'b new']);
  t.equal(station.real.open[0].current.event.parts[0].infos[0].description, description);
});

t.test('a stream that is garbled, endless or sent elsewhere is dropped, and costs no later alert', async (t) => {
  let strays = 0;
  const elsewhere = await listen(t, () => strays++);
  const errors = 'xmlns="urn:ietf:params:xml:ns:xmpp-streams"';
  const scripts = [
    `<stream:error><see-other-host ${errors}>${elsewhere}</see-other-host></stream:error></stream:stream>`,
    '<message>&nonsense;</message>',
    `<message>${'x'.repeat(10_100_000)}`,
    message('1.1', '<alert><identifier>cut short') + message('1.2', warning({ id: 'a' })),
  ];
  const causes = [];
  const address = await scriptedServer(t, (socket) => {
    causes.push(state.lastError?.text);
    socket.write(scripts.shift());
  });
  const { received, state } = start(t, [scriptedSource(address)]);
  t.same(await received(2), ['unreadable', 'a new']);
  t.match(causes.slice(1), [/closed the connection/, /cannot be read/, /over 10 MB/]);
  t.equal(strays, 0);
});

t.test('with a real server', needs('openssl', 'prosody'), async (t) => {
  const server = await prosody(t);
  const { source } = server;

  await t.test('only live products earn green, and only the room’s are taken', async (t) => {
    await server.publish(warning({ id: 'old', code: 'SVR' }));
    const { state, received, records, green } = start(t, [source]);
    await received(1);
    t.match(state, { light: 'yellow', detail: /Waiting for products/ });
    await server.publish(warning({ id: 'whispered' }), { to: await server.joined(), type: 'chat', id: '5.1' });
    await green(server);
    await server.publish(warning({ id: 'live' }));
    t.same(await received(2), ['old new', 'live new']);

    const choosy = start(t, [{ ...source, publisher: 'another', silenceMinutes: 0.005 }]);
    t.match(await choosy.fault(), { summary: /no product for over/ });
    t.same([choosy.records, records.length], [[], 2]);
  });

  await t.test('a kick is named and mended, and history wakes nobody twice, even after a restart', async (t) => {
    const options = { databasePath: join(tempFolder(), 'capstan.db') };
    const first = start(t, [source], options);
    await first.green(server);
    await eventually(() => first.news.length === 2);
    await server.kick();
    await server.publish(warning({ id: 'meanwhile', code: 'FFW' }));
    await first.received(3);
    await first.green(server);
    t.match(first.log.join('\n'), /removed the station from the room \(kicked\)[^]*Cleared/);
    t.same([first.records, first.station.faults.active], [['old new', 'live new', 'meanwhile new'], []]);
    first.stop();

    const second = start(t, [source], options);
    await second.green(server);
    t.same([second.news, second.station.faults.active, second.station.real.open.length], [[], [], 3]);
    second.stop();

    // The room keeps 20.
    for (let i = 0; i < 25; i++) await server.publish();
    const third = start(t, [source], options);
    t.match(await third.fault('source:nwws:gap'), { severity: 'warning', advice: /Add an "nws" source/ });
    t.match(third.log.join('\n'), /\d products were missed \(100\.\d+ to 100\.\d+\)/);
  });

  await t.test('a gap is filled from the API at once, and an alert that comes both ways is one event', async (t) => {
    const nws = await nwsServer(t);
    const { green, received, station, log, news } = start(t, [
      source,
      { type: 'nws', url: nws.url, pollSeconds: 3600 },
    ]);
    await green(server);
    await eventually(() => nws.requests.length >= 2);
    const sent = Math.floor(Date.now() / 1000) * 1000;
    const both = { sent, description: 'Storm both.', vtec: vtec('NEW', { end: '000000T0000Z' }) };
    await server.publish(cap({ id: 'both', ...both }));
    await server.publish(cap({ id: 'both.IPAWS', ...both }));
    await received(2);
    nws.issue('both', sent);
    nws.issue('lost', sent);
    server.sequence++;
    await server.publish();
    t.same((await received(4)).sort(), ['both duplicate', 'both new', 'both.IPAWS duplicate', 'lost new']);
    t.same([station.real.open.length, station.faults.active, news], [2, [], ['new', 'new']]);
    t.match(log.join('\n'), /1 product was missed \(100\.\d+\)\. The Weather Service’s API is asked/);
  });

  await t.test('a wrong password is named, is not tried in a hurry, and mends', async (t) => {
    server.setPassword(LOGIN.user, 'changed');
    const { fault, green, state } = start(t, [source]);
    t.match(await fault(), { summary: /refuses the login \(not-authorized\)/, advice: /password/ });
    const refusedMs = state.lastError.atMs;
    server.setPassword(LOGIN.user, LOGIN.password);
    await green(server);
    t.ok(state.lastContactMs - refusedMs >= 5000);
  });

  await t.test('the second server serves when the first is down, also in a test of the source', async (t) => {
    const settings = { ...source, servers: [`127.0.0.1:${await freePort()}`, ...source.servers] };
    const { green, log, station, feeds } = start(t, [settings]);
    await green(server);
    t.notOk(station.faults.has('source:nwws'));
    t.match(log.join('\n'), /connection was refused\. Changing to the next server/);

    const trial = (changes) =>
      feeds.trial(configOf([{ ...settings, ...changes }]).sources[0], new AbortController().signal);
    let outcome;
    void trial({ name: 'trial' }).then((state) => (outcome = state));
    await eventually(() => outcome ?? server.publish().then(() => false));
    t.equal(outcome.light, 'green');
    t.match(await trial({ password: 'wrong' }), { light: 'red', detail: /was refused; .*refuses the login/ });
  });

  await t.test('silence is yellow, and a connection that dies with no sign is found by a ping', async (t) => {
    const silent = start(t, [{ ...source, silenceMinutes: 0.01 }]);
    t.match([await silent.fault(), silent.state], [{ summary: /no product for over/ }, { light: 'yellow' }]);
    await silent.green(server);
    silent.stop();

    const path = await link(t, server.port);
    const { green, log, state } = start(t, [{ ...source, servers: [path.address], timeoutSeconds: 2 }]);
    await green(server);
    await sleep(3500);
    t.equal(state.light, 'green', 'a quiet server that answers pings is kept');
    path.dead = true;
    await eventually(() => /while waiting for the server’s greeting/.test(state.detail));
    t.match(log.join('\n'), /went dead: no answer to a ping/);
    path.dead = false;
    await green(server);
  });

  await t.test('a handshake whose answer takes longer than the library would wait is seen through', async (t) => {
    const path = Object.assign(await link(t, server.port), { delayMs: 2500 });
    const { state } = start(t, [{ ...source, servers: [path.address] }]);
    await sleep(2400);
    path.delayMs = 0;
    await eventually(() => /Waiting for products/.test(state.detail));
    t.equal(state.lastError, undefined);
  });

  await t.test('a server elsewhere that offers no STARTTLS never gets the login', async (t) => {
    const [settings] = configOf([source]).sources;
    const remote = { ...serverAt(source.servers[0], source.domain), mayBePlain: false };
    const error = await new Promise((failed) => joinRoom(systemClock, remote, settings, 0, { failed, joined: failed }));
    t.match(error, { message: /does not offer STARTTLS/ });
  });
});

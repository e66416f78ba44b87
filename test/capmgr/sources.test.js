import { once } from 'node:events';
import { appendFileSync, mkdirSync } from 'node:fs';
import { createServer as createWebServer } from 'node:http';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import t from 'tap';
import { Feeds } from '#server/app/inputs/feeds.js';
import { Station } from '#server/app/station.js';
import { parseConfig } from '#server/config/load.js';
import { systemClock } from '#server/core/time/clock.js';
import { cap, nwsFeature, shared, T0, vtec } from '../support/alerts.js';
import { eventually, freePort, sendUdp, sleep, write } from '../support/processes.js';
import { tempFolder, WWNO } from '../support/station.js';

/** The real sources and CAP manager, with no encoder behind them. */
function start(t, sources, { settings, startMs = T0, ...options } = {}) {
  const log = [];
  const config = parseConfig({ ...WWNO, receiver: { tuner: { type: 'none' } }, sources, ...settings });
  const station = new Station(config, {
    clock: systemClock,
    startMs,
    encoder: { send() {} },
    onLog: ({ text }) => log.push(text),
    ...options,
  });
  const feeds = new Feeds(station);
  const records = [];
  station.on('decided', ({ record }) => records.push(`${record.identifier} ${record.decision.why}`.trim()));
  feeds.sync();
  const stop = () => (feeds.stop(), station.close());
  t.teardown(stop);
  const light = (colour, i = 0) => eventually(() => feeds.states[i].light === colour && feeds.states[i]);
  return {
    station,
    feeds,
    records,
    log,
    stop,
    light,
    received: (count) => eventually(() => records.length >= count && records),
  };
}

async function web(t, answer) {
  const requests = [];
  const server = createWebServer((request, response) => {
    requests.push({ url: request.url, headers: request.headers, atMs: performance.now() });
    const body = answer(request, response, requests.length);
    if (body !== undefined)
      response.end(typeof body === 'string' || Buffer.isBuffer(body) ? body : JSON.stringify(body));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  t.teardown(() => server.close().closeAllConnections());
  return {
    server,
    requests,
    url: `http://127.0.0.1:${server.address().port}`,
    polled: (count) => eventually(() => requests.length >= count),
  };
}

const FAST = { pollSeconds: 0.1, timeoutSeconds: 2 };
const inline = (xml) => xml.replace(/<\?xml.*?>/, '');
const wrapped = (...alerts) =>
  `<ns1:alerts xmlns:ns1="http://gov.fema.ipaws.services/feed">${alerts.map(inline).join('')}</ns1:alerts>`;
const atom = (...entries) =>
  `<feed xmlns="http://www.w3.org/2005/Atom">${entries.map((entry) => `<entry>${entry}</entry>`).join('')}</feed>`;

t.test('the PRSS TCP client reconnects, and a document cut by the break costs no other', async (t) => {
  const port = await freePort();
  const { light, received, station } = start(t, [{ type: 'prss-tcp', address: '127.0.0.1', port }]);
  t.match((await light('red')).detail, /connection was refused/);
  const scripts = [
    (socket) => socket.end(cap({ id: 'a' }) + cap().slice(0, 300)),
    (socket) => socket.write(`<inso></inso>${cap({ id: 'b', code: 'SVR' })}`),
  ];
  const server = createServer((socket) => scripts.shift()?.(socket.unref())).listen(port, '127.0.0.1');
  t.teardown(() => server.close());
  t.same(await received(3), ['a new', 'unreadable', 'b new']);
  await light('green');
  t.same(station.faults.active, []);
});

t.test('PRSS over UDP joins split documents, refuses noise, and goes yellow in silence', async (t) => {
  const port = await freePort();
  const { light, received, feeds } = start(t, [{ type: 'prss-udp', address: '127.0.0.1', port, silenceMinutes: 0.05 }]);
  await eventually(() => feeds.states[0].detail.startsWith('Waiting'));
  await sendUdp(port, 'noise');
  await received(1);
  t.equal(feeds.states[0].light, 'yellow', 'noise is no sign of life');
  const alert = cap({ id: 'a' });
  for (const part of [
    alert.slice(0, 200),
    alert.slice(200),
    cap().replace(/Go inside.*/s, '<![CDATA[cut'),
    cap({ id: 'b', code: 'SVR' }),
  ])
    await sendUdp(port, part);
  t.same(await received(4), ['unreadable', 'a new', 'unreadable', 'b new']);
  t.match((await light('yellow')).detail, /no alert or heartbeat/);
});

t.test(
  'IPAWS is asked from the last good time, across an outage and a restart, and its PIN is never logged',
  async (t) => {
    let down = false;
    const server = await web(t, (request, response) => {
      response.setHeader('date', down ? 'Sun, 20 Dec 2026 23:00:00 GMT' : 'Sun, 20 Dec 2026 18:40:00 GMT');
      return down ? ((response.statusCode = 403), { title: `bad request ${request.url}` }) : wrapped(cap({ id: 'a' }));
    });
    const sources = [{ type: 'ipaws', url: `${server.url}/rest`, pin: 's3cret pin', ...FAST }];
    const options = { databasePath: join(tempFolder(), 'capstan.db') };
    const first = start(t, sources, options);
    await server.polled(3);
    down = true;
    await first.light('red');
    t.same(first.records, ['a new'], 'an alert in every reply is decided once');
    t.match(server.requests[0].url, /^\/rest\/eas\/recent\/2026-12-20T18:00:0\dZ\?pin=s3cret\+pin$/);
    t.notMatch(JSON.stringify([first.log, first.station.faults.active]), /s3cret/);
    first.stop();

    down = false;
    server.requests.length = 0;
    t.same(await start(t, sources, options).received(1), ['a duplicate']);
    t.match(server.requests[0].url, '/recent/2026-12-20T18:37:00Z');
  },
);

t.test('the IPAWS index is followed on the configured host, and one bad link costs no other', async (t) => {
  let failures = 2;
  const link = (number) => `<link href="https://apps.fema.gov/IPAWSOPEN_EAS_SERVICE/rest/eas/${number}"/>`;
  const server = await web(t, ({ url }, response) => {
    if (url === '/rest/feed') return atom(link(1), link(2), link(3));
    response.statusCode = url.endsWith('1') ? 403 : url.endsWith('2') && failures-- > 0 ? 500 : 200;
    return cap({ id: url, description: url });
  });
  const { received, light } = start(t, [{ type: 'ipaws', feed: 'atom', url: `${server.url}/rest`, ...FAST }]);
  t.same(await received(2), ['/rest/eas/3 new', '/rest/eas/2 new']);
  await light('green');
  t.same(
    [1, 2, 3].map((n) => server.requests.filter(({ url }) => url.endsWith(`/${n}`)).length),
    [1, 3, 1],
  );
});

t.test(
  'NWS is asked by state with a User-Agent, its pages are followed, and a missing alert is not cancelled',
  async (t) => {
    let count = 0;
    const server = await web(t, ({ url }) => {
      if (url.includes('message_type=cancel') || ++count > 2) return { features: [] };
      return url.includes('cursor')
        ? { features: [nwsFeature({ id: 'b' })] }
        : { features: [nwsFeature({ id: 'a' })], pagination: { next: 'https://api.weather.gov/alerts?cursor=2' } };
    });
    const { received, station } = start(t, [{ type: 'nws', url: server.url, contact: 'eng@example.org', ...FAST }], {
      settings: { coverage: { sameCodes: ['022071', '028045', '077530'] } },
    });
    t.same(await received(2), ['a new', 'b new']);
    t.match(
      server.requests.find(({ url }) => url.includes('/active')),
      {
        url: /^\/alerts\/active\?.*area=LA,MS,GM$/,
        headers: { 'user-agent': /^Capstan\/.* \(eng@example.org\)$/, accept: 'application/geo+json' },
      },
    );
    await eventually(() => count >= 6);
    t.same(
      station.manager.bulletins.open.map(({ state }) => state),
      ['active', 'active'],
    );
  },
);

t.test('a feed may hold its alerts, link to them or summarise them, but may not lead to another host', async (t) => {
  const summary = `<id>c</id><published>2026-12-20T18:30:00Z</published><author><name>x</name></author><link href="http://127.0.0.2:9/c"/>
<status>Actual</status><msgType>Alert</msgType><event>Flood Warning</event><geocode><valueName>FIPS6</valueName><value>022051 022071</value></geocode>`;
  const pages = {
    '/atom': atom(`<content type="text/xml">${inline(cap({ id: 'a' }))}</content>`, summary),
    '/rss': '<rss><channel><item><link>/moved</link></item></channel></rss>',
    '/b': cap({ id: 'b', code: 'SVR', vtec: vtec('NEW') }),
  };
  const server = await web(t, ({ url }, response) => pages[url] ?? (response.writeHead(302, { location: '/b' }), ''));
  const { received, feeds } = start(
    t,
    ['atom', 'rss'].map((path) => ({ type: 'feed', url: `${server.url}/${path}`, ...FAST })),
  );
  t.same((await received(3)).toSorted(), ['a new', 'b new', 'c new']);
  t.match(feeds.states[0].lastError.text, /127.0.0.2:9, which the configuration does not allow/);
});

t.test('each way in which a server misbehaves is named, holds up no other source, and is recovered from', async (t) => {
  const ways = {
    hang: [() => undefined, /no whole reply in 0.5 s/],
    trickle: [(response) => void response.write('<alerts>'), /no whole reply/],
    flood: [() => Buffer.alloc(20_000_001, 32), /too large|no whole reply/],
    reset: [(response) => void response.destroy(), /closed|reset/],
    page: [() => '<!DOCTYPE html><html></html>', /web page/],
    problem: [
      (response) => ((response.statusCode = 400), { title: 'Bad Request', detail: 'Unknown parameter' }),
      /400: Bad Request: Unknown parameter/,
    ],
  };
  let mended = false;
  const server = await web(t, ({ url }, response) =>
    mended || url === '/good' ? wrapped(cap({ id: 'a' })) : ways[url.slice(1)][0](response),
  );
  const names = [...Object.keys(ways), 'good'];
  const { light, received, station } = start(
    t,
    names.map((name) => ({ type: 'feed', name, url: `${server.url}/${name}`, pollSeconds: 0.1, timeoutSeconds: 0.5 })),
  );
  t.same(await received(1), ['a new']);
  for (const [i, [, detail]] of Object.values(ways).entries()) t.match((await light('red', i)).detail, detail);
  mended = true;
  await eventually(() => station.faults.active.length === 0);
});

t.test('a poller backs off, and waits as long as Retry-After asks', async (t) => {
  const server = await web(
    t,
    (_, response, count) => (
      response.writeHead(count === 1 ? 429 : 500, count === 1 ? { 'retry-after': '1' } : {}),
      ''
    ),
  );
  start(t, [{ type: 'feed', url: server.url, ...FAST }]);
  await server.polled(5);
  const waits = server.requests.slice(1).map(({ atMs }, i) => atMs - server.requests[i].atMs);
  t.same(
    [990, 145, 295, 595].filter((least, i) => waits[i] < least),
    [],
  );
});

t.test('a poller goes through its proxy', async (t) => {
  const origin = await web(t, () => wrapped(cap({ id: 'a' })));
  const proxy = await web(t, () => wrapped(cap({ id: 'a' })));
  proxy.server.on('connect', (request, client) => {
    proxy.requests.push(request);
    const upstream = connect(origin.server.address().port, '127.0.0.1', () => client.write('HTTP/1.1 200 OK\r\n\r\n'));
    for (const [from, to] of [
      [client, upstream],
      [upstream, client],
    ])
      from.on('error', () => to.destroy()).pipe(to);
  });
  t.same(await start(t, [{ type: 'feed', url: origin.url, proxy: proxy.url, ...FAST }]).received(1), ['a new']);
  t.ok(proxy.requests.length > 0);
});

t.test('a watched folder takes each finished file once, also across a restart', async (t) => {
  const path = join(tempFolder(), 'in');
  const options = { databasePath: join(tempFolder(), 'capstan.db') };
  const first = start(t, [{ type: 'folder', path, pollSeconds: 0.1 }], options);
  await first.light('red');
  mkdirSync(path);
  write(path, 'b.xml.tmp', 'half');
  appendFileSync(write(path, 'a.xml', ''), cap({ id: 'a' }));
  t.same(await first.received(1), ['a new']);
  await sleep(300);
  first.stop();
  write(path, 'c.json', nwsFeature({ id: 'c' }));
  t.same(await start(t, [{ type: 'folder', path, pollSeconds: 0.1 }], options).received(1), ['c new']);
});

t.test('the real replies of both services are read through their pollers', shared.needed, async (t) => {
  const server = await web(t, ({ url }) =>
    shared.read(
      url.startsWith('/alerts')
        ? 'cap/nws-json-marine-gale-2025-collection.json'
        : 'cap/ipaws-feed-public-recent-one-lae-2026.xml',
    ),
  );
  const { received, light } = start(t, [
    { type: 'nws', url: server.url, ...FAST },
    { type: 'ipaws', feed: 'public', url: server.url, ...FAST },
  ]);
  t.same(
    (await received(6)).map((record) => record.split(' ')[1]),
    Array(6).fill('expired'),
  );
  await Promise.all([light('green', 0), light('green', 1)]);
});

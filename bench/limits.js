/** Input past each limit, in a 256 MB heap, by file, socket and upload. And below the limits, the cost of ten times the load. */
import { once } from 'node:events';
import { createServer } from 'node:net';
import { readContour } from '#server/capmgr/contour.js';
import { Alert2Reader } from '#server/protocol/alert2/stream.js';
import { DocumentSplitter } from '#server/protocol/cap/stream.js';
import { FrameReader } from '#server/protocol/uecp/frame.js';
import { cap, words } from '../test/support/alerts.js';
import { capstan, eventually, serve, write } from '../test/support/processes.js';
import { frame, radioText, tempFolder, TestStation, WWNO } from '../test/support/station.js';

const SMALL_HEAP = { nodeFlags: ['--max-old-space-size=256'] };
const inside = (xml) => cap().replace('<area>', `${xml}<area>`);
const HOSTILE = {
  '60 MB': [inside(`<web>${'a'.repeat(60e6)}</web>`), /too large/],
  '500,000 deep': [inside('<a>'.repeat(5e5) + '</a>'.repeat(5e5)), /nested/],
  '1,000,000 elements': [inside('<a/>'.repeat(1e6)), /elements/],
};

const ring = (count) =>
  Array.from({ length: count + 1 }, (_, i) =>
    [30 + Math.sin((2 * Math.PI * (i % count)) / count), -90 + Math.cos((2 * Math.PI * (i % count)) / count)].map(
      (degrees) => degrees.toFixed(5),
    ),
  );
const decide = (document) => () => {
  const bench = new TestStation();
  bench.sendAll(document);
  bench.station.close();
};
const inChunks = (Reader, text) => () => {
  const [reader, bytes] = [new Reader(), Buffer.from(text)];
  for (let at = 0; at < bytes.length; at += 1400) reader.push(bytes.subarray(at, at + 1400));
};
/** Each gives the work for a load of 1 or 10. */
const LOADS = {
  'alerts in a feed': (n) =>
    decide(
      `<alerts>${Array.from({ length: 150 * n }, (_, i) => cap({ description: `${i}` }).replace(/<\?xml.*\n/, '')).join('')}</alerts>`,
    ),
  'an alert’s text': (n) => decide(cap({ description: words(400_000 * n) })),
  'an alert’s counties': (n) => decide(cap({ codes: Array.from({ length: 1000 * n }, (_, i) => `0${22_001 + i}`) })),
  'an alert’s polygon': (n) => decide(cap({ polygon: ring(10_000 * n).join(' ') })),
  'a contour': (n) =>
    readContour.bind(
      null,
      Buffer.from(
        JSON.stringify({
          type: 'Polygon',
          coordinates: [ring(10_000 * n).map((point) => point.map(Number).reverse())],
        }),
      ),
    ),
  'a document in a stream': (n) => inChunks(DocumentSplitter, cap({ description: words(400_000 * n) })),
  'UECP frames': (n) => inChunks(FrameReader, Buffer.concat(Array(10_000 * n).fill(frame(radioText('A song'))))),
  'ALERT2 strings': (n) => inChunks(Alert2Reader, 'ALERT2A,1,8,X,A,1,2008,10,17,09,53,36,2192,80\r\n'.repeat(5000 * n)),
};

async function secondsOf(work) {
  const startMs = performance.now();
  await work();
  return (performance.now() - startMs) / 1000;
}

export async function run({ row, scope }) {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  scope.teardown(() => server.close());
  const connected = once(server, 'connection');
  const station = await serve(
    scope,
    { ...WWNO, sources: [{ type: 'prss-tcp', address: '127.0.0.1', port: server.address().port }] },
    SMALL_HEAP,
  );
  const [feed] = await connected;
  feed.on('error', () => undefined);

  for (const [name, [document, cause]] of Object.entries(HOSTILE)) {
    const file = write(tempFolder(), 'alert.xml', document);
    const ways = {
      file: () => capstan(['check', file], SMALL_HEAP).stderr,
      socket: () => (
        feed.write(document),
        eventually(async () => (await station.api('GET /alerts')).find(({ reason }) => cause.test(reason))?.reason)
      ),
      upload: async () => (await station.request('POST /api/bench/alerts', document)).text(),
    };
    for (const [way, send] of Object.entries(ways)) {
      let answer;
      const seconds = await secondsOf(async () => (answer = await send()));
      row(`${name} refused, by ${way}`, cause.test(answer) ? seconds : Infinity, 's', { most: 3 });
    }
  }

  // The small load runs ten times over, so that both pay for their garbage.
  const best = async (work, times) => {
    const seconds = [];
    for (let trial = 0; trial < 5; trial++)
      seconds.push(await secondsOf(() => Array.from({ length: times }, () => void work())));
    return Math.min(...seconds) / times;
  };
  for (const [name, load] of Object.entries(LOADS))
    row(`Ten times the load: ${name}`, (await best(load(10), 1)) / (await best(load(1), 10)), 'times', { most: 15 });
}

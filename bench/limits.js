/** Input past each limit, in a 256 MB heap, by file, socket and upload. And below the limits, the cost of ten times the load. */
import { once } from 'node:events';
import { createServer } from 'node:net';
import { readContour } from '#server/capmgr/screening/contour.js';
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
/** Only the deciding is timed. Starting the station would hide the growth of a small load. */
const decide = (document) => (time) => {
  const bench = new TestStation();
  let records;
  time(() => (records = bench.sendAll(document)));
  bench.station.close();
  // A refusal is quick, and would pass for good growth.
  const refused = records.find(({ decision }) => decision.why === 'unreadable');
  if (refused) throw new Error(`The load was refused: ${refused.decision.reason}`);
};
const inChunks = (Reader, text) => (time) => {
  const [reader, bytes] = [new Reader(), Buffer.from(text)];
  time(() => {
    for (let at = 0; at < bytes.length; at += 1400) reader.push(bytes.subarray(at, at + 1400));
  });
};
const feedOf = (count) =>
  `<alerts>${Array.from({ length: count }, (_, i) => cap({ description: `${i}` }).replace(/<\?xml.*\n/, '')).join('')}</alerts>`;
function contourOf(count) {
  const coordinates = [ring(count).map((point) => point.map(Number).reverse())];
  const bytes = Buffer.from(JSON.stringify({ type: 'Polygon', coordinates }));
  return (time) => time(() => readContour(bytes));
}
/** A size as large as real ones come, and the work for any size. */
const LOADS = {
  // A real feed can hold 500, but ten times that is over the limits.
  'alerts in a feed': [150, (count) => decide(feedOf(count))],
  'characters in an alert': [20_000, (count) => decide(cap({ description: words(count) }))],
  'counties in an alert': [254, (length) => decide(cap({ codes: Array.from({ length }, (_, i) => `0${22_001 + i}`) }))],
  'points in a polygon': [100, (count) => decide(cap({ polygon: ring(count).join(' ') }))],
  'points in a contour': [360, contourOf],
  'bytes in a streamed document': [170_000, (count) => inChunks(DocumentSplitter, cap({ description: words(count) }))],
  'UECP frames': [1000, (count) => inChunks(FrameReader, Buffer.concat(Array(count).fill(frame(radioText('A song')))))],
  'ALERT2 strings': [
    200,
    (count) => inChunks(Alert2Reader, 'ALERT2A,1,8,X,A,1,2008,10,17,09,53,36,2192,80\r\n'.repeat(count)),
  ],
};

/** The best of five means, each of `times` runs. */
function bestMs(work, times) {
  const means = Array.from({ length: 5 }, () => {
    let totalMs = 0;
    for (let run = 0; run < times; run++)
      work((timed) => {
        const startMs = performance.now();
        timed();
        totalMs += performance.now() - startMs;
      });
    return totalMs / times;
  });
  return Math.min(...means);
}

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
  for (const [name, [size, load]] of Object.entries(LOADS)) {
    const [largeMs, smallMs] = [bestMs(load(10 * size), 1), bestMs(load(size), 10)];
    row(`${size} ${name}`, smallMs, 'ms');
    row('  ten times as many', largeMs / smallMs, 'times', { most: 15 });
  }
}

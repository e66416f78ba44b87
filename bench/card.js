/** What the station writes to its card, as the kernel counts it for the process, and whether a month of alerts grows its heap. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { SIGNAL_READINGS } from '#server/contracts/views/signal-history.js';
import { DAY_MS, SECOND_MS, VirtualClock } from '#server/core/time/clock.js';
import { Database } from '#server/store/database.js';
import { SignalHistory } from '#server/store/signal-history.js';
import { cap, minutes, T0, vtec, words } from '../test/support/alerts.js';
import { webServer } from '../test/support/eas.js';
import { listen, outbreak, WMPN } from '../test/support/outbreak.js';
import { eventually, freePort, sendUdp, serve, sleep } from '../test/support/processes.js';
import { tempFolder, TestStation, WWNO } from '../test/support/station.js';

const IDLE_SECONDS = 60;
const OTHERS = 100;
const writtenBy = (pid) => Number(/^write_bytes: (\d+)/m.exec(readFileSync(`/proc/${pid}/io`, 'utf8'))[1]);
const onDisk = () => ({ databasePath: join(tempFolder(), 'capstan.db') });

async function megabytesDuring(pid, work) {
  const before = writtenBy(pid);
  await work();
  return (writtenBy(pid) - before) / 1e6;
}

/** The second of two days, when the hour's and the day's rings are being overwritten. */
async function historyDay() {
  const clock = Object.assign(new VirtualClock(T0), { trusted: true });
  const database = new Database(onDisk().databasePath, { set: () => undefined, clear: () => undefined });
  const history = new SignalHistory(database, clock, () => false);
  const day = () => {
    for (let ms = 0; ms < DAY_MS; ms += SECOND_MS) {
      history.add(Object.fromEntries(SIGNAL_READINGS.map((name) => [name, Math.round(-500 * Math.random()) / 10])));
      clock.advance(SECOND_MS);
      history.review();
    }
  };
  day();
  return megabytesDuring(process.pid, day).finally(() => database.close());
}

/** A day's polls are made in one go, each answered with the time that it would have had. */
async function idleDay(row, scope) {
  let [polls, nowMs] = [0, Date.now()];
  const url = await webServer(scope, (request, response) => {
    if (request.url.includes('active')) [polls, nowMs] = [polls + 1, nowMs + 30_000];
    response.setHeader('date', new Date(nowMs).toUTCString()).end('{"features": []}');
  });
  const port = await freePort();
  const sources = [
    { type: 'prss-udp', address: '127.0.0.1', port },
    { type: 'nws', url, pollSeconds: 0.1 },
  ];
  const station = await serve(scope, { ...WWNO, sources });
  await station.when(({ receiver }) => receiver.beacon);
  const { pid } = station.child;
  const from = polls;
  const polling = await megabytesDuring(pid, () => eventually(() => polls - from >= 288, 600));
  await station.api('PUT /config', { ...WWNO, sources: sources.slice(0, 1) });
  await sleep(2000);
  const resting = await megabytesDuring(pid, async () => {
    for (let second = 0; second < IDLE_SECONDS; second++) await sendUdp(port, '<inso></inso>').then(() => sleep(1000));
  });
  const history = await historyDay();
  row(
    'Written in a day with no alert, with the satellite and NWS',
    10 * polling + (resting * 86_400) / IDLE_SECONDS + history,
    'MB',
    { most: 50 },
  );
  row('  of which the signal’s history', history, 'MB');

  const others = await megabytesDuring(pid, async () => {
    for (let i = 0; i < OTHERS; i++) {
      await sendUdp(port, cap({ sent: Date.now(), codes: ['048001'], description: words(1500 + i) }));
      await eventually(async () => (await station.status()).sources[0].messages > i);
    }
  });
  row('Written for each alert that is for another place', (1000 * others) / OTHERS, 'kB');
}

async function month(row) {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  const station = new TestStation({}, onDisk());
  const heaps = [];
  for (let hour = 0; hour < 30 * 24; hour++) {
    const sent = T0 + station.elapsedMs;
    for (let i = 0; i < 4; i++) station.send(cap({ sent, codes: ['048001'] }));
    const end = new Date(sent + minutes(45))
      .toISOString()
      .replace(/^..|[-:]|:\d\d\.\d+/g, '')
      .slice(0, 11);
    station.send(
      cap({ sent, description: words(200 + hour), vtec: vtec('NEW', { number: `${1000 + hour}`, end: `${end}Z` }) }),
    );
    for (const endMs = station.elapsedMs + 50_000; station.elapsedMs < endMs;) station.next();
    station.skip(minutes(60) - 50_000);
    // The test station keeps its whole log, which the real one does not.
    station.log.length = 0;
    await nextTurn();
    if (hour % 240 === 239) heaps.push((collect(), process.memoryUsage().heapUsed / 1e6));
  }
  row(
    'Heap after 10, 20 and 30 simulated days of an alert an hour',
    heaps.map((heap) => heap.toFixed(1)).join(', '),
    'MB',
  );
  row('  its growth in the last ten', heaps[2] - heaps[1], 'MB', { most: 1 });
}

export async function run({ row, scope }) {
  await idleDay(row, scope);
  const hour = () => listen(new TestStation(WMPN, onDisk()), outbreak(1));
  row('Written in an outbreak of sixteen warnings', await megabytesDuring(process.pid, hour), 'MB');
  await month(row);
}

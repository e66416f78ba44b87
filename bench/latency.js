/** The real `serve`, from the outside: a datagram in, groups out to a file. */
import { once } from 'node:events';
import { createServer } from 'node:net';
import { cap, minutes, shared, vtec, words } from '../test/support/alerts.js';
import { freePort, sendUdp, serve, sleep } from '../test/support/processes.js';
import { odaOf, tempFolder, WWNO } from '../test/support/station.js';

const OUTPUTS = [{ type: 'groups-file', path: 'air.spy' }];

async function secondsUntil(probe, startMs = performance.now()) {
  while (!(await probe())) await sleep(4);
  return (performance.now() - startMs) / 1000;
}

async function datagramAndRestart(row, scope) {
  const port = await freePort();
  const config = { ...WWNO, sources: [{ type: 'prss-udp', address: '127.0.0.1', port }], outputs: OUTPUTS };
  const station = await serve(scope, config);
  const isOut = (wanted, from = 0) => odaOf(station.groups().slice(from)).some(wanted);
  const waits = [];
  for (let trial = 1; trial <= 10; trial++) {
    await sleep(1000 + 37 * trial);
    const arrival = secondsUntil(() => isOut(({ id }) => id === trial));
    await sendUdp(port, cap({ id: `a${trial}`, sent: Date.now(), description: words(4000 + trial) }));
    waits.push(await arrival);
    if (trial < 10)
      await sendUdp(port, cap({ type: 'Update', sent: Date.now(), references: [`a${trial}`], codes: ['048001'] }));
  }
  row('Datagram to first alert group out, worst of 10', Math.max(...waits), 's', { most: 0.5 });

  await station.stop('SIGKILL');
  const before = odaOf(station.groups()).findLast(({ type }) => type === 1);
  const back = secondsUntil(
    (
      (from) => () =>
        isOut(({ word }) => word === before.word, from)
    )(station.groups().length),
  );
  const restarted = await serve(scope, config, { folder: station.folder });
  row('Restart after SIGKILL to the same ID and digest on air', await back, 's', { most: 3 });
  await restarted.stop();
}

/** All of them concern the station, which is the most work. A tornado warning comes last. */
async function burst(row, scope, label, make) {
  const feed = createServer().listen(0, '127.0.0.1');
  await once(feed, 'listening');
  scope.teardown(() => feed.close());
  const connected = once(feed, 'connection');
  const sources = [{ type: 'prss-tcp', address: '127.0.0.1', port: feed.address().port }];
  const station = await serve(scope, { ...WWNO, sources, outputs: OUTPUTS }, { folder: tempFolder() });
  const [socket] = await connected;
  const sent = Date.now();
  const documents = [...Array.from({ length: 999 }, (_, i) => make(i, sent)), cap({ id: 'the-tornado', sent })].join(
    '\n',
  );
  await sleep(1500);

  const stored = secondsUntil(() => station.child.output.includes('Tornado Warning: on air'));
  socket.write(documents);
  row(`1,000 ${label} (${(documents.length / 1e6).toFixed(1)} MB) parsed, decided and stored`, await stored, 's', {
    most: 2,
  });
  await sleep(1000);
  const { air, onAir } = await station.status();
  const first = odaOf(station.groups()).find(({ type }) => type === 1);
  row('  alerts aired before the tornado warning at its end', Number(first.id !== onAir.messageId), '', { most: 0 });
  row('  longest that the next group was late (the DAC holds 170 ms)', air.worstDelayMs, 'ms', { most: 170 });
  await station.stop();
  socket.destroy();
}

export async function run({ row, scope }) {
  await datagramAndRestart(row, scope);
  const parameters = Object.fromEntries(Array.from({ length: 14 }, (_, i) => [`parameter${i}`, words(40)]));
  const polygon = '30.1,-90.2 30.2,-90.0 30.1,-89.8 29.9,-89.8 29.8,-90.0 29.9,-90.2 30.1,-90.2';
  await burst(row, scope, 'warnings', (i, sent) =>
    cap({
      code: 'SVR',
      sent,
      expires: sent + minutes(45),
      polygon,
      parameters,
      description: words(2000),
      instruction: words(300),
      codes: ['022071', '022051', '022075'],
      vtec: vtec('NEW', { hazard: 'SV.W', number: String(i).padStart(4, '0') }),
    }),
  );
  if (shared.needed.skip) return;
  const signed = [
    'ipaws-evi-2026-oregon-wildfire-polygon-en-es',
    'ipaws-lae-2025-circle-ampersand',
    'ipaws-spw-2025-circle-empty-description',
    'ipaws-npt-2023-national-test-en-es-audio-uri',
  ];
  const texts = signed.map((name) => shared.read(`cap/${name}.xml`).toString());
  await burst(row, scope, 'signed IPAWS alerts', (i) => texts[i % texts.length]);
}

// node bench/nwws.js: the time from a product's leaving for a real Prosody to its alert's first group on air.
import { cap } from '../test/support/alerts.js';
import { serve, sleep } from '../test/support/processes.js';
import { prosody } from '../test/support/prosody.js';
import { odaOf, WWNO } from '../test/support/station.js';

const ROUNDS = Number(process.argv[2] ?? 5);
const teardowns = [];
const t = { teardown: (action) => teardowns.push(action) };
try {
  const server = await prosody(t, { tls: true });
  const config = { ...WWNO, sources: [server.source], outputs: [{ type: 'groups-file', path: 'air.spy' }] };
  const trusting = { nodeFlags: ['--use-openssl-ca'], env: { SSL_CERT_FILE: server.certificate } };
  const station = await serve(t, config, trusting);
  const alarms = () => new Set(odaOf(station.groups()).flatMap(({ alarm, id }) => (alarm ? id : []))).size;
  for (let round = 0; round < ROUNDS; round++) {
    await server.joined();
    const [before, startMs] = [alarms(), performance.now()];
    await server.publish(cap({ sent: Date.now(), description: `Storm ${round}.` }));
    while (alarms() === before) await sleep(10);
    console.log(`${round === 0 ? 'first' : 'after a server restart'}: ${Math.round(performance.now() - startMs)} ms`);
    // Each round starts with the air free of alerts.
    const { active } = await station.status();
    for (const { id, state } of active.items) if (state === 'active') await station.api(`POST /bulletins/${id}/cancel`);
    await server.stop();
    await server.start();
  }
} finally {
  for (const action of teardowns.reverse()) await action();
}

/** The time from a product's leaving for a real Prosody to its alert's first group on air. */
import { cap } from '../test/support/alerts.js';
import { serve, sleep } from '../test/support/processes.js';
import { prosody } from '../test/support/prosody.js';
import { odaOf, WWNO } from '../test/support/station.js';

const RESTARTS = 4;

export async function run({ row, scope }) {
  const server = await prosody(scope, { tls: true });
  const config = { ...WWNO, sources: [server.source], outputs: [{ type: 'groups-file', path: 'air.spy' }] };
  const trusting = { nodeFlags: ['--use-openssl-ca'], env: { SSL_CERT_FILE: server.certificate } };
  const station = await serve(scope, config, trusting);
  const alarms = () => new Set(odaOf(station.groups()).flatMap(({ alarm, id }) => (alarm ? id : []))).size;
  const waits = [];
  for (let round = 0; round <= RESTARTS; round++) {
    await server.joined();
    const [before, startMs] = [alarms(), performance.now()];
    await server.publish(cap({ sent: Date.now(), description: `Storm ${round}.` }));
    while (alarms() === before) await sleep(10);
    waits.push((performance.now() - startMs) / 1000);
    // Each round starts with the air free of alerts.
    const { active } = await station.status();
    for (const { id, state } of active.items) if (state === 'active') await station.api(`POST /bulletins/${id}/cancel`);
    await server.stop();
    await server.start();
  }
  const [first, ...later] = waits;
  row('A warning from Prosody, over STARTTLS, to its first group', first, 's', { most: 1 });
  row(`The same after each of ${RESTARTS} restarts of the server, at worst`, Math.max(...later), 's', { most: 1 });
}

import { readFileSync } from 'node:fs';
import t from 'tap';
import { cap } from '../support/alerts.js';
import { eventually, freePort, sendUdp, serve } from '../support/processes.js';
import { WWNO } from '../support/station.js';

const isBound = (port) =>
  readFileSync('/proc/net/udp', 'utf8').includes(` 0100007F:${port.toString(16).toUpperCase().padStart(4, '0')} `);

t.test('a source that is saved while it is being tested gets its port at once', async (t) => {
  const config = { ...WWNO, receiver: { tuner: { type: 'none' } } };
  const station = await serve(t, config);
  const source = { type: 'prss-udp', address: '127.0.0.1', port: await freePort() };
  const trial = station.api('POST /sources/try', source);
  await eventually(() => isBound(source.port));
  await station.api('PUT /config', { ...config, sources: [source] });
  const { sources, faults } = await station.when(({ sources }) => sources[0] && sources[0].detail !== 'Starting');
  t.same([sources[0].lastError, faults], [undefined, []]);
  t.equal((await trial).light, 'yellow', 'the test ends with nothing heard');
  await sendUdp(source.port, cap({ sent: Date.now() }));
  t.equal((await station.when(({ onAir }) => onAir)).onAir.name, 'Tornado Warning');
});

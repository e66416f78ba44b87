/** From a real Prosody to the air, through the real `serve`. */
import t from 'tap';
import { cap } from '../support/alerts.js';
import { eventually, needs, serve } from '../support/processes.js';
import { prosody } from '../support/prosody.js';
import { odaOf, WWNO } from '../support/station.js';

t.test('a warning airs over STARTTLS, and again after the server restarts', needs('prosody', 'openssl'), async (t) => {
  const server = await prosody(t, { tls: true });
  const outputs = [{ type: 'groups-file', path: 'air.spy' }];
  const config = { ...WWNO, receiver: { tuner: { type: 'none' } }, sources: [server.source], outputs };
  const wary = await serve(t, config, { logIn: false });
  await eventually(() => /self.signed certificate/.test(wary.child.output));
  await wary.stop();

  const trusting = { nodeFlags: ['--use-openssl-ca'], env: { SSL_CERT_FILE: server.certificate } };
  const station = await serve(t, config, trusting);
  const alarms = () => new Set(odaOf(station.groups()).flatMap(({ alarm, id }) => (alarm ? id : []))).size;
  await server.joined();
  await server.publish(cap({ sent: Date.now(), code: 'FFW' }));
  await eventually(() => alarms() === 1);

  await server.stop();
  t.equal((await station.when(({ faults }) => faults.length > 0)).sources[0].light, 'red');
  await server.start();
  await server.joined();
  await server.publish(cap({ sent: Date.now() }));
  await eventually(() => alarms() === 2);
  t.match(await station.cleared('source:nwws'), { sources: [{ light: 'green', messages: 2 }], active: { count: 2 } });
});

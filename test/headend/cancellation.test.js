import { createSocket } from 'node:dgram';
import t from 'tap';
import { keyInId } from '#server/core/alert/event.js';
import { VirtualClock } from '#server/core/time/clock.js';
import { AlertsInForce } from '#server/headend/alerts-in-force.js';
import { readDocument } from '#server/protocol/cap/document.js';
import { cap, T0 } from '../support/alerts.js';
import { broker } from '../support/broker.js';
import { eventually, freePort, needs, serve } from '../support/processes.js';
import { tempFolder, TestStation, WWNO } from '../support/station.js';

const [A, B] = ['022071', '022051'];
const original = { id: 'original', codes: [A, B] };
const cancel = (codes, more) => ({ id: 'cancel', type: 'Cancel', references: ['original'], codes, ...more });
const update = (codes) => ({ id: 'update', type: 'Update', references: ['original'], codes });
const CASES = {
  'a cancelled alert is withdrawn': [[original, cancel([A, B])], 'cancel'],
  'so is one that comes after its cancellation': [[cancel([]), original], 'cancel'],
  'an updated one is not': [[original, update([A, B])], 'original update'],
  'nor one that is cancelled in part': [[original, cancel([A])], 'cancel original'],
  'until the rest is updated': [[original, cancel([A]), update([B])], 'cancel update'],
  'cancelling an update withdraws its original too': [
    [original, update([A, B]), cancel([A, B], { references: ['update'] })],
    'cancel',
  ],
  'a test cancels nothing': [[original, cancel([A, B], { status: 'Test' })], 'cancel original'],
};

for (const [name, [messages, wanted]] of Object.entries(CASES)) {
  t.test(`${name}, and a restart agrees`, async (t) => {
    const folder = tempFolder();
    const open = () => new AlertsInForce(folder, [], new VirtualClock(T0), { set() {}, clear() {} });
    const namesIn = ({ active }) =>
      active
        .map(({ key }) => key.split(',')[1])
        .sort()
        .join(' ');
    const alerts = open();
    messages.forEach((message, i) => {
      const [{ alert, bytes }] = readDocument(Buffer.from(cap({ ...message, sent: T0 + 1000 * i })));
      alerts.offer(alert, bytes);
    });
    t.same([namesIn(alerts), namesIn(open())], [wanted, wanted]);
  });
}

t.test('a cancelled alert leaves the one-way link and the broker', needs('mosquitto', 'openssl'), async (t) => {
  const [hub, port, token] = [await broker(t, ['headend-a', 'WWNO']), await freePort(), 'a token of sixteen or more'];
  const repeated = [];
  const socket = createSocket('udp4').on('message', (datagram) =>
    repeated.push(/<identifier>(\w+)/.exec(datagram)?.[1]),
  );
  t.teardown(() => socket.close());
  socket.bind(port, '127.0.0.1');
  const relay = { udp: [{ address: '127.0.0.1', port }] };
  const config = { sources: [{ type: 'http', token }], relay, broker: hub.login('headend-a') };
  const headend = await serve(t, config, { command: 'headend' });
  for (const message of [original, cancel([A, B]), { id: 'other' }])
    await headend.request('POST /api/inbox', cap({ ...message, sent: Date.now() }), {
      authorization: `Bearer ${token}`,
    });

  await eventually(() => repeated.filter((id) => id === 'other').length >= 3);
  t.notOk(repeated.slice(repeated.indexOf('cancel')).includes('original'));
  const late = await serve(t, { ...WWNO, sources: [{ type: 'mqtt', ...hub.login('WWNO') }] });
  await late.when(({ onAir, sources }) => onAir && sources[0].messages >= 2);
  t.same((await late.api('GET /alerts')).map(({ identifier }) => identifier).sort(), ['cancel', 'other']);
});

t.test('the head-end knows an IPAWS copy by the key that a station reports', async (t) => {
  const document = cap({ id: 'one.IPAWS', sender: 'Office@Example.org' });
  const [station, alerts] = [
    new TestStation(),
    new AlertsInForce(tempFolder(), [], new VirtualClock(T0), { clear() {} }),
  ];
  const [{ alert, bytes }] = readDocument(Buffer.from(document));
  station.send(document);
  alerts.offer(alert, bytes);
  t.same(
    [alerts.all[0].key, ...station.bulletins[0].messages.map(keyInId)],
    ['office@example.org,one', 'office@example.org,one'],
  );
});

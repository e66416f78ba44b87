import t from 'tap';
import { cap } from '../support/alerts.js';
import { freePort, sendUdp, serve } from '../support/processes.js';
import { WWNO } from '../support/station.js';

t.test('the strobe flashes until every alert that started it is canceled, aired or not', async (t) => {
  const port = await freePort();
  const sources = [{ type: 'prss-udp', address: '127.0.0.1', port }];
  const station = await serve(t, { ...WWNO, sources, panel: { strobeSeconds: 3600 } });
  const strobe = async () => (await station.api('GET /panel')).relays.strobe;
  for (const [i, code] of ['TOR', 'SVR', 'FFW'].entries()) {
    await sendUdp(port, cap({ code, sent: Date.now() }));
    await station.when(({ active }) => active.count === i + 1);
  }
  for (const id of [3, 1, 2]) {
    t.equal(await strobe(), true, `before ${id} is canceled`);
    await station.api(`POST /bulletins/${id}/cancel`, {});
    await station.when(({ active }) => !active.items.some((item) => item.id === id && item.state === 'active'));
  }
  t.equal(await strobe(), false);
});

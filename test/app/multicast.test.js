/** Real multicast, in a network namespace that this file makes for itself. */
import t from 'tap';
import { pageMessages } from '#server/protocol/gss/page.js';
import { cap } from '../support/alerts.js';
import { inNamespace } from '../support/namespace.js';
import { sendUdp, serve } from '../support/processes.js';
import { frame, WWNO } from '../support/station.js';

await inNamespace(t, async () => {
  const groups = Array.from({ length: 49 }, (_, i) => `224.1.1.${i + 1}`);
  const station = await serve(t, {
    ...WWNO,
    sources: [{ type: 'prss-udp', interface: 'lo' }],
    gss: { site: 55, encoder: 22, groups, interface: '127.0.0.1' },
  });

  await t.test('an alert on the PRSS group airs', async (t) => {
    await sendUdp(23_002, cap({ sent: Date.now() }), '231.0.0.2');
    t.equal((await station.when(({ onAir }) => onAir)).onAir.name, 'Tornado Warning');
  });

  await t.test('each of 50 GSS groups is heard once, and no other', async (t) => {
    for (const [sequence, group] of ['224.1.1.99', '224.9.9.9', ...groups].entries()) {
      const [message] = pageMessages({ originator: 0, sequence, type: 1, address: { number: 1n }, text: group });
      await sendUdp(
        5401,
        frame({ name: 'page', repeats: 0, call: { address: 4000, message } }, { site: 55, encoder: 22 }),
        group,
      );
    }
    const { inputs, air } = await station.when(
      ({ inputs: [gss], air }) => gss.accepted + gss.rejected >= 50 && air.paging.overloads >= 39,
    );
    t.equal(inputs[0].accepted + inputs[0].rejected, 50);
    t.ok(air.paging.overloads <= 40, 'the ten slots overflow, and it is counted');
  });
});

/** Multicast on LANs with no route for it, in a network namespace that this file makes for itself. */
import { execFileSync } from 'node:child_process';
import t from 'tap';
import { cap } from '../support/alerts.js';
import { inNamespace } from '../support/namespace.js';
import { capstan, eventually, serve, write } from '../support/processes.js';
import { WWNO } from '../support/station.js';

const ip = (line) => execFileSync('ip', line.split(' '));

function plugIn(number) {
  ip(`link add name lan${number} type veth peer name far${number}`);
  ip(`address add 10.0.${number}.1/24 dev lan${number}`);
  for (const end of ['lan', 'far']) ip(`link set ${end}${number} up`);
}

await inNamespace(t, () =>
  t.test('with no interface, the group is joined on every one, also one that comes up later', async (t) => {
    ip('route del 224.0.0.0/4');
    [1, 2].forEach(plugIn);
    const station = await serve(t, { ...WWNO, receiver: { tuner: { type: 'none' } }, sources: [{ type: 'prss-udp' }] });
    for (const number of [1, 2, 3]) {
      if (number === 3) plugIn(number);
      const lan = `lan${number}`;
      await eventually(() => ip(`maddress show dev ${lan}`).includes('231.0.0.2'));
      const file = write(station.folder, 'alert.xml', cap({ id: lan, sent: Date.now() }));
      capstan(['send', file, '--to', 'udp://231.0.0.2:23002', '--interface', `10.0.${number}.1`]);
      const { sources } = await station.when(({ sources }) => sources[0].messages >= number);
      t.has(sources[0], { light: 'green', messages: number }, lan);
    }
  }),
);

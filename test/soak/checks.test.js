import t from 'tap';
import { seededRandom } from '#server/dsp/random.js';
import { Ledger } from '../../soak/ledger.js';
import { fuzz, PARSERS } from '../../soak/parsers.js';
import { T0 } from '../support/alerts.js';
import { TestStation } from '../support/station.js';
import { giveWay } from '../support/processes.js';

giveWay();

t.test('the ledger finds an alert lost, one that woke twice, and one verified unheard', async (t) => {
  const ledger = new Ledger();
  const [twice] = [ledger.issue(T0), ledger.issue(T0)];
  for (const lastMessageId of [0, 7]) {
    const station = new TestStation();
    for (let i = 0; i < lastMessageId; i++)
      station.station.act(station.send(twice.replaceAll('R0', `other${i}`)).bulletinId, 'cancel', 'test');
    station.send(twice);
    station.run(50, (group) => ledger.hear(group, [null, null, null, null]));
  }
  t.has(
    ledger.close([{ identifier: 'R0', air: true, proof: 'verified' }], () => false),
    { aired: 1, lost: 1, wokenTwice: 1, falselyVerified: 1 },
  );
});

t.test('each parser takes spoilt input', async (t) => {
  for (const [name, parser] of Object.entries(PARSERS))
    t.same([...fuzz(parser, seededRandom(1), (runs) => runs < 300).failures.keys()], [], name);
});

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
    station.station.store.remember('lastMessageId', lastMessageId);
    station.send(twice);
    station.run(50, (group) => ledger.hear(group, [null, null, null, null]));
  }
  t.has(
    ledger.close([{ identifier: 'R0', air: true, proof: 'verified' }], () => false),
    { aired: 1, lost: 1, wokenTwice: 1, falselyVerified: 1 },
  );
});

t.test('a warning that expired untold while something lesser aired is lost, and not merely unaired', async (t) => {
  const closeWith = (airedCode) => {
    const [ledger, station] = [new Ledger(), new TestStation()];
    ledger.issue(T0, { code: 'SVR' });
    station.run(5, (group) => ledger.hear(group));
    station.send(ledger.issue(T0, { code: airedCode }));
    station.run(50, (group) => ledger.hear(group));
    return ledger.close(
      [
        { identifier: 'R0', air: true },
        { identifier: 'R1', air: true },
      ],
      () => true,
    );
  };
  t.has(closeWith('FLW'), { lost: 1, explained: 0 });
  t.has(closeWith('TOR'), { lost: 0, explained: 1 });
});

t.test('the ledger finds a sample, an alert that nobody issued and one that had expired', async (t) => {
  const falseAlerts = (documentOf, aheadMs = 0) => {
    const [ledger, station] = [new Ledger(), new TestStation()];
    station.send(documentOf(ledger));
    station.run(50, (group) => ledger.hear(group, group, station.clock.now() + aheadMs));
    return ledger.close([], () => true).falseAlerts;
  };
  const issued = (ledger) => ledger.issue(T0);
  t.same(
    [
      falseAlerts(issued),
      falseAlerts((ledger) => ledger.sample(T0)),
      falseAlerts(() => issued(new Ledger())),
      falseAlerts(issued, 3_600_000),
    ],
    [0, 1, 1, 1],
  );
});

t.test('each parser takes spoilt input', async (t) => {
  for (const [name, parser] of Object.entries(PARSERS))
    t.same([...fuzz(parser, seededRandom(1), (runs) => runs < 300).failures.keys()], [], name);
});

/** Which messages the station holds, in which form, and for how long. */
import t from 'tap';
import { HeldMessages } from '#server/capmgr/in-force/held-messages.js';
import { parseConfig } from '#server/config/load.js';
import { cap, county, info, later, minutes, vtec } from '../support/alerts.js';
import { TestStation, WWNO } from '../support/station.js';

const days = (count) => later(1440 * count);
const heldBy = ({ station }) =>
  station.store
    .heldMessages()
    .map(({ alert }) => alert.identifier)
    .sort();

function heldAfter(station, count) {
  station.clock.set(days(count));
  station.skip(minutes(130));
  return heldBy(station);
}

t.test(
  'a message is held for a day past its end with VTEC, for three without, and its follow-ups for longer',
  async (t) => {
    const station = new TestStation();
    station.send(cap({ id: 'weather', vtec: vtec('NEW') }));
    station.send(
      cap(
        county({ id: 'update', code: 'EVI', type: 'Update', references: ['order'], sent: later(1), expires: days(5) }),
      ),
    );
    station.send(cap(county({ id: 'order', code: 'EVI' })));
    t.same(
      [0.8, 2, 4, 9].map((count) => heldAfter(station, count)),
      [['order', 'update', 'weather'], ['order', 'update'], ['update'], []],
    );
  },
);

t.test('an approval is held for as long as its event goes on', async (t) => {
  const station = new TestStation({ policy: { events: { EVI: 'hold' } } });
  station.send(cap(county({ id: 'order', code: 'EVI' })));
  station.station.act(1, 'approve', 'engineer');
  station.send(
    cap(county({ id: 'update', code: 'EVI', type: 'Update', references: ['order'], sent: later(1), expires: days(5) })),
  );
  t.same([heldAfter(station, 4), station.bulletins[0].state], [['order', 'update'], 'active']);
});

t.test('an alert for another place is not held, unless it may replace one that is for the station', async (t) => {
  const station = new TestStation();
  const elsewhere = (id, options) => cap(county({ id, code: 'EVI', codes: ['048001'], ...options }));
  station.send(elsewhere('alone'));
  station.send(elsewhere('update', { type: 'Update', references: ['ours'] }));
  t.same(heldBy(station), ['update']);
});

t.test('a Weather Service cancellation that lists no county ends the whole warning', async (t) => {
  const station = new TestStation();
  station.send(cap({ vtec: vtec('NEW') }));
  station.send(cap({ type: 'Cancel', sent: later(1), vtec: vtec('CAN'), codes: [] }));
  t.same(station.bulletins, []);
});

t.test('one block for the station is enough', async (t) => {
  const station = new TestStation();
  t.has(station.send(cap({ infos: [info({ code: 'SVR', codes: ['048001'] }), info({})] })), {
    air: true,
    event: 'TOR',
  });
});

t.test('a follow-up whose polygon has left the contour takes the warning off the air', async (t) => {
  const contour = { latitude: 29.95, longitude: -90.07, radiusKm: 5 };
  const station = new TestStation({ coverage: { ...WWNO.coverage, contour } });
  t.ok(station.send(cap({ vtec: vtec('NEW'), circle: '29.95,-90.07 3' })).air);
  station.send(cap({ type: 'Update', sent: later(1), vtec: vtec('CON'), circle: '30.1,-89.75 3' }));
  t.same(station.bulletins, []);
});

t.test('of two forms of one message the fuller is kept, and the policy still applies to it', async (t) => {
  const forms = ['A long account of the storm.', 'Zero.'].map((description) => cap({ id: 'one', description }));
  for (const order of [forms, forms.toReversed()]) {
    const [airing, logging] = [new TestStation(), new TestStation({ policy: { events: { TOR: 'log' } } })];
    for (const document of order) [airing, logging].forEach((station) => station.send(document));
    t.match(airing.bulletins[0].text, /A long account/);
    t.same(logging.bulletins, []);
  }
});

t.test('off the bench, nothing that was made for it is held, whoever offers it', async (t) => {
  const bench = new TestStation();
  bench.send(cap());
  const { store, clock, manager } = bench.station;
  const [message] = store.heldMessages();
  const config = parseConfig({ ...WWNO, outputs: [{ type: 'dac' }] });
  const held = new HeldMessages(store, clock, { config, coverage: manager.coverage });
  t.same(
    [{ id: 'real' }, { id: 'made', madeOnBench: true }].map((more) => held.add({ ...message, ...more }) !== undefined),
    [true, false],
  );
});

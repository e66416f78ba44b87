import t from 'tap';
import { cap, minutes, T0, words } from '../support/alerts.js';
import { odaOf, TestStation } from '../support/station.js';
import { giveWay } from '../support/processes.js';

giveWay();

const outcome = ({ event, complete }) => `${event}${complete ? '' : ' cut'}`;

t.test('a warning ends a watch cleanly and starts at once, and the watch returns', async (t) => {
  const station = new TestStation({ air: { repeatLimit: 0 } });
  station.send(cap({ code: 'TOA', description: words(3900) }));
  station.run(40);
  station.send(cap());
  t.same(
    odaOf(station.run(1))
      .slice(0, 3)
      .map(({ type, id }) => [type, id]),
    [
      [0, 1],
      [0, 1],
      [1, 2],
    ],
  );
  station.run(2);
  t.match(station.radio.radioText, /^Tornado Warning/);
  station.run(520);
  t.same(station.alerts.map(outcome), ['TOA cut', 'TOR', 'TOA']);
});

t.test('an alert is repeated after the delay, up to the limit, with nothing changed', async (t) => {
  const station = new TestStation({ air: { repeatDelaySeconds: 30, repeatLimit: 2 } });
  station.send(cap());
  const oda = odaOf(station.run(400));
  const gaps = oda.flatMap(({ slot }, i) =>
    slot - oda[i - 1]?.slot > 50 ? Math.floor((slot - oda[i - 1].slot) / 11.42) : [],
  );
  t.match(gaps.join(), /^3[01],3[01]$/);
  t.equal(new Set(oda.filter(({ type }) => type === 1).map(({ word }) => word)).size, 1);
});

t.test('news goes before repeats, and a second warning is in RadioText while it waits', async (t) => {
  const station = new TestStation({ air: { repeatDelaySeconds: 0 } });
  station.send(cap({ description: words(600) }));
  station.send(cap({ code: 'TOA' }));
  station.run(15);
  station.send(cap({ codes: ['022051'] }));
  station.run(3);
  t.match(station.radio.radioText, /Jefferson/);
  station.run(260);
  t.same(
    station.alerts.slice(0, 4).map(({ messageId }) => messageId),
    [1, 3, 2, 1],
  );
});

t.test('a long watch gets through although warnings keep interrupting it', async (t) => {
  for (const everySeconds of [120, 20]) {
    const station = new TestStation({ air: { repeatLimit: 0 } });
    station.send(
      cap({ code: 'TOA', description: words(everySeconds === 20 ? 200 : 2500), expires: T0 + minutes(300) }),
    );
    for (let i = 0; i < 3000 / everySeconds; i++) {
      station.run(everySeconds);
      station.send(cap({ sent: station.clock.now(), description: `Storm ${i}.` }));
    }
    t.ok(
      station.alerts.some(({ event, complete }) => event === 'TOA' && complete),
      `with one every ${everySeconds} s`,
    );
  }
});

t.test('in a burst, the tornado warning at the end airs first', async (t) => {
  const station = new TestStation();
  for (let i = 0; i < 200; i++)
    void station.deliver(Buffer.from(cap({ code: i === 199 ? 'TOR' : 'EVI', description: `Number ${i}.` })));
  t.equal(odaOf(station.run(1))[0].id, 200);
});

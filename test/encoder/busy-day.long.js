import t from 'tap';
import { seededRandom } from '#server/dsp/random.js';
import { cap, words } from '../support/alerts.js';
import { giveWay } from '../support/processes.js';
import { checkRates, ofType, page, TMC, traffic } from '../support/services.js';
import { frame, radioText, TestStation } from '../support/station.js';

giveWay();

t.test('a day of song titles, TMC at 25%, pages and alerts at once keeps every rate and loses nothing', async (t) => {
  const random = seededRandom(4);
  const station = new TestStation({ gss: {}, air: { repeatLimit: 2 } });
  const sent = { traffic: 0, pages: [], alerts: [], refused: 0 };
  const deliver = (element) => (sent.refused += station.deliverUecp(frame(element)).filter(Boolean).length);
  deliver(TMC);
  for (let minute = 0; minute < 1440; minute++) {
    const now = station.clock.now();
    if (minute % 4 === 0) deliver(radioText(`Song number ${minute}`));
    if (minute < 1400 && random() < 0.05)
      sent.alerts.push(
        station.send(
          cap({
            sent: now,
            code: random() < 0.5 ? 'TOR' : 'TOA',
            description: words(100 + Math.floor(900 * random())),
          }),
        ).text,
      );
    if (minute % 3 === 0 && minute < 1437) {
      const text = sent.pages[sent.pages.push(`${minute} ${words(60)}`) - 1];
      // An urgent page takes all ten slots.
      for (const slot of minute % 30 === 0 ? [0, 1, 2, 3, 4, 5, 6, 7, 8, 9] : [minute % 10])
        deliver(page(text, slot, minute % 256));
    }
    station.run(60, () => station.groups.length % 4 === 0 && deliver(traffic(sent.traffic++)));
  }
  station.run(30);

  const { groups, findings } = station;
  checkRates(t, groups);
  const trafficSlots = ofType(groups, '8A');
  t.same([sent.refused, trafficSlots.length], [0, sent.traffic]);
  t.ok(
    trafficSlots.every((slot, i) => groups[slot][2] * 0x10000 + groups[slot][3] === i),
    'TMC is all there, in order',
  );
  t.same(
    findings.filter(({ type }) => type === 'gss').map(({ text }) => text),
    sent.pages,
  );
  t.same(
    sent.alerts.filter((text) => !station.alerts.some((alert) => alert.complete && alert.text === text)),
    [],
  );
  t.ok(sent.alerts.length > 50 && ofType(groups, '4A').length >= 1440);
});

import t from 'tap';
import { cap, minutes, T0, vtec, words } from '../support/alerts.js';
import { COUNTIES, WMPN } from '../support/outbreak.js';
import { giveWay } from '../support/processes.js';
import { TestStation } from '../support/station.js';

giveWay();

/** What a radio shows in each of these seconds. */
const watch = (station, seconds) =>
  Array.from({ length: seconds }, () => (station.run(1), station.radio.radioText ?? ''));
const share = (shown, pattern) => shown.filter((text) => pattern.test(text)).length / shown.length;

t.test('warnings of one kind share a page, and a county is named under the worst that it has', async (t) => {
  const station = new TestStation(WMPN);
  for (const county of ['028049', '028121', '028123']) station.send(cap({ codes: [county] }));
  t.same([...new Set(watch(station, 60).slice(20))], ['Tornado Warning for Hinds, Rankin, Scott. Take shelter']);
  station.send(cap({ codes: ['028121'], parameters: { tornadoDamageThreat: 'CATASTROPHIC' } }));
  t.same([...new Set(watch(station, 60).slice(12))].sort(), [
    'Tornado Emergency for Rankin until 1:15 PM. Take shelter',
    'Tornado Warning for Hinds, Scott until 1:15 PM. Take shelter',
  ]);
});

t.test('pages name every county between them, say how many they leave out, and stay long enough to read', async (t) => {
  const station = new TestStation(WMPN);
  station.send(cap({ codes: COUNTIES }));
  const shown = watch(station, 120).slice(3);
  const pages = [...new Set(shown)];
  t.equal(
    new Set(
      pages
        .join(' ')
        .match(
          /Attala|Claiborne|Copiah|Hinds|Holmes|Lawrence|Leake|Lincoln|Madison|Rankin|Scott|Simpson|Smith|Warren|Yazoo/g,
        ),
    ).size,
    15,
  );
  t.ok(pages.every((page) => /^Tornado Warning.* \+\d+/.test(page)));
  const turns = shown.flatMap((text, second) => (text === shown[second - 1] ? [] : second));
  t.ok(turns.slice(2).every((second, i) => second - turns[i + 1] >= 7));
});

t.test('the less pressing an event, the more of its RadioText the station keeps', async (t) => {
  const shareOf = (code, air) => {
    const station = new TestStation({ air });
    station.send(cap({ code, response: 'Avoid', expires: T0 + minutes(10_000), description: words(1500) }));
    station.run(600);
    return share(watch(station, 1200), /Warning|Watch/);
  };
  const [tornado, storm, river, watching] = ['TOR', 'SVR', 'FLW', 'TOA'].map((code) => shareOf(code));
  t.ok(
    tornado === 1 && storm > 0.25 && storm < 0.6 && river > 0.04 && river < 0.12 && watching > 0 && watching < river,
    [tornado, storm, river, watching].join(),
  );
  t.same(
    [shareOf('FLW', { radioText: 'until-expiry' }), shareOf('TOR', { radioText: 'off' })],
    [1, 0],
    'unless it has asked otherwise',
  );
  t.equal(shareOf('TOR', { radioText: 'while-sending', repeatLimit: 0 }), 0);
  t.equal(shareOf('TOR', { repeatLimit: 0 }), 1, 'and it does not depend on what the ODA is sending');
});

t.test('"cancelled" and "ending" are never said of a county that is still under that kind of warning', async (t) => {
  for (const action of ['CAN', 'EXP']) {
    const station = new TestStation();
    station.send(cap({ vtec: vtec('NEW'), codes: ['022071', '022051'] }));
    station.send(cap({ vtec: vtec('NEW', { number: '0002' }) }));
    station.run(90);
    const type = action === 'CAN' ? 'Cancel' : 'Update';
    station.send(
      cap({
        type,
        code: 'SVS',
        vtec: vtec(action),
        codes: ['022071', '022051'],
        sent: T0 + 90_000,
        description: 'It has weakened.',
      }),
    );
    const over = [...new Set(watch(station, 300))].filter((text) => /Cancelled|Ending/.test(text));
    t.match(over, [/Jefferson/]);
    t.notMatch(over.join(), /Orleans/);
    t.match(station.alerts.findLast(({ messageId }) => messageId === 1).text, /\nStill in force for Orleans, LA/);
  }
});

t.test('with "while-sending", a warning that waits for its turn is shown meanwhile, and a watch is not', async (t) => {
  const station = new TestStation({ ...WMPN, air: { radioText: 'while-sending' } });
  for (const [code, county] of [
    ['TOR', '028049'],
    ['TOR', '028121'],
    ['TOA', '028123'],
  ])
    station.send(cap({ code, codes: [county] }));
  const shown = watch(station, 20);
  t.same([share(shown, /Hinds, Rankin/) > 0, share(shown, /Watch/)], [true, 0]);
});

t.test('switching alerts in RadioText off gives the station its text back at once', async (t) => {
  const station = new TestStation(WMPN);
  station.send(cap({ codes: ['028049'] }));
  t.match(watch(station, 60).at(-1), /^Tornado Warning/);
  station.station.configure({ ...station.station.config, air: { ...station.station.config.air, radioText: 'off' } });
  t.match(watch(station, 6).at(-1), /^WMPN/);
});

t.test('of two warnings that wait for a page, the more dangerous is shown first', async (t) => {
  const station = new TestStation(WMPN);
  for (const [code, county] of [
    ['SVR', '028049'],
    ['SMW', '028121'],
    ['FFW', '028123'],
  ]) {
    station.send(cap({ code, codes: [county] }));
    station.run(2);
  }
  t.match([...new Set(watch(station, 30))], [/Hinds/, /Scott/, /Rankin/]);
});

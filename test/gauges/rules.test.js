import t from 'tap';
import { Gauges } from '#server/app/inputs/gauges.js';
import { tempFolder, TestStation } from '../support/station.js';

function site(gauge, rule, options) {
  const station = new TestStation(
    {
      gauges: {
        sensors: [{ name: 'Mill Creek', source: 7, sensor: 7, ...gauge }],
        rules: [{ gauge: 'Mill Creek', ...rule }],
      },
    },
    options,
  );
  const gauges = new Gauges(station.station, () => true);
  gauges.sync();
  /** Gives the state of the gauge's alert after each reading, five minutes apart. */
  const read = (values, more) =>
    values
      .map((value) => {
        station.clock.advance(300_000);
        gauges.watch.hear({ source: 7, sensor: 7, value, report: 'general', ...more });
        station.station.intake.drain();
        return station.bulletins.at(-1)?.state[0] ?? '-';
      })
      .join('');
  return { station, gauges, read };
}

t.test(
  'a level fires after its confirmations, holds through the hysteresis, and ends when the water falls',
  async (t) => {
    const { station, gauges, read } = site({ place: 'at Route 9' }, { threshold: 10, hysteresis: 1 });
    t.equal(read([8, 10.2, 9.9, 10, 11.5]), '----h');
    t.match(station.bulletins[0].text, /Flash Flood Warning[^]*The Mill Creek gauge at Route 9 reads 11.5 ft/);
    station.station.act(station.bulletins[0].id, 'approve', 'engineer');
    station.run(15);
    t.equal(read([9.5, 10.1, 9.2, 8.9, 8.5]), 'aaaac');
    t.has(gauges.tryRule(station.station.config.gauges.rules[0], 1), [{ peak: 11.5 }]);
  },
);

for (const [what, expected, gauge, rule, values, more] of [
  ['one wild reading', '-----', {}, { threshold: 10, confirmations: 1 }, [3, 3, 40, 3, 3]],
  ['a level out of range', '----', { most: 30 }, { threshold: 10 }, [3, 99, 99, 99]],
  ['test readings', '---', {}, { threshold: 10 }, [11, 11, 11], { test: true }],
  ['uncorrectable readings', '---', {}, { threshold: 10 }, [11, 11, 11], { uncorrectable: true }],
  ['a flood that leaps at every reading', '---h', {}, { threshold: 10 }, [3, 11, 19, 27]],
  ['a quick rise', '----h', {}, { when: 'rise', threshold: 2, windowMinutes: 15 }, [3, 3, 4, 5.1, 6.2]],
  ['a slow rise', '--------', {}, { when: 'rise', threshold: 2, windowMinutes: 15 }, [3, 3.5, 4, 4.5, 5, 5.5, 6, 6.5]],
  ['one low reading', '------', {}, { when: 'rise', threshold: 2 }, [6, 6, 2, 6, 6, 6]],
  [
    'rain across a rollover',
    '---h',
    { kind: 'rain', scale: 0.04 },
    { when: 'rain', threshold: 2 },
    [2020, 2040, 22, 30],
  ],
  [
    'a bucket that is reset',
    '-----',
    { kind: 'rain', scale: 0.04 },
    { when: 'rain', threshold: 2 },
    [900, 900, 0, 1, 2],
  ],
  ['a rule that needs no approval', '-a', {}, { threshold: 10, action: 'air' }, [11, 11]],
]) {
  t.test(what, async (t) => t.equal(site(gauge, rule).read(values, more), expected));
}

t.test('a restart raises no second alert, and can still cancel the first', async (t) => {
  const options = { databasePath: `${tempFolder()}/capstan.db` };
  const first = site({}, { threshold: 10, action: 'air' }, options);
  first.read([11, 11]);
  first.station.run(15);
  first.station.station.close();
  const second = site({}, { threshold: 10, action: 'air' }, { ...options, startMs: first.station.clock.now() });
  t.same([second.read([11, 11, 8, 8]), second.station.bulletins.length], ['aaac', 1]);
});

t.test('a silent gauge is a fault', async (t) => {
  const { station, read } = site({ silenceMinutes: 12 }, { threshold: 10 });
  read([3, 3, 3], { test: true });
  t.same(station.faults, ['gauge:Mill Creek']);
  read([3]);
  station.clock.advance(2000);
  t.same(station.faults, []);
});

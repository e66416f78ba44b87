/** Made-up hours of severe weather on the virtual clock, measured at the reference receivers. */
import { listen, outbreak, WMPN, worstOf } from '../test/support/outbreak.js';
import { TestStation } from '../test/support/station.js';

const SEEDS = 20;
const MEASURES = {
  tornadoFirst: ['A tornado warning, until a receiver shows what, where and until when', 's', { most: 90 }],
  otherFirst: ['Any other warning', 's', { most: 240 }],
  tornadoSwitchedOn: ['A receiver switched on at any moment: a tornado warning', 's', { most: 480 }],
  otherSwitchedOn: ['The same: any other warning', 's', { most: 1320 }],
  tornadoShare: ['While a tornado warning is in force, RadioText shows one', '%', { least: 60 }],
  tornadoUnnamed: ['Longest that a tornado-warned county goes unnamed in RadioText', 's', { most: 45 }],
  otherUnnamed: ['The same: any other warned county', 's', { most: 180 }],
};

function hoursAt(load) {
  return Array.from({ length: SEEDS }, (_, i) => {
    const station = new TestStation(WMPN);
    const heard = listen(station, outbreak(i + 1, load));
    return { ...heard, worst: worstOf(heard), late: station.faults.includes('late') };
  });
}

/** Transmissions of anything else that began while a tornado warning had yet to be shown. */
function jumpedAhead({ events, transmissions }) {
  const waits = events.filter(({ code }) => code === 'TOR').map(({ atMs, firstMs }) => [atMs, atMs + firstMs]);
  return transmissions.filter(
    ({ alert, startMs }) =>
      alert.event !== 'TOR' && waits.some(([fromMs, toMs]) => startMs > fromMs + 1000 && startMs < toMs),
  ).length;
}

export function run({ row }) {
  for (const load of [1, 3]) {
    const hours = hoursAt(load);
    const count = (measure) => hours.reduce((sum, hour) => sum + measure(hour), 0);
    row(
      load === 1 ? 'Six tornado and ten other warnings, the worst of' : 'Three times that load, the worst of',
      SEEDS,
      'hours',
    );
    for (const [key, [label, unit, target]] of Object.entries(MEASURES)) {
      const all = hours.map(({ worst }) => worst[key]);
      row(`  ${label}`, target.least ? Math.min(...all) : Math.max(...all), unit, load === 1 ? target : {});
    }
    row(
      '  Hours in which a missed deadline raised its fault',
      count(({ late }) => Number(late)),
      '',
      load === 1 ? { most: 0 } : { least: SEEDS },
    );
    row('  Transmissions that went ahead of an untold tornado warning', count(jumpedAhead), '', { most: 0 });
    row(
      '  Warnings never told',
      count(({ events }) => events.filter(({ firstMs }) => firstMs === Infinity).length),
      '',
      load === 1 ? { most: 0 } : {},
    );
    row(
      '  Events whose full text was heard',
      (100 * count(({ events }) => events.filter(({ fullText }) => fullText).length)) /
        count(({ events }) => events.length),
      '%',
    );
  }
}

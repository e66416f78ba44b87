/** The other services that share the subcarrier with an alert, and the rates that the scheduler keeps for all of them. */
import { pageMessages } from '#server/protocol/gss/page.js';
import { isBeacon, leastInWindow, odaOf, slotsOf, typeOf } from './station.js';

export const ofType = (groups, type) => slotsOf(groups, (group) => typeOf(group) === type);
export const page = (text, slot = 0, sequence = 1) => ({
  name: 'page',
  repeats: 0,
  call: {
    address: 4000 + slot,
    message: pageMessages({ originator: 0, sequence, type: 1, address: { number: 49_400n }, text })[0],
  },
});
export const TMC = {
  name: 'odaConfiguration',
  announcement: { type: 16, aid: 0xcd46, message: 0x0646 },
  buffering: 'cycle',
  timeoutMinutes: 0,
};
export const traffic = (n) => ({
  name: 'odaFreeFormat',
  body: { type: 16, tail: 0, c: n >>> 16, d: n & 0xffff },
  buffering: 'once',
});

/** The promises of the automatic scheduler, over any 6 s. */
export function checkRates(t, groups) {
  t.ok(leastInWindow(ofType(groups, '0A'), 68, 0, groups.length) >= 12, 'two 0A a second');
  const beacons = slotsOf(groups, isBeacon);
  t.ok(
    leastInWindow(beacons, 685, 0, groups.length) >= 24 && leastInWindow(beacons, 57, 0, groups.length) >= 1,
    '24 beacons a minute, none 5 s apart',
  );
  const oda = odaOf(groups);
  const starts = oda.flatMap(({ type }, i) => (i === 0 || (oda[i - 1].type === 0 && type !== 0) ? i : []));
  const least = starts.map((start, i) => {
    const slots = oda.slice(start, starts[i + 1]).map(({ slot }) => slot);
    return leastInWindow(slots, 68, slots[0], slots.at(-1));
  });
  t.ok(least.length > 0 && Math.min(...least) >= 12, 'two ODA groups a second');
}

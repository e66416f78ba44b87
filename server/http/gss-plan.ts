/** ALERT FM's multicast groups and group codes for a list of counties (manual, 6.1 and 12.1). */
import { allCounties, placeName, placeOf } from '../core/places.js';
import { countyGroupCode } from '../protocol/gss/message.js';
import { countyGroup, stateGroup, SYSTEM_GROUP } from '../protocol/gss/network.js';
import { isStatewide, REGIONS, stateOf } from '../protocol/same/location.js';

export interface GssSuggestion {
  place: string;
  group: string;
  groupCode?: number;
}

/**
 * The manual numbers states without listing them. Its one example, Puerto Rico as 52, fits the states and the District
 * of Columbia in alphabetical order with the territories after, so that is inferred. GSS must confirm each number.
 */
const STATES = Array.from(REGIONS)
  .filter(([code]) => Number(code) <= 56 || code === '72')
  .map(([code]) => code)
  .sort();

/** `homeStateNumber`, the station's own encoder address, replaces the inferred number of the first county's state. */
export function suggestGss(sameCodes: readonly string[], homeStateNumber?: number): GssSuggestion[] {
  const codes = sameCodes.filter((code) => STATES.includes(stateOf(code)));
  const states = [...new Set(codes.map(stateOf))];
  const numberOf = (state: string) =>
    state === states[0] && homeStateNumber ? homeStateNumber : STATES.indexOf(state) + 1;
  const counties = [...new Set(codes.filter((code) => !isStatewide(code)).map((code) => `0${code.slice(1)}`))].flatMap(
    (code) => {
      const inState = allCounties().filter((other) => stateOf(other) === stateOf(code));
      const place = inState.sort((a, b) => placeOf(a).name.localeCompare(placeOf(b).name, 'en')).indexOf(code) + 1;
      return place > 0
        ? {
            place: placeName(code),
            group: countyGroup(numberOf(stateOf(code)), place),
            groupCode: countyGroupCode(code),
          }
        : [];
    },
  );
  return [
    { place: 'the whole network', group: SYSTEM_GROUP },
    ...states.map((state) => ({ place: placeName(`0${state}000`), group: stateGroup(numberOf(state)) })),
    ...counties,
  ];
}

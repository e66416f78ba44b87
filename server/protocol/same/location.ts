/** SAME location codes, PSSCCC (47 CFR 11.31(c) and (f)): part of county, state, county. */

export const NATIONWIDE = '000000';

export const COUNTY_PARTS = [
  '',
  'Northwest',
  'North',
  'Northeast',
  'West',
  'Central',
  'East',
  'Southwest',
  'South',
  'Southeast',
];

export interface Region {
  /** The postal or marine abbreviation, which starts the region's UGC codes. */
  abbreviation: string;
  name: string;
  marine: boolean;
}

const STATES =
  '01 AL Alabama|02 AK Alaska|04 AZ Arizona|05 AR Arkansas|06 CA California|08 CO Colorado|09 CT Connecticut|' +
  '10 DE Delaware|11 DC District of Columbia|12 FL Florida|13 GA Georgia|15 HI Hawaii|16 ID Idaho|17 IL Illinois|' +
  '18 IN Indiana|19 IA Iowa|20 KS Kansas|21 KY Kentucky|22 LA Louisiana|23 ME Maine|24 MD Maryland|' +
  '25 MA Massachusetts|26 MI Michigan|27 MN Minnesota|28 MS Mississippi|29 MO Missouri|30 MT Montana|31 NE Nebraska|' +
  '32 NV Nevada|33 NH New Hampshire|34 NJ New Jersey|35 NM New Mexico|36 NY New York|37 NC North Carolina|' +
  '38 ND North Dakota|39 OH Ohio|40 OK Oklahoma|41 OR Oregon|42 PA Pennsylvania|44 RI Rhode Island|' +
  '45 SC South Carolina|46 SD South Dakota|47 TN Tennessee|48 TX Texas|49 UT Utah|50 VT Vermont|51 VA Virginia|' +
  '53 WA Washington|54 WV West Virginia|55 WI Wisconsin|56 WY Wyoming|60 AS American Samoa|64 FM Micronesia|66 GU Guam|' +
  '68 MH Marshall Islands|69 MP Northern Mariana Islands|70 PW Palau|72 PR Puerto Rico|' +
  '74 UM Minor Outlying Islands|78 VI Virgin Islands';
const WATERS =
  '57 PZ Pacific coast waters|58 PK Alaska waters|59 PH Hawaii waters|61 PS American Samoa waters|' +
  '65 PM Mariana Islands waters|73 AN North Atlantic waters|75 AM South Atlantic and Caribbean waters|' +
  '77 GM Gulf of Mexico|91 LS Lake Superior|92 LM Lake Michigan|93 LH Lake Huron|94 LC Lake St. Clair|96 LE Lake Erie|' +
  '97 LO Lake Ontario|98 SL St. Lawrence River';

function regions(table: string, marine: boolean): [string, Region][] {
  return table
    .split('|')
    .map((row) => [row.slice(0, 2), { abbreviation: row.slice(3, 5), name: row.slice(6), marine }]);
}

/** By the two digits SS. */
export const REGIONS: ReadonlyMap<string, Region> = new Map([...regions(STATES, false), ...regions(WATERS, true)]);

export function stateOf(code: string): string {
  return code.slice(1, 3);
}

export function isStatewide(code: string): boolean {
  return code.endsWith('000');
}

/** Six digits, or a county's five-digit FIPS code. */
export function parseSameCode(text: string): string | undefined {
  return /^\d{5,6}$/.test(text.trim()) ? text.trim().padStart(6, '0') : undefined;
}

/** A county's or marine zone's UGC code has a SAME twin. A forecast zone on land has none. */
export function sameCodeFromUgc(ugc: string): string | undefined {
  const [, abbreviation, kind, number] = /^([A-Z]{2})([CZ])(\d{3})$/.exec(ugc) ?? [];
  for (const [state, region] of REGIONS) {
    if (region.abbreviation === abbreviation && region.marine === (kind === 'Z')) return `0${state}${number}`;
  }
  return undefined;
}

/** Whether all of `inner` lies in `outer`. */
export function contains(outer: string, inner: string): boolean {
  if (outer === inner || outer === NATIONWIDE) return true;
  if (!outer.startsWith('0')) return false;
  return isStatewide(outer) ? stateOf(outer) === stateOf(inner) : outer.slice(1) === inner.slice(1);
}

/** Whether two codes share ground. Without wildcards, a state's or the nation's code matches only itself. */
export function overlaps(a: string, b: string, wildcards: boolean): boolean {
  if (a.slice(1) === b.slice(1)) return a === b || a.startsWith('0') || b.startsWith('0');
  if (!wildcards) return false;
  if (stateOf(a) === '00' || stateOf(b) === '00') return isStatewide(stateOf(a) === '00' ? a : b);
  return stateOf(a) === stateOf(b) && (isStatewide(a) || isStatewide(b));
}

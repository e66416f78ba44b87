/** Where ALERT FM's traffic travels (manual, 6.1). */
export const GSS_PORT = 5401;
export const SYSTEM_GROUP = '224.9.9.9';
export const MAX_GROUPS = 50;

export function stateGroup(stateNumber: number): string {
  return `224.12.${stateNumber}.1`;
}

/** `countyNumber` is the county's place, from 1, in its state's alphabetical list. */
export function countyGroup(stateNumber: number, countyNumber: number): string {
  return `224.12.${stateNumber + 100}.${countyNumber}`;
}

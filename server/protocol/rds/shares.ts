import { groupName, type GroupType } from './group.js';

/** Ten seconds. */
const GROUPS_COUNTED = 114;

/** Each group type's share of the latest groups. */
export class GroupShares {
  readonly #types: GroupType[] = [];
  #count = 0;

  add(type: GroupType): void {
    this.#types[this.#count++ % GROUPS_COUNTED] = type;
  }

  get percentages(): Record<string, number> {
    const shares: Record<string, number> = {};
    for (const type of new Set(this.#types.toSorted((a, b) => a - b))) {
      shares[groupName(type)] =
        Math.round((1000 * this.#types.filter((other) => other === type).length) / this.#types.length) / 10;
    }
    return shares;
  }
}

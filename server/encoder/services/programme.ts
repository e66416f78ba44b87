/** The station's name and labels, in groups 0A, 10A and 1A. Inputs change them while it runs. */
import { stationPi, stationPs } from '../../config/derived.js';
import type { Config } from '../../config/schema.js';
import { decodeRdsText, encodeRdsText } from '../../protocol/rds/charset.js';
import { GROUP, GROUP_MS, type GroupBody } from '../../protocol/rds/group.js';
import { programmeTypeCode } from '../../protocol/rds/programme-type.js';
import { AF, afList, afPairs, PS_LENGTH, textGroup, tuningTail } from '../../protocol/rds/station-groups.js';
import { eightCharacters } from '../../protocol/uecp/ascii.js';

const PS_SEGMENTS = 4;

export interface Labels {
  pi: number;
  pty: number;
  tp: boolean;
  music: boolean;
  di: number;
  /** Eight characters each. More than one is a dynamic PS. */
  psPages: number[][];
  ptyn?: number[];
  af: number[];
  /** Block C of group 1A. */
  slowLabel?: number;
  clockTime: boolean;
}

export function labelsOf(config: Config): Labels {
  const { rds } = config;
  return {
    pi: stationPi(config),
    pty: programmeTypeCode(rds.pty ?? 0, rds.standard) ?? 0,
    tp: rds.tp,
    music: rds.music,
    di: rds.di,
    psPages: rds.dynamicPs ? psPages(rds.dynamicPs) : [eightCharacters(stationPs(config))],
    ptyn: rds.ptyn ? eightCharacters(rds.ptyn) : undefined,
    af: afList(rds.af),
    slowLabel: rds.ecc,
    clockTime: rds.clockTime,
  };
}

/** As many whole words to a page as fit. Only a word longer than a page is split. */
export function psPages(text: string): number[][] {
  const pages: string[] = [];
  for (const word of decodeRdsText(encodeRdsText(text)).match(new RegExp(`\\S{1,${PS_LENGTH}}`, 'g')) ?? ['']) {
    const joined = `${pages.at(-1)} ${word}`;
    if (pages.length > 0 && joined.length <= PS_LENGTH) pages[pages.length - 1] = joined;
    else pages.push(word);
  }
  return pages.map(eightCharacters);
}

export class Programme {
  labels: Labels;
  /** The PS that is going out. It changes only between passes, so that no radio shows halves of two. */
  ps: number[] = [];
  #taUntilSlot = -1;
  #segment = 0;
  #afPair = 0;
  #shown: { pages: number[][]; page: number; sinceSlot: number } | undefined;
  #ptyn = { codes: '', flag: 0, segment: 0 };

  constructor(public config: Config) {
    this.labels = labelsOf(config);
  }

  trafficAnnouncement(slot: number): boolean {
    return slot < this.#taUntilSlot;
  }

  /** A TA left on by a failed automation system would hold every car radio on the station. */
  setTrafficAnnouncement(on: boolean, slot: number): void {
    const { taTimeoutMinutes } = this.config.rds;
    if (on !== this.trafficAnnouncement(slot))
      this.#taUntilSlot = on ? slot + ((taTimeoutMinutes * 60_000) / GROUP_MS || Infinity) : -1;
  }

  tuningGroup(slot: number, alertPs: string | undefined): GroupBody {
    const { music, di, af } = this.labels;
    const segment = this.#segment++ % PS_SEGMENTS;
    if (segment === 0) this.ps = alertPs ? eightCharacters(alertPs) : this.#page(slot);
    const pairs = afPairs(af.length > 0 ? af : [AF.count]);
    const tail = tuningTail.pack({
      ta: Number(this.trafficAnnouncement(slot)),
      music: Number(music),
      di: (di >> (3 - segment)) & 1,
      segment,
    });
    this.#afPair %= pairs.length;
    return {
      type: GROUP.tuning,
      tail,
      c: pairs[this.#afPair++]!,
      d: (this.ps[2 * segment]! << 8) | this.ps[2 * segment + 1]!,
    };
  }

  typeNameGroup(): GroupBody | undefined {
    const { ptyn } = this.labels;
    if (!ptyn) return undefined;
    if (String(ptyn) !== this.#ptyn.codes) this.#ptyn = { codes: String(ptyn), flag: this.#ptyn.flag ^ 1, segment: 0 };
    return textGroup(GROUP.programmeTypeName, ptyn, this.#ptyn.segment++ % 2, this.#ptyn.flag);
  }

  slowLabelGroup(): GroupBody | undefined {
    const { slowLabel } = this.labels;
    return slowLabel === undefined ? undefined : { type: GROUP.slowLabel, tail: 0, c: slowLabel, d: 0 };
  }

  #page(slot: number): number[] {
    const pages = this.labels.psPages;
    if (this.#shown?.pages !== pages) this.#shown = { pages, page: 0, sinceSlot: slot };
    else if ((slot - this.#shown.sinceSlot) * GROUP_MS >= this.config.rds.psPageSeconds * 1000) {
      this.#shown = { pages, page: (this.#shown.page + 1) % pages.length, sinceSlot: slot };
    }
    return pages[this.#shown.page]!;
  }
}

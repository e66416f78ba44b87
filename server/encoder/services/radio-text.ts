/** RadioText and its RT+ tags. An alert's summary covers the station's text, which is kept up to date beneath it. */
import type { EncoderEvent } from '../../contracts/air.js';
import { decodeRdsText, encodeRdsText } from '../../protocol/rds/charset.js';
import { GROUP_MS, type GroupBody } from '../../protocol/rds/group.js';
import { CONTENT, type RtPlus, type Tag } from '../../protocol/rds/rt-plus.js';
import { RADIOTEXT_LENGTH, radioTextGroups } from '../../protocol/rds/station-groups.js';

interface Text {
  codes: number[];
  tags: Tag[];
  /** Passes before the next text takes its turn, or 0 for a fixed time. */
  times: number;
}

const TURN_SLOTS = 10_000 / GROUP_MS;
const MAX_TEXTS = 8;
/** Automation sends a text and its tags together, in either order. */
const TOGETHER_SLOTS = 1000 / GROUP_MS;
/** After a tagged item ends, RT+ goes on saying so for this long. */
const UNTAGGED_SLOTS = 30_000 / GROUP_MS;

export function plainText(text: string): Text {
  return { codes: encodeRdsText(text).slice(0, RADIOTEXT_LENGTH), tags: [], times: 0 };
}

export class RadioText {
  flag = 1;
  #station: Text[];
  #headline: Text | undefined;
  /** The text has just replaced an alert's page, or is one. */
  #hurried = false;
  #shown: Text | undefined;
  #groups: GroupBody[] = [];
  #sent = 0;
  #sinceSlot = 0;
  #textSlot = -Infinity;
  #earlyTags: { tags: Tag[]; slot: number } | undefined;
  #rtPlus = { key: '', toggle: 0, taggedSlot: -Infinity };

  constructor(
    texts: string[],
    private readonly emit: (event: EncoderEvent) => void,
  ) {
    this.#station = texts.filter(Boolean).map(plainText);
    this.#show(this.#station[0], 0);
  }

  get text(): string {
    return decodeRdsText(this.#shown?.codes ?? []);
  }

  get showsAlert(): boolean {
    return this.#headline !== undefined;
  }

  get stationCodes(): number[] {
    return this.#station[0]?.codes ?? [];
  }

  /** A page's first pass takes every slot that it can get, and so does that of the station's text between two pages. */
  get urgent(): boolean {
    return this.#hurried && this.#sent < this.#groups.length;
  }

  get hasJustSentPage(): boolean {
    return this.showsAlert && this.#sent === this.#groups.length;
  }

  setHeadline(text: string | undefined, slot: number): void {
    const codes = text === undefined ? undefined : plainText(text).codes;
    const before = this.#groups;
    this.#headline = codes && {
      codes,
      times: 0,
      tags: [{ type: CONTENT.alarm, start: 0, length: Math.max(1, codes.length) }],
    };
    this.#show(this.#current[0], slot);
    this.#hurried = true;
    if (codes && this.#groups === before && this.#sent >= before.length) this.emit({ type: 'radio-text-whole' });
  }

  setStationTexts(texts: Text[], slot: number): void {
    this.#station = texts;
    if (!this.#headline) this.#show(texts[0], slot);
  }

  /** Returns false if the list of texts is full. */
  receive(codes: number[], append: boolean, times: number, slot: number): boolean {
    if (append) return this.#station.length < MAX_TEXTS && this.#station.push({ codes, times, tags: [] }) > 0;
    // Automation repeats the current text every few seconds, which must not restart it or cost it its tags.
    if (this.#station.length === 1 && String(this.#station[0]!.codes) === String(codes)) return true;
    const early = this.#earlyTags && slot - this.#earlyTags.slot < TOGETHER_SLOTS ? this.#earlyTags.tags : [];
    this.#textSlot = slot;
    this.#earlyTags = undefined;
    this.setStationTexts([{ codes, times, tags: early }], slot);
    return true;
  }

  receiveTags(tags: Tag[], slot: number): void {
    const text = this.#station.at(-1);
    const repeated = JSON.stringify(tags) === JSON.stringify(text?.tags);
    if (text) text.tags = tags;
    if (slot - this.#textSlot > TOGETHER_SLOTS && !repeated) this.#earlyTags = { tags, slot };
  }

  /** Something else has written to RadioText, so the text starts again under a new flag. */
  restart(flag: number): void {
    this.flag = flag ^ 1;
    this.#groups = this.#shown ? radioTextGroups(this.#shown.codes, this.flag) : [];
    this.#sent = 0;
  }

  take(slot: number): GroupBody | undefined {
    const texts = this.#current;
    const shown = this.#shown;
    if (this.#sent > 0 && this.#sent % this.#groups.length === 0 && shown && texts.length > 1) {
      const over =
        shown.times > 0 ? this.#sent >= shown.times * this.#groups.length : slot - this.#sinceSlot >= TURN_SLOTS;
      if (over) this.#show(texts[(texts.indexOf(shown) + 1) % texts.length], slot);
    }
    if (!shown) this.#show(texts[0], slot);
    if (this.#headline && this.#sent + 1 === this.#groups.length) this.emit({ type: 'radio-text-whole' });
    return this.#groups[this.#sent++ % this.#groups.length];
  }

  /** Undefined while there is nothing to tag, or the text that the tags point into has not all been sent. */
  rtPlus(slot: number): RtPlus | undefined {
    const length = this.#shown?.codes.length ?? 0;
    const tags = (this.#shown?.tags ?? [])
      .filter((tag) => tag.start < length)
      .map((tag) => ({ ...tag, length: Math.min(tag.length, length - tag.start) }));
    if (tags.length > 0) this.#rtPlus.taggedSlot = slot;
    if (slot - this.#rtPlus.taggedSlot > UNTAGGED_SLOTS || this.#sent < this.#groups.length) return undefined;
    const key = JSON.stringify([this.#shown?.codes, tags]);
    if (key !== this.#rtPlus.key) Object.assign(this.#rtPlus, { key, toggle: this.#rtPlus.toggle ^ 1 });
    return { toggle: this.#rtPlus.toggle, running: tags.length > 0, tags };
  }

  /** Whether RT+ has, or lately had, anything to say. */
  isTagged(slot: number): boolean {
    return Boolean(this.#shown?.tags.length) || slot - this.#rtPlus.taggedSlot <= UNTAGGED_SLOTS;
  }

  get #current(): Text[] {
    return this.#headline ? [this.#headline] : this.#station;
  }

  /** A change flips the A/B flag and starts at segment 0, or radios would show halves of two texts. */
  #show(text: Text | undefined, slot: number): void {
    // With no text of its own, the station still has to wipe an alert's summary off the radios.
    const next = text ?? (this.#shown && plainText(''));
    const unchanged = String(next?.codes) === String(this.#shown?.codes);
    this.#shown = next;
    this.#sinceSlot = slot;
    if (unchanged) return;
    this.#hurried = false;
    this.restart(this.flag);
    this.emit({ type: 'radio-text', text: this.text, isAlert: this.showsAlert });
  }
}

/** Groups in, what a good car radio would show out. */
import type { HeardStation } from '../../contracts/heard.js';
import { hex } from '../../protocol/bit-layout.js';
import { callSignFromPi } from '../../protocol/rds/call-sign.js';
import { decodeRdsText, END_OF_TEXT } from '../../protocol/rds/charset.js';
import { readClockTime } from '../../protocol/rds/clock-time.js';
import { blockB, bodyOf, GROUP, type GroupBody, groupName, type HeardGroup } from '../../protocol/rds/group.js';
import { PROGRAMME_TYPES, type Standard } from '../../protocol/rds/programme-type.js';
import { contentName, readRtPlus, RT_PLUS_AID } from '../../protocol/rds/rt-plus.js';
import { AF, afFrequencyMhz, slowLabel, textTail, tuningTail } from '../../protocol/rds/station-groups.js';

/** Collects the segments of a text. A change of flag, or of a segment already held, starts a new text. */
class SegmentedText {
  #flag: number | undefined;
  #segments: (number[] | undefined)[] = [];
  #lastIndex = -1;
  #lengthOfLastPass = 0;

  constructor(private readonly segmentCount: number) {}

  /** The text's codes once all of it has arrived. */
  add(index: number, blocks: number[], flag = 0): number[] | undefined {
    const codes = blocks.flatMap((block) => [block >> 8, block & 0xff]);
    const held = this.#segments[index];
    let ended: number[] | undefined;
    if (flag !== this.#flag || (held && String(held) !== String(codes))) {
      this.#segments = [];
      this.#lengthOfLastPass = 0;
    } else if (index === 0 && this.#lastIndex > 0) {
      // Many stations send no 0D. Their text has ended when it twice starts again from the same place.
      if (this.#lengthOfLastPass === this.#lastIndex + 1 && this.#lengthOfLastPass === this.#segments.length)
        ended = this.#upTo(this.#lengthOfLastPass);
      this.#lengthOfLastPass = this.#lastIndex + 1;
    }
    this.#flag = flag;
    this.#lastIndex = index;
    this.#segments[index] = codes;
    const last = this.#segments.findIndex((segment) => segment?.includes(END_OF_TEXT));
    const length = last < 0 ? this.segmentCount : last + 1;
    const whole = this.#upTo(length);
    // The next pass is collected afresh, so that a text that changes under one flag is never mixed with the old.
    if (whole) this.#segments = [];
    return whole ?? ended;
  }

  #upTo(length: number): number[] | undefined {
    const segments = Array.from({ length }, (_, i) => this.#segments[i]);
    return segments.every((segment) => segment !== undefined) ? segments.flat() : undefined;
  }
}

export class CarRadio {
  readonly station: HeardStation = {};
  readonly #radioText = new SegmentedText(16);
  readonly #typeName = new SegmentedText(2);
  #ps: number[] = [];
  #di = 0;
  #lastPi: number | undefined;
  #af: { expected: number; frequencies: Set<number> } | undefined;
  #textFlag: number | undefined;
  /** The text that tags may point into. It is dropped as soon as a new one starts. */
  #taggable: string | undefined;

  constructor(
    private readonly standard: Standard = 'rbds',
    /** Told each time that a whole RadioText has arrived, changed or not. */
    private readonly onRadioText?: (text: string) => void,
  ) {}

  push(group: HeardGroup): void {
    const [a, b, c, d] = group;
    if (a !== null && a === this.#lastPi && this.station.pi !== hex(a, 4)) {
      Object.assign(this.station, {
        pi: hex(a, 4),
        callSign: this.standard === 'rbds' ? callSignFromPi(a) : undefined,
      });
    }
    this.#lastPi = a ?? this.#lastPi;
    if (b === null) return;
    const { type, tp, pty, tail } = blockB.unpack(b);
    Object.assign(this.station, { tp: tp === 1, pty, ptyName: PROGRAMME_TYPES[this.standard][pty] });
    if (type === GROUP.tuning && c !== null) this.#readFrequencies(c);
    if ((type === GROUP.tuning || type === GROUP.tuningB) && d !== null) this.#readTuning(tail, d);
    if (type === GROUP.radioTextB && d !== null) this.#readText(tail, [d]);
    const body = bodyOf(group);
    if (body) this.#readWhole(body);
  }

  #readWhole(body: GroupBody): void {
    const { station } = this;
    const { type, tail, c, d } = body;
    if (type === GROUP.radioText) this.#readText(tail, [c, d]);
    else if (type === GROUP.clockTime) station.clockTime = readClockTime(body) ?? station.clockTime;
    else if (type === GROUP.announcement)
      station.applications = { ...station.applications, [groupName(tail)]: hex(d, 4) };
    else if (type === GROUP.slowLabel && slowLabel.unpack(c).variant === 0 && c & 0xff) station.ecc = hex(c & 0xff, 2);
    else if (type === GROUP.programmeTypeName) {
      const codes = this.#typeName.add(tail & 1, [c, d], textTail.unpack(tail).flag);
      if (codes) station.ptyn = decodeRdsText(codes);
    } else if (station.applications?.[groupName(type)] === hex(RT_PLUS_AID, 4) && this.#taggable !== undefined) {
      const text = this.#taggable;
      station.rtPlus = readRtPlus(body)
        .tags.map((tag) => ({
          type: contentName(tag.type),
          text: text.slice(tag.start, tag.start + tag.length).trimEnd(),
        }))
        .filter((tag) => tag.text);
    }
  }

  /** PS has no flag to mark a change, so only four segments in a row count. */
  #readTuning(tail: number, characters: number): void {
    const { ta, music, di, segment } = tuningTail.unpack(tail);
    Object.assign(this.station, { ta: ta === 1, music: music === 1 });
    if (segment !== this.#ps.length / 2) this.#ps = [];
    if (segment !== this.#ps.length / 2) return;
    this.#di = ((this.#di << 1) | di) & 0xf;
    if (this.#ps.push(characters >> 8, characters & 0xff) === 8)
      Object.assign(this.station, { ps: decodeRdsText(this.#ps), di: this.#di });
  }

  #readFrequencies(pair: number): void {
    if (pair >> 8 === AF.lowBandFollows) return;
    for (const code of [pair >> 8, pair & 0xff]) {
      const frequencyMhz = afFrequencyMhz(code);
      if (code >= AF.count && code <= AF.count + AF.most)
        this.#af = { expected: code - AF.count, frequencies: new Set() };
      else if (frequencyMhz) this.#af?.frequencies.add(frequencyMhz);
    }
    if (this.#af && this.#af.frequencies.size === this.#af.expected) this.station.af = [...this.#af.frequencies];
  }

  #readText(tail: number, blocks: number[]): void {
    const { flag, segment } = textTail.unpack(tail);
    if (flag !== this.#textFlag) this.#taggable = undefined;
    this.#textFlag = flag;
    const codes = this.#radioText.add(segment, blocks, flag);
    if (!codes) return;
    this.#taggable = decodeRdsText(codes);
    const text = this.#taggable.trimEnd();
    if (text !== this.station.radioText) Object.assign(this.station, { radioText: text, rtPlus: undefined });
    this.onRadioText?.(text);
  }
}

/** The reference receiver of the alerting ODA: groups in, alerts out as they take shape. */
import type { HeardAlert } from '../../contracts/heard.js';
import { type GeoCode, geoWord, readGeoCode } from '../../protocol/oda/geo.js';
import * as oda from '../../protocol/oda/words.js';
import { bodyOf, GROUP, type GroupType, groupType, type HeardGroup, wordOf } from '../../protocol/rds/group.js';
import { textTail } from '../../protocol/rds/station-groups.js';
import { AddressReader } from '../combining/address-reader.js';
import { RepeatFinder } from '../combining/repeat-finder.js';
import { readSegment } from '../combining/segment-reader.js';
import { AlertAssembly } from './alert-assembly.js';

/** After this long with no group that can be placed, a segment or even an alert may have ended unheard. */
const LOST_THREAD_MS = 1200;
const REMEMBERED = 64;

/** Blocks C and D: their value, or their symbols where the demodulator gives them. */
type Word = number | Float32Array;

export class AlertReceiver {
  /** When the beacon was last heard. */
  beaconMs: number | undefined;
  /** 9A is the custom, so a recording that starts between beacons loses nothing. The first beacon has the last word. */
  #type: GroupType | undefined = groupType('9A');
  #textInOda = true;
  /** Whether 2A groups are now the alert's text. They never are on a station that has sent text in the ODA itself. */
  #inRadioText = false;
  #sawOdaText = false;
  readonly #assemblies = new Map<number, AlertAssembly>();
  readonly #addresses = new AddressReader();
  readonly #repeats = new RepeatFinder();
  #current: AlertAssembly | undefined;
  #candidate: number | undefined;
  #lastMs = -Infinity;
  /** The segment that the last address 2 named, and the last text word since. */
  #segment = 0;
  #index = -1;
  #lastAddress = 0;
  /** Whether a control word has named the alert since the last address 2. */
  #named = false;
  /** A word of another alert has come since this one was named, so the geo codes that follow may be that one's. */
  #contested = false;
  /** A repeat whose address 2 was lost, kept until the next one shows where it belongs. */
  #orphans: [index: number, word: Word][] | undefined;
  #geo: (GeoCode & { toggle: number }) | undefined;

  /** `listener` is told after each repeat of a segment, and with `ended` at the end of a transmission. */
  constructor(private readonly listener: (alert: HeardAlert, ended: boolean) => void) {}

  /** Returns whether the group was part of an alert. */
  push(group: HeardGroup, atMs: number, symbols?: Float32Array): boolean {
    const body = symbols
      ? this.#addresses.read(group, symbols, { type: this.#type, tails: addressesAfter(this.#lastAddress) })
      : addressed(group);
    if (!body) return false;
    if (atMs - this.#lastMs > LOST_THREAD_MS) this.#loseThread(atMs - this.#lastMs > 8 * LOST_THREAD_MS);
    this.#lastMs = atMs;

    const { type, tail, word } = body;
    if (type === GROUP.announcement) this.#announcement(tail, this.#repeats.read(32 + tail, word));
    else if (type === GROUP.radioText && !this.#textInOda && this.#inRadioText) {
      this.#text(textTail.unpack(tail).segment, word);
      return true;
    }
    if (type !== this.#type) return false;
    this.#word(tail, word);
    return true;
  }

  /** For the end of a recording. */
  flush(): void {
    this.#tell(true);
  }

  #announcement(type: GroupType, word: number | undefined): void {
    if (word === undefined) return;
    if ((word & 0xffff) === oda.ALERTING_AID) {
      this.beaconMs = this.#lastMs;
      this.#type = type;
      // Some stations send the bit inverted for old receivers, so text that does come in the ODA is always taken.
      this.#textInOda = oda.beaconMessage.unpack(word >>> 16).textInOda === 1;
    } else if (type === this.#type && this.beaconMs === undefined) this.#type = undefined;
  }

  #word(address: number, word: Word): void {
    this.#lastAddress = address;
    if (address === oda.ADDRESS.control) return this.#control(this.#repeats.read(address, word));
    const assembly = this.#current;
    if (!assembly) return;
    if (address >= oda.ADDRESS.firstText) {
      this.#sawOdaText = true;
      this.#inRadioText = false;
      return this.#text(address - oda.ADDRESS.firstText, word);
    }
    const value = assembly.repeats.read(address, word);
    if (address === oda.ADDRESS.geo || address === oda.ADDRESS.geoFraction) this.#geoWord(assembly, address, value);
    else if (value !== undefined) assembly.addWord(address, value);
    if (address !== oda.ADDRESS.identityEven) return;
    if (value !== undefined && assembly.isAnother(value)) this.#contested = true;
    const { identity } = assembly;
    if (typeof word === 'number') this.#startRepeat(assembly, oda.identityEven.unpack(word).segment);
    else this.#startRepeat(assembly, identity === undefined ? undefined : readSegment(word, identity, this.#segment));
  }

  #startRepeat(assembly: AlertAssembly, segment: number | undefined): void {
    if (segment === undefined) return void (this.#orphans ??= []);
    // A text that starts again may be another alert's, whose control word was too weak to read.
    if (segment < this.#segment && !this.#named) {
      this.#tell(true);
      return this.#loseThread(true);
    }
    this.#named = false;
    const home = this.#homeOfOrphans(assembly, segment);
    if (home) for (const [index, orphan] of this.#orphans ?? []) assembly.addText(home, index, orphan);
    if (!this.#inRadioText || segment !== this.#segment) this.#tell(false);
    this.#inRadioText = segment > 0 && !this.#sawOdaText && !this.#textInOda;
    this.#segment = segment;
    this.#index = -1;
    this.#orphans = undefined;
  }

  /** Between two segments, a repeat belongs to the first if it resembles it, and to the second if it clearly does not. */
  #homeOfOrphans(assembly: AlertAssembly, next: number): number | undefined {
    const [last, orphans = []] = [this.#segment, this.#orphans];
    if (next === last) return last;
    if (next !== last + 1 || orphans.length > oda.WORDS_PER_SEGMENT) return undefined;
    const answers = orphans.map(([index, word]) => assembly.resembles(last, index, word));
    if (answers.includes(false))
      return answers.filter((is) => is === false).length > answers.length / 2 ? next : undefined;
    return answers.filter(Boolean).length > oda.WORDS_PER_SEGMENT / 2 ? last : undefined;
  }

  #text(index: number, word: Word): void {
    if (index <= this.#index) this.#orphans ??= [];
    this.#index = index;
    if (this.#orphans) this.#orphans = [...this.#orphans.slice(-47), [index, word]];
    else if (this.#segment > 0) this.#current?.addText(this.#segment, index, word);
  }

  #geoWord(assembly: AlertAssembly, address: number, word: number | undefined): void {
    if (word === undefined || this.#contested) return void (this.#geo = undefined);
    const { toggle, type, data } = geoWord.unpack(word);
    const first = this.#geo;
    this.#geo = address === oda.ADDRESS.geo ? { toggle, type, data } : undefined;
    const whole =
      this.#geo ?? (first?.toggle === toggle && first.type === type ? { ...first, fraction: data } : undefined);
    const code = whole && readGeoCode(whole);
    if (code) assembly.addGeoCode(code);
  }

  /** A control word counts once it has been heard twice, so that one wrong block can neither start nor switch an alert. */
  #control(word: number | undefined): void {
    if (word === undefined) return;
    const { alarm, type, messageId, digest } = oda.control.unpack(word);
    const current = this.#current?.control;
    if (type === oda.END_OF_TRANSMISSION) {
      if (current?.messageId !== messageId) return;
      this.#tell(true);
      return this.#loseThread(true);
    }
    const name = oda.nameOfCode(oda.MESSAGE_TYPE, type);
    const assembly =
      this.#assemblies.get(word) ??
      (name && word === this.#candidate
        ? new AlertAssembly({ type: name, alarm: alarm === 1, messageId, digest })
        : undefined);
    if (!assembly) this.#candidate = word;
    this.#named = assembly !== undefined;
    this.#contested = !this.#named;
    if (!assembly || assembly === this.#current) return;
    this.#tell(true);
    this.#loseThread(true);
    this.#current = assembly;
    this.#assemblies.delete(word);
    this.#assemblies.set(word, assembly);
    if (this.#assemblies.size > REMEMBERED) this.#assemblies.delete(this.#assemblies.keys().next().value!);
  }

  #loseThread(alertToo: boolean): void {
    this.#segment = 0;
    this.#inRadioText = false;
    this.#orphans = this.#geo = undefined;
    if (alertToo) this.#current = undefined;
  }

  #tell(ended: boolean): void {
    const alert = this.#current?.result();
    if (alert) this.listener(alert, ended);
  }
}

function addressed(group: HeardGroup): { type: GroupType; tail: number; word: Word } | undefined {
  const body = bodyOf(group);
  return body && { ...body, word: wordOf(body) };
}

/** The text goes in order, of which one group may be lost. Address 2 opens it, and follows whatever is woven in. */
function addressesAfter(address: number): number[] {
  const { control, timing, identityEven, identityOdd, geo, firstText } = oda.ADDRESS;
  if (address === identityEven) return [firstText, timing, geo];
  if (address >= firstText && address < 30) return [address + 1, address + 2];
  return [identityEven, control, address === 30 ? 31 : address === timing ? identityOdd : geo];
}

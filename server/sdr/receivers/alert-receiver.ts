/** The reference receiver of the alerting ODA: groups in, alerts out as they take shape. */
import type { HeardAlert } from '../../core/heard.js';
import { type GeoCode, geoWord, readGeoCode } from '../../protocol/oda/geo.js';
import * as oda from '../../protocol/oda/words.js';
import { bodyOf, GROUP, type GroupType, groupType, type HeardGroup, wordOf } from '../../protocol/rds/group.js';
import { textTail } from '../../protocol/rds/station-groups.js';
import { AlertAssembly } from './alert-assembly.js';

/** After this long with no whole group, a segment or even an alert may have ended unheard. */
const LOST_THREAD_MS = 1200;
const REMEMBERED = 64;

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
  #current: AlertAssembly | undefined;
  #candidate: number | undefined;
  #lastMs = -Infinity;
  /** The segment that the last address 2 named, and the last text word since. */
  #segment = 0;
  #index = -1;
  /** A repeat whose address 2 was lost, kept until the next one shows where it belongs. */
  #orphans: [index: number, word: number][] | undefined;
  #geo: (GeoCode & { toggle: number }) | undefined;

  /** `listener` is told after each repeat of a segment, and with `ended` at the end of a transmission. */
  constructor(private readonly listener: (alert: HeardAlert, ended: boolean) => void) {}

  /** Returns whether the group was part of an alert. */
  push(group: HeardGroup, atMs: number): boolean {
    const body = bodyOf(group);
    if (!body) return false;
    if (atMs - this.#lastMs > LOST_THREAD_MS) this.#loseThread(atMs - this.#lastMs > 8 * LOST_THREAD_MS);
    this.#lastMs = atMs;

    if (body.type === GROUP.announcement && body.d === oda.ALERTING_AID) {
      this.beaconMs = atMs;
      this.#type = body.tail;
      // Some stations send the bit inverted for old receivers, so text that does come in the ODA is always taken.
      this.#textInOda = oda.beaconMessage.unpack(body.c).textInOda === 1;
    } else if (body.type === GROUP.announcement && body.tail === this.#type && this.beaconMs === undefined)
      this.#type = undefined;
    else if (body.type === GROUP.radioText && !this.#textInOda && this.#inRadioText) {
      this.#text(textTail.unpack(body.tail).segment, wordOf(body));
      return true;
    }
    if (body.type !== this.#type) return false;
    this.#word(body.tail, wordOf(body));
    return true;
  }

  /** For the end of a recording. */
  flush(): void {
    this.#tell(true);
  }

  #word(address: number, word: number): void {
    if (address === oda.ADDRESS.control) return this.#control(word);
    const assembly = this.#current;
    if (!assembly) return;
    if (address >= oda.ADDRESS.firstText) {
      this.#sawOdaText = true;
      this.#inRadioText = false;
      this.#text(address - oda.ADDRESS.firstText, word);
    } else if (address === oda.ADDRESS.geo || address === oda.ADDRESS.geoFraction)
      this.#geoWord(assembly, address, word);
    else assembly.addWord(address, word);
    if (address !== oda.ADDRESS.identityEven) return;

    const { segment } = oda.identityEven.unpack(word);
    if (segment === this.#segment)
      for (const [index, orphan] of this.#orphans ?? []) assembly.addText(segment, index, orphan);
    if (!this.#inRadioText || segment !== this.#segment) this.#tell(false);
    this.#inRadioText = segment > 0 && !this.#sawOdaText && !this.#textInOda;
    this.#segment = segment;
    this.#index = -1;
    this.#orphans = undefined;
  }

  #text(index: number, word: number): void {
    if (index <= this.#index) this.#orphans ??= [];
    this.#index = index;
    if (this.#orphans) this.#orphans = [...this.#orphans.slice(-47), [index, word]];
    else if (this.#segment > 0) this.#current?.addText(this.#segment, index, word);
  }

  #geoWord(assembly: AlertAssembly, address: number, word: number): void {
    const { toggle, type, data } = geoWord.unpack(word);
    const first = this.#geo;
    this.#geo = address === oda.ADDRESS.geo ? { toggle, type, data } : undefined;
    const whole =
      this.#geo ?? (first?.toggle === toggle && first.type === type ? { ...first, fraction: data } : undefined);
    const code = whole && readGeoCode(whole);
    if (code) assembly.addGeoCode(code);
  }

  /** A control word counts once it has been heard twice, so that one wrong block can neither start nor switch an alert. */
  #control(word: number): void {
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

/** Applies what an input asks for, if that input may. Nothing here can reach an alert's text or its ODA unless allowed. */
import type { Permission } from '../config/rds.js';
import type { ElementResult } from '../contracts/air.js';
import { ALERTING_AID } from '../protocol/oda/words.js';
import { GROUP, type GroupBody, type GroupType, groupType } from '../protocol/rds/group.js';
import { readRtPlus, RT_PLUS_AID } from '../protocol/rds/rt-plus.js';
import { type Announcement, readAnnouncement } from '../protocol/rds/station-groups.js';
import type { Buffering, Element, UecpElement } from '../protocol/uecp/element.js';
import { ACK, type AckCode } from '../protocol/uecp/frame.js';
import { CODE } from '../protocol/uecp/message.js';
import { labelsOf, psPages } from './services/programme.js';
import type { Services } from './services/services.js';

/** Elements that carry groups are judged by what is in them instead. */
const PERMISSION: Partial<Record<Element['name'], Permission>> = {
  pi: 'pi',
  ps: 'ps',
  dynamicPs: 'ps',
  pty: 'pty',
  ptyn: 'ptyn',
  traffic: 'traffic',
  ms: 'ms',
  di: 'di',
  af: 'af',
  radioText: 'radiotext',
  rtPlus: 'rtplus',
  slowLabel: 'ecc',
  clock: 'clock',
  clockTimeOn: 'clock',
  pin: 'paging',
  page: 'paging',
};

/** Groups that set what a radio displays, or its clock. Raw ones would bypass the permissions and the alert's summary. */
const OWN_GROUPS: GroupType[] = [
  GROUP.tuning,
  GROUP.tuningB,
  GROUP.radioText,
  GROUP.radioTextB,
  GROUP.clockTime,
  GROUP.programmeTypeName,
  GROUP.fastTuning,
];
/** Enhanced RadioText, which some radios show in place of RadioText. */
const ERT_AID = 0x6552;
const MAX_AF_CODES = 256;

export class RemoteControl {
  constructor(
    private readonly services: Services,
    private readonly allowed: readonly Permission[],
    private readonly utcMs: number,
  ) {}

  apply(element: Element): ElementResult {
    const permission = PERMISSION[element.name];
    if (permission && !this.allowed.includes(permission)) return { code: ACK.notAcceptable };
    if (element.name !== 'request') return { code: this.#set(element) };
    const answer = describe(this.services, element.code);
    return { code: answer ? ACK.ok : ACK.notInterpreted, answer };
  }

  #set(element: Exclude<Element, { name: 'request' }>): AckCode {
    const { programme, radioText, pager, passThrough, config, slot } = this.services;
    const { labels } = programme;
    switch (element.name) {
      case 'pi':
      case 'pty':
      case 'di':
        labels[element.name] = element.value;
        break;
      case 'ms':
        labels.music = element.value === 1;
        break;
      case 'clockTimeOn':
        labels.clockTime = element.value === 1;
        break;
      case 'slowLabel':
        if (element.value >> 12 !== 0) return ACK.notInterpreted;
        labels.slowLabel = element.value;
        break;
      case 'ps':
      case 'dynamicPs': {
        const pages =
          element.name === 'dynamicPs'
            ? element.text
              ? psPages(element.text)
              : labelsOf(config).psPages
            : [element.codes];
        // The same text again must not send a dynamic PS back to its first page.
        if (String(pages) !== String(labels.psPages)) labels.psPages = pages;
        break;
      }
      case 'ptyn':
        labels.ptyn = element.codes;
        break;
      case 'traffic':
        labels.tp = element.tp ?? labels.tp;
        if (element.ta !== undefined) programme.setTrafficAnnouncement(element.ta, slot);
        break;
      case 'af': {
        const codes = [...labels.af.slice(0, element.start), ...element.codes];
        if (codes.length > MAX_AF_CODES) return ACK.bufferOverflow;
        labels.af = codes.includes(0) ? codes.slice(0, codes.indexOf(0)) : codes;
        break;
      }
      case 'radioText':
        return taken(radioText.receive(element.codes, element.append, element.times, slot));
      case 'rtPlus':
        radioText.receiveTags(element.tags, slot);
        break;
      case 'pin':
        if (!pager) return ACK.notInterpreted;
        pager.pushCode(element.value, this.utcMs);
        break;
      case 'page':
        return pager ? taken(pager.add(element.call, element.repeats)) : ACK.notAcceptable;
      case 'freeFormat':
      case 'odaFreeFormat':
        return this.#group(element.body, element.buffering);
      case 'odaConfiguration':
        return this.#announce(element.announcement, element.buffering, element.timeoutMinutes);
      case 'odaData': {
        const { aid, data, buffering } = element;
        const type = passThrough.typeOf(aid);
        if (type === undefined) return ACK.notAcceptable;
        return typeof data === 'number'
          ? this.#announce({ type, aid, message: data }, buffering)
          : this.#group({ type, ...data }, buffering);
      }
      // The clock belongs to the station and the other two to the link.
      case 'clock':
      case 'mode':
      case 'ack':
    }
    return ACK.ok;
  }

  #announce(announcement: Announcement, buffering: Buffering, timeoutMinutes?: number): AckCode {
    const { passThrough, slot } = this.services;
    const { type, aid } = announcement;
    const permission = aid === ALERTING_AID ? 'alerting' : aid === RT_PLUS_AID ? 'rtplus' : 'oda';
    const holder = this.#applicationOf(type);
    // Types 0 and 31 here mean "no group" and "a fault", not the groups themselves.
    const reserved = type !== GROUP.tuning && type !== GROUP.fastTuning && this.#isReserved(type);
    const stolen = (holder === ALERTING_AID || holder === RT_PLUS_AID) && holder !== aid;
    if (!this.allowed.includes(permission) || reserved || stolen || aid === ERT_AID) return ACK.notAcceptable;
    return taken(passThrough.register(announcement, buffering, timeoutMinutes, slot, permission === 'oda'));
  }

  #group(body: GroupBody, buffering: Buffering): AckCode {
    const { alert, radioText, passThrough, slot } = this.services;
    if (body.type === GROUP.announcement) return this.#announce(readAnnouncement(body), buffering);
    const aid = this.#applicationOf(body.type);
    const permission = aid === ALERTING_AID ? 'alerting' : aid === RT_PLUS_AID ? 'rtplus' : 'oda';
    if (!this.allowed.includes(permission) || this.#isReserved(body.type)) return ACK.notAcceptable;
    if (permission === 'oda') return taken(passThrough.add(body, buffering, slot));
    if (permission === 'alerting') {
      return buffering === 'clear'
        ? ACK.ok
        : { taken: ACK.ok, busy: ACK.notAcceptable, full: ACK.bufferOverflow }[alert.relay(body)];
    }
    const { running, tags } = readRtPlus(body);
    radioText.receiveTags(running && buffering !== 'clear' ? tags : [], slot);
    return ACK.ok;
  }

  #applicationOf(type: GroupType): number | undefined {
    const { rds } = this.services.config;
    if (type === groupType(rds.alertGroup)) return ALERTING_AID;
    return rds.rtPlus && type === groupType(rds.rtPlusGroup) ? RT_PLUS_AID : this.services.passThrough.aidOf(type);
  }

  #isReserved(type: GroupType): boolean {
    const paging = this.services.pager !== undefined && (type === GROUP.slowLabel || type === GROUP.paging);
    return paging || type === GROUP.announcement || OWN_GROUPS.includes(type);
  }
}

function taken(fitted: boolean): AckCode {
  return fitted ? ACK.ok : ACK.bufferOverflow;
}

/** The present value of an element. */
export function describe({ programme, radioText, slot }: Services, code: number): UecpElement | undefined {
  const { labels } = programme;
  const values: UecpElement[] = [
    { name: 'pi', value: labels.pi },
    { name: 'ps', codes: labels.psPages[0]! },
    { name: 'pty', value: labels.pty },
    { name: 'ptyn', codes: labels.ptyn ?? Array<number>(8).fill(0x20) },
    { name: 'traffic', ta: programme.trafficAnnouncement(slot), tp: labels.tp },
    { name: 'ms', value: Number(labels.music) },
    { name: 'di', value: labels.di },
    { name: 'af', start: 0, codes: [...labels.af.slice(0, 240), 0] },
    { name: 'slowLabel', value: labels.slowLabel ?? 0 },
    { name: 'clockTimeOn', value: Number(labels.clockTime) },
    { name: 'radioText', codes: radioText.stationCodes, append: false, times: 0 },
  ];
  return values.find(({ name }) => CODE[name] === code);
}

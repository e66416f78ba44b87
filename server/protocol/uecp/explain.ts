/** A UECP frame in words and plain values, for people. */
import { hex, hexBytes } from '../bit-layout.js';
import { decodeGssMessage, readCallAddress } from '../gss/message.js';
import { readPagePart } from '../gss/page.js';
import { SYSTEM_CODE_MASK } from '../gss/system-code.js';
import { callSignFromPi } from '../rds/call-sign.js';
import { decodeRdsText } from '../rds/charset.js';
import { type GroupBody, groupName } from '../rds/group.js';
import { afFrequencyMhz } from '../rds/station-groups.js';
import { readElement, type UecpElement } from './element.js';
import { ACK, ackName, type ReadFrame } from './frame.js';
import { type RawElement, splitMessage } from './message.js';

export function explainFrame(read: ReadFrame): Record<string, unknown> {
  if ('error' in read)
    return { error: ackName(read.error), errorCode: read.error, sequence: read.sequence, bytes: hexBytes(read.bytes) };
  const { message, ...address } = read.frame;
  const { elements, error } = splitMessage(message);
  return {
    ...address,
    elements: elements.map(explainElement),
    ...(error === undefined ? {} : { error: ackName(error), errorCode: error }),
  };
}

function explainElement(raw: RawElement): Record<string, unknown> {
  const head = { mec: hex(raw.code, 2), dataSet: raw.dataSet, service: raw.service };
  const element = readElement(raw);
  if (typeof element !== 'number') return { ...head, name: element.name, ...valuesOf(element) };
  return {
    ...head,
    name: 'other',
    data: hexBytes(raw.data),
    note: element === ACK.notInterpreted ? 'stepped over' : ackName(element),
  };
}

function valuesOf(element: UecpElement): Record<string, unknown> {
  const blocks = ({ tail, c, d }: Omit<GroupBody, 'type'>) => ({ tail: hex(tail, 2), c: hex(c, 4), d: hex(d, 4) });
  switch (element.name) {
    case 'pi':
      return { pi: hex(element.value, 4), callSign: callSignFromPi(element.value) };
    case 'pin':
      return {
        day: element.value >> 11,
        hour: (element.value >> 6) & 0x1f,
        minute: element.value & 0x3f,
        systemCode: hex(element.value & SYSTEM_CODE_MASK, 3),
      };
    case 'slowLabel':
      return { variant: (element.value >> 12) & 7, data: hex(element.value & 0xfff, 3) };
    case 'ps':
    case 'ptyn':
      return { text: decodeRdsText(element.codes) };
    case 'radioText':
      return { text: decodeRdsText(element.codes), append: element.append, times: element.times };
    case 'af':
      return { start: element.start, frequenciesMhz: element.codes.flatMap((code) => afFrequencyMhz(code) ?? []) };
    case 'clock':
      return { time: new Date(element.utcMs).toISOString(), offsetMinutes: element.offsetMinutes };
    case 'freeFormat':
    case 'odaFreeFormat':
      return { group: groupName(element.body.type), ...blocks(element.body), buffering: element.buffering };
    case 'odaConfiguration': {
      const {
        announcement: { type, aid, message },
        buffering,
        timeoutMinutes,
      } = element;
      return { group: groupName(type), aid: hex(aid, 4), message: hex(message, 4), buffering, timeoutMinutes };
    }
    case 'odaData':
      return {
        aid: hex(element.aid, 4),
        ...(typeof element.data === 'number' ? { message: hex(element.data, 4) } : blocks(element.data)),
        buffering: element.buffering,
      };
    case 'page': {
      const message = decodeGssMessage(element.call.message);
      const gss = message && {
        originator: message.originator,
        sequence: message.sequence,
        messageType: message.type,
        ...readPagePart(message),
      };
      return {
        page: readCallAddress(element.call.address),
        repeats: element.repeats,
        gss,
        data: gss ? undefined : hexBytes(element.call.message),
      };
    }
    case 'request':
      return { wanted: hex(element.code, 2) };
    case 'ack':
      return { code: element.code, meaning: ackName(element.code), sequence: element.sequence };
    case 'traffic':
      return { ta: element.ta, tp: element.tp };
    default:
      return { value: element.value };
  }
}

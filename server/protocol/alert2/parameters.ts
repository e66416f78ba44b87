/** An encoder's parameters (IND API, figures 3-5 and 3-6), with the ranges of figure 2-1. */
import { closest } from 'fastest-levenshtein';
import { InputError, quote } from '../input-error.js';
import { TYPE } from './binary.js';
import { readTlvs, type Tlv, tlv, unsignedOf } from './tlv.js';

interface Parameter {
  type: number;
  /** The typical length. A value that needs more bytes gets them. */
  bytes: number;
  kind: 'number' | 'addresses' | 'range' | 'text' | 'command';
  least: number;
  most: number;
  choices?: number[];
  only?: 'get' | 'set';
}

const number = (type: number, bytes: number, least: number, most: number, more?: Partial<Parameter>): Parameter => ({
  type,
  bytes,
  kind: 'number',
  least,
  most,
  ...more,
});
const flag = (type: number) => number(type, 1, 0, 1);
const address = (type: number, more?: Partial<Parameter>) => number(type, 2, 1, 65_534, more);
const command = (type: number, only: 'get' | 'set') => number(type, 0, 0, 0, { kind: 'command', only });
const TWELVE_HOURS_MS = 43_200_000;

export const PARAMETERS: Record<string, Parameter> = {
  'source-address': address(24),
  'destination-address': address(25),
  'add-path': flag(26),
  'add-destination': flag(27),
  'concentration-test': flag(30),
  'concentration-extra-header': flag(31),
  'concentration-pdu-id': flag(32),
  'time-stamp': flag(40),
  'nmea-output': flag(41),
  'service-type': flag(48),
  'address-list': number(49, 1, 0, 255),
  'address-list-enabled': flag(50),
  'address-list-rejects': flag(51),
  'address-list-kind': number(52, 1, 0, 2),
  addresses: address(53, { kind: 'addresses' }),
  'address-range': address(54, { kind: 'range' }),
  'delete-addresses': address(55, { kind: 'addresses', only: 'set' }),
  'delete-address-range': address(56, { kind: 'range', only: 'set' }),
  'repeater-add-path': flag(57),
  'echo-suppression': flag(63),
  'hop-limit': number(64, 1, 0, 7),
  eerds: flag(65),
  'eerds-delay-seconds': number(66, 1, 5, 255),
  'eerds-retransmissions': number(67, 1, 0, 10),
  'frame-ms': number(72, 3, 5000, 3_600_000),
  'slot-ms': number(74, 3, 250, 10_000),
  'slot-offset-ms': number(75, 3, 0, 3_599_750),
  'gps-period-minutes': number(76, 1, 5, 1440),
  'gps-on-minutes': number(77, 1, 1, 255),
  'slot-delay-ms': number(78, 1, 0, 5000),
  'centre-in-slot': flag(79),
  tdma: flag(80),
  'carrier-ms': number(96, 1, 5, 1000),
  'agc-ms': number(97, 1, 5, 1000),
  'tail-ms': number(98, 1, 0, 100),
  inverted: flag(99),
  'fec-type': flag(100),
  'radio-power-mode': number(101, 1, 0, 2),
  'radio-power-up-ms': number(102, 2, 0, 3_600_000),
  'audio-preload-ms': number(103, 2, 0, 3_600_000),
  'modulator-voltage': number(104, 2, 0, 65_535),
  'api-version': number(117, 1, 0, 255, { only: 'get' }),
  agency: number(119, 0, 0, 64, { kind: 'text' }),
  save: number(120, 1, 0, 255, { only: 'set' }),
  all: command(121, 'get'),
  reset: command(122, 'set'),
  recall: number(123, 1, 0, 255, { only: 'set' }),
  'gps-seconds': number(126, 4, 0, 2 ** 31),
  'gps-status': number(127, 1, 0, 3, { choices: [0, 2, 3] }),
  'flash-status': number(128, 1, 0, 1, { only: 'get' }),
  baud: number(4096, 2, 1200, 57_600, { choices: [1200, 4800, 9600, 19_200, 38_400, 57_600] }),
  parity: number(4097, 1, 0, 2),
  'stop-bits': number(4098, 1, 1, 2),
  'flow-control': number(4099, 1, 0, 2),
  checksum: flag(4100),
  acknowledge: flag(4101),
  'serial-timeout-ms': number(4102, 2, 1, 5000),
  'serial-port': number(4103, 1, 0, 255),
  'compatibility-mode': flag(4104),
  'independent-address': flag(4105),
  'port-address': address(4106),
};

export function describeRange({ kind, least, most, choices }: Parameter): string {
  const numbers = choices ? `one of ${choices.join(', ')}` : `${least} to ${most}`;
  const texts = {
    addresses: `addresses from ${numbers}, with commas`,
    range: `LOW-HIGH, each ${numbers}`,
    text: `up to ${most} ASCII characters`,
  };
  return { number: numbers, command: 'given with no value', ...texts }[kind];
}

function lookUp(name: string, use: 'get' | 'set'): Parameter {
  if (!Object.hasOwn(PARAMETERS, name))
    throw new InputError(
      `${quote(name)} is not a parameter. Did you mean "${closest(name, Object.keys(PARAMETERS))}"?`,
    );
  const parameter = PARAMETERS[name]!;
  if (parameter.only && parameter.only !== use) throw new InputError(`${name} is only for ${parameter.only}`);
  return parameter;
}

export function getTlv(names: string[]): Buffer {
  return tlv(TYPE.get, ...names.map((name) => tlv(lookUp(name, 'get').type)));
}

/** Each is NAME=VALUE. `save` and `recall` alone go with no value, as in the specification's example. */
export function setTlv(assignments: string[]): Buffer {
  const pairs = assignments.map((assignment) => assignment.split(/=(.*)/s, 2) as [string, string?]);
  const tlvs = pairs.map(([name, text]) => {
    const parameter = lookUp(name, 'set');
    const bare = text === undefined && (parameter.kind === 'command' || name === 'save' || name === 'recall');
    const value = bare ? Buffer.alloc(0) : valueOf(parameter, text);
    if (!value) throw new InputError(`${name} must be ${describeRange(parameter)}`);
    return tlv(parameter.type, value);
  });
  checkTogether(Object.fromEntries(pairs.map(([name, text]) => [name, Number(text)])));
  return tlv(TYPE.set, ...tlvs);
}

function valueOf({ kind, bytes, least, most, choices }: Parameter, text: string | undefined): Buffer | undefined {
  if (text === undefined || kind === 'command') return undefined;
  if (kind === 'text') return /^[ -~]*$/.test(text) && text.length <= most ? Buffer.from(text) : undefined;
  if (!{ number: /^\d+$/, addresses: /^\d+(,\d+)*$/, range: /^\d+-\d+$/ }[kind].test(text)) return undefined;
  const numbers = text.split(/[,-]/).map(Number);
  if (
    numbers.some((n) => n < least || n > most || choices?.includes(n) === false) ||
    (kind === 'range' && numbers[0]! > numbers[1]!)
  )
    return undefined;
  const digits = numbers.map((n) => n.toString(16));
  return Buffer.from(
    digits.map((hex) => hex.padStart(2 * Math.max(bytes, Math.ceil(hex.length / 2)), '0')).join(''),
    'hex',
  );
}

/** The limits that one parameter puts on another, where both are given. A comparison with a missing one is false. */
function checkTogether(given: Record<string, number>): void {
  const { 'frame-ms': frame = NaN, 'slot-ms': slot = NaN, 'radio-power-up-ms': powerUp = NaN } = given;
  const over = (name: string, most: number) => (given[name] ?? NaN) > most && `${name} may be ${most} at most`;
  const problem = [
    TWELVE_HOURS_MS % frame > 0 && 'frame-ms must divide twelve hours evenly',
    over('slot-offset-ms', frame - (slot || 250)),
    over('slot-delay-ms', slot / 2),
    over('radio-power-up-ms', frame),
    over('audio-preload-ms', powerUp),
    over('gps-on-minutes', given['gps-period-minutes'] ?? NaN),
  ].find(Boolean);
  if (problem) throw new InputError(problem);
}

/** The parameters in an encoder's answer. */
export function readParameters(tlvs: Tlv[]): Record<string, number | string> {
  const flat = tlvs.flatMap((field) =>
    field.type === TYPE.get || field.type === TYPE.set ? readTlvs(field.value) : field,
  );
  return Object.fromEntries(
    flat.flatMap(({ type, value }) => {
      const [name, { kind } = { kind: undefined }] =
        Object.entries(PARAMETERS).find(([, parameter]) => parameter.type === type) ?? [];
      if (!name || (kind === 'number' && value.length === 0)) return [];
      const addresses = (value.toString('hex').match(/.{4}/g) ?? []).map((hex) => parseInt(hex, 16));
      return [
        [
          name,
          kind === 'number'
            ? unsignedOf(value)
            : kind === 'text'
              ? value.toString('latin1')
              : addresses.join(kind === 'range' ? '-' : ','),
        ],
      ];
    }),
  );
}

/** The application message inside an ALERT FM paging call (manual, 11.4), and the call's six-digit address (11.3). */
import { bitLayout } from '../bit-layout.js';
import { crc16 } from '../crc16.js';

export const GSS_TYPE = { test: 0, text: 1, highPriority: 2, heartbeat: 3 } as const;
export const ADDRESS_TYPE = { numeric: 0, serial: 1, circle: 2, globalPolygon: 3, polygon: 4 } as const;
export const ALERT_SERVICE = 40;
/** Every receiver listens to these services, in every slot. */
export const BROADCAST_SERVICES = [0, 2000, 4000, 7000];

const typeByte = bitLayout({ addressed: 1, type: 7 });
const addressByte = bitLayout({ length: 4, type: 4 });

export interface GssAddress {
  type: number;
  bytes: Uint8Array;
}

export interface GssMessage {
  originator: number;
  sequence: number;
  type: number;
  /** Absent from a broadcast. */
  address?: GssAddress;
  data: Uint8Array;
}

export interface ServiceAddress {
  service: number;
  key: number;
  slot: number;
}

export function callAddress({ service, key, slot }: ServiceAddress): number {
  return service * 100 + key * 10 + slot;
}

export function readCallAddress(address: number): ServiceAddress {
  return { service: Math.floor(address / 100), key: Math.floor(address / 10) % 10, slot: address % 10 };
}

export function numericAddress(value: bigint | number): GssAddress {
  const digits = value.toString(16);
  return {
    type: ADDRESS_TYPE.numeric,
    bytes: Buffer.from(digits.padStart(digits.length + (digits.length % 2), '0'), 'hex'),
  };
}

/** In decimal, as text, because an address may have 64 bits. */
export function addressNumber({ type, bytes }: GssAddress): string | undefined {
  return type <= ADDRESS_TYPE.serial ? BigInt(`0x0${Buffer.from(bytes).toString('hex')}`).toString() : undefined;
}

/** Manual, 12.1: "2" before the county's five digits. */
export function countyGroupCode(sameCode: string): number {
  return Number(`2${sameCode.slice(1)}`);
}

export function encodeGssMessage({ originator, sequence, type, address, data }: GssMessage): Uint8Array {
  const addressField = address
    ? [addressByte.pack({ length: address.bytes.length, type: address.type }), ...address.bytes]
    : [];
  const body = [
    originator,
    sequence,
    typeByte.pack({ addressed: address ? 1 : 0, type }),
    ...addressField,
    data.length,
    ...data,
  ];
  const crc = crc16(body);
  return Uint8Array.from([...body, crc >> 8, crc & 0xff]);
}

/** Undefined unless the CRC holds. Padding after it is ignored. */
export function decodeGssMessage(bytes: Uint8Array): GssMessage | undefined {
  const [originator = 0, sequence = 0, third = 0, fourth = 0] = bytes;
  const { addressed, type } = typeByte.unpack(third);
  const field = addressByte.unpack(fourth);
  const lengthAt = addressed ? 4 + field.length : 3;
  const crcAt = lengthAt + 1 + (bytes[lengthAt] ?? 0);
  if (crcAt + 2 > bytes.length || crc16(bytes.subarray(0, crcAt)) !== bytes[crcAt]! * 256 + bytes[crcAt + 1]!)
    return undefined;
  const address = addressed ? { type: field.type, bytes: bytes.slice(4, lengthAt) } : undefined;
  return { originator, sequence, type, address, data: bytes.slice(lengthAt + 1, crcAt) };
}

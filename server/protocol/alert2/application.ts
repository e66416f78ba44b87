/** The application layer: self-reports and concentration. */
import { fromTwosComplement } from '../bit-layout.js';
import { InputError } from '../input-error.js';
import { Cursor, tlv, unsignedOf } from './tlv.js';

export interface Report {
  sensor: number;
  value: number;
  report: 'general' | 'tipping-bucket' | 'multi-sensor' | 'legacy';
  unit?: string;
  /** Seconds before the report at which the bucket tipped. */
  tips?: number[];
  /** Its own time, where that differs from the PDU's. */
  time?: { secondsBefore: number } | { halfDaySeconds: number } | { posixSeconds: number };
}

export interface Pdu {
  test: boolean;
  id: number;
  halfDaySeconds?: number;
  /** All that follows the header, which is the same through every repeater. */
  body: Buffer;
  reports: Report[];
  /** Reports of types that are not read. */
  skipped: number;
}

export const PORT = { selfReport: 0, concentration: 1 };
const REPORT = { general: 1, tippingBucket: 2, us: 3, metric: 4 };
const TIME_SENSOR = 255;
const HALF_DAY_MS = 43_200_000;
/** A gauge's clock may be this far ahead of the receiver's before its time is taken for the half-day before. */
const SKEW_MS = 300_000;

/** By flag bit, which is the sensor's number less one: bytes (negative if signed), divisor and unit. */
type Field = [bytes: number, divisor: number, unit: string];
const MULTI_SENSOR: Record<number, Field[]> = {
  [REPORT.us]: [
    [-2, 10, '°F'],
    [1, 1, '%'],
    [2, 10, 'hPa'],
    [1, 1, 'mph'],
    [2, 1, '°'],
    [1, 1, 'mph'],
    [-2, 100, 'ft'],
    [1, 10, 'V'],
  ],
  [REPORT.metric]: [
    [-2, 10, '°C'],
    [1, 1, '%'],
    [2, 10, 'hPa'],
    [2, 1, 'km/h'],
    [2, 1, '°'],
    [2, 1, 'km/h'],
    [-3, 1000, 'm'],
    [1, 10, 'V'],
  ],
};

export function readPdu(port: number, payload: Buffer): Pdu {
  const cursor = new Cursor(payload, 'the report');
  const control = cursor.unsigned(1);
  if (control & 3) throw new InputError(`the report has version ${control & 3}, and only 0 is known`);
  if (control & 0x80) cursor.take(1);
  const halfDaySeconds = control & 4 ? cursor.unsigned(2) : undefined;
  const pdu: Pdu = {
    test: Boolean(control & 8),
    id: (control >> 4) & 7,
    halfDaySeconds,
    body: payload.subarray(cursor.at),
    reports: [],
    skipped: 0,
  };
  while (cursor.left > 0) {
    if (port === PORT.concentration) {
      const [low = 0, shared = 0, value = 0, secondsBefore = 0] = cursor.take(4);
      pdu.reports.push({
        sensor: low + 256 * (shared & 0x1f),
        value: value + 256 * (shared >> 5),
        report: 'legacy',
        time: { secondsBefore },
      });
      continue;
    }
    const reports = readReport(cursor.unsigned(1), new Cursor(cursor.take(cursor.extensible()), 'a sensor’s value'));
    if (reports) pdu.reports.push(...reports);
    else pdu.skipped++;
  }
  return pdu;
}

/** The time that lies so many seconds after the last 00:00 or 12:00 UTC. */
export function timeInHalfDay(seconds: number, heardMs: number): number {
  return Math.floor((heardMs + SKEW_MS - seconds * 1000) / HALF_DAY_MS) * HALF_DAY_MS + seconds * 1000;
}

/** A general report of unsigned bytes, numbered from `firstSensor`. */
export function writeSelfReport(firstSensor: number, values: number[]): Buffer {
  const fields = values.map((value, i) => Buffer.of(firstSensor + i, 0x11, Math.min(255, value)));
  return Buffer.concat([Buffer.of(0x70), tlv(REPORT.general, ...fields)]);
}

function readReport(type: number, cursor: Cursor): Report[] | undefined {
  if (type === REPORT.general) return readGeneral(cursor);
  if (type === REPORT.tippingBucket) {
    const [sensor, { value }] = [cursor.unsigned(1), readValue(cursor)];
    return Number.isFinite(value)
      ? [{ sensor, value, report: 'tipping-bucket', tips: [...cursor.take(cursor.left)] }]
      : [];
  }
  const fields = MULTI_SENSOR[type];
  const flags = fields ? cursor.unsigned(1) : 0;
  return fields?.flatMap(([bytes, divisor, unit], bit) => {
    if (!((flags >> bit) & 1)) return [];
    const raw = cursor.unsigned(Math.abs(bytes));
    return {
      sensor: bit + 1,
      value: (bytes < 0 ? fromTwosComplement(raw, -8 * bytes) : raw) / divisor,
      report: 'multi-sensor',
      unit,
    };
  });
}

function readGeneral(cursor: Cursor): Report[] {
  const reports: Report[] = [];
  let time: Report['time'];
  while (cursor.left > 0) {
    const [sensor, { format, value, bytes }] = [cursor.unsigned(1), readValue(cursor)];
    const seconds = unsignedOf(bytes);
    if (sensor === TIME_SENSOR)
      time =
        format === 0xd
          ? { secondsBefore: seconds }
          : format === 0xe
            ? { halfDaySeconds: seconds }
            : { posixSeconds: seconds };
    else if (Number.isFinite(value)) reports.push({ sensor, value, report: 'general', ...(time && { time }) });
  }
  return reports;
}

/** The value is NaN for text, a time, or a format that is not known. */
function readValue(cursor: Cursor): { format: number; value: number; bytes: Buffer } {
  const first = cursor.unsigned(1);
  const [format, bytes] = [first >> 4, cursor.take(first & 15)];
  const unsigned = bytes.length > 0 ? unsignedOf(bytes) : NaN;
  const signed = () => Number(BigInt.asIntN(8 * bytes.length, BigInt(`0x0${bytes.toString('hex')}`)));
  return {
    format,
    bytes,
    value: format === 1 ? unsigned : format === 2 && bytes.length > 0 ? signed() : format === 3 ? floatOf(bytes) : NaN,
  };
}

function floatOf(bytes: Buffer): number {
  // Seven digits are all that a single has, and give 8.04 for what was meant as 8.04.
  if (bytes.length === 4) return Number(bytes.readFloatBE().toPrecision(7));
  if (bytes.length !== 2) return bytes.length === 8 ? bytes.readDoubleBE() : NaN;
  // FP2: a sign, two bits of decimal places, and digits, of which those above 7999 mean "no number".
  const word = bytes.readUInt16BE();
  return (word & 0x1fff) > 7999 ? NaN : ((word & 0x8000 ? -1 : 1) * (word & 0x1fff)) / 10 ** ((word >> 13) & 3);
}

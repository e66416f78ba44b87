import { crc16 } from '../crc16.js';

export const DEFAULT_NETWORK_NAME = 'GSSNETSYSTEMCODE';
export const SYSTEM_CODE_MASK = 0x7ff;
/** Manual, 10.3: for this long after 00:00 UTC a receiver also accepts the day before's code. */
const GRACE_MS = 3_600_000;

/** Manual, chapter 9: the low 11 bits of a CRC over the network's name and the UTC date. */
export function systemCode(utcMs: number, networkName = DEFAULT_NETWORK_NAME): number {
  return crc16(Buffer.from(`${networkName} ${new Date(utcMs).toISOString().slice(0, 10)}`)) & SYSTEM_CODE_MASK;
}

export function isValidSystemCode(code: number, utcMs: number, networkName = DEFAULT_NETWORK_NAME): boolean {
  return code === systemCode(utcMs, networkName) || code === systemCode(utcMs - GRACE_MS, networkName);
}

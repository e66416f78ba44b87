/** `capstan alert2 get`, `set`, `send` and `parameters`. */
import type { Connection } from '../config/fields.js';
import { systemClock } from '../core/time/clock.js';
import { exchange, type Handshake } from '../gauges/encoder-link.js';
import { forwardTlv } from '../protocol/alert2/binary.js';
import { describeRange, getTlv, PARAMETERS, readParameters, setTlv } from '../protocol/alert2/parameters.js';
import { tlv } from '../protocol/alert2/tlv.js';
import { InputError, messageOf, quote } from '../protocol/input-error.js';
import { UsageError } from './failure.js';

interface Options extends Handshake {
  to: string;
  baud: number;
  as?: 'self-report' | 'concentration' | 'control' | 'mant';
}

function connectionOf({ to, baud }: Options): Connection {
  if (!to.includes('://')) return { transport: 'serial', path: to, address: '', baud };
  const url = URL.parse(to);
  if (url?.protocol !== 'tcp:' || !url.port)
    throw new UsageError(`--to ${to} must be a serial port or tcp://HOST:PORT`);
  return { transport: 'tcp', address: url.hostname.replace(/^\[|\]$/g, ''), port: Number(url.port), baud };
}

/** Everything is checked before the port is opened. */
async function talk(options: Options, write: () => Buffer, wantsAnswer = false) {
  let content: Buffer;
  try {
    content = write();
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
  return exchange(systemClock, connectionOf(options), content, options, wantsAnswer);
}

export async function get(names: string[], options: Options): Promise<void> {
  const values = readParameters(await talk(options, () => getTlv(names), true));
  const missing = names.filter((name) => name !== 'all' && !(name in values));
  console.log(JSON.stringify(values));
  if (missing.length > 0) throw new InputError(`the encoder’s answer lacks ${missing.join(', ')}`);
}

export async function set(assignments: string[], options: Options): Promise<void> {
  await talk(options, () => setTlv(assignments));
}

export async function send(words: string[], options: Options): Promise<void> {
  await talk(options, () => {
    const hex = words.join('').replace(/[\s,]/g, '');
    if (!/^([0-9a-f]{2})+$/i.test(hex)) throw new InputError(`${quote(hex)} is not bytes in hexadecimal`);
    const pdu = Buffer.from(hex, 'hex');
    return options.as === 'mant'
      ? forwardTlv(pdu)
      : tlv(['self-report', 'concentration', 'control'].indexOf(options.as ?? 'self-report'), pdu);
  });
}

export function parameters(): void {
  for (const [name, parameter] of Object.entries(PARAMETERS))
    console.log(
      `${name.padEnd(28)}${String(parameter.type).padStart(4)}  ${describeRange(parameter)}${parameter.only ? ` (${parameter.only} only)` : ''}`,
    );
}

/** Talks to an ALERT2 encoder and modulator, one string at a time. */
import type { Connection } from '../config/fields.js';
import type { Clock } from '../core/time/clock.js';
import { describeConnection, openConnection } from '../links/connection.js';
import type { Link } from '../links/link.js';
import { TYPE, writeBinary } from '../protocol/alert2/binary.js';
import type { Frame } from '../protocol/alert2/frame.js';
import { Alert2Reader } from '../protocol/alert2/stream.js';
import { type Tlv, tlv } from '../protocol/alert2/tlv.js';

export interface Handshake {
  checksum?: boolean;
  acknowledge?: boolean;
  tries?: number;
  timeoutMs?: number;
}

/** With nothing to wait for, this is left for the bytes to leave the port. */
const DRAIN_MS = 300;

/** Connects, sends `content` and closes. With `wantsAnswer` it gives the fields of the encoder's answer. */
export function exchange(
  clock: Clock,
  connection: Connection,
  content: Buffer,
  handshake: Handshake,
  wantsAnswer = false,
): Promise<Tlv[]> {
  const { checksum, acknowledge, tries = 3, timeoutMs = 2000 } = handshake;
  const string = writeBinary([content], { checksum });
  const reader = new Alert2Reader();
  return new Promise((resolve, reject) => {
    let [sent, ending] = [0, false];
    let cancel: () => void = () => undefined;
    const after = (delayMs: number, action: () => void) => {
      cancel();
      cancel = clock.after(delayMs, action);
    };
    const end = (result: Tlv[] | string, delayMs = 0) => {
      ending = true;
      after(delayMs, () => {
        link.close();
        if (typeof result === 'string') reject(new Error(`${describeConnection(connection)}: ${result}`));
        else resolve(result);
      });
    };
    const send = (why: string) => {
      if (sent++ === tries) return end(`${why}, after ${tries} tries`);
      link.send(string);
      if (acknowledge || wantsAnswer) after(timeoutMs, () => send('the encoder does not answer'));
      else end([], DRAIN_MS + (string.length * 10_000) / connection.baud);
    };
    const answer = (type: number) => acknowledge && link.send(writeBinary([tlv(type)], { checksum }));
    const hear = (frame: Frame) => {
      if (ending) return;
      if (frame.type !== 'other' || (checksum && !frame.checked)) return void answer(TYPE.nak);
      const has = (wanted: number) => frame.tlvs.some(({ type }) => type === wanted);
      const isHandshake = frame.tlvs.every(({ type }) => [TYPE.version, TYPE.ack, TYPE.checksum].includes(type));
      if (has(TYPE.nak)) send('the encoder answers NAK');
      else if (!wantsAnswer && has(TYPE.ack)) end([]);
      else if (wantsAnswer && !(isHandshake && has(TYPE.ack))) end(frame.tlvs, answer(TYPE.ack) ? DRAIN_MS : 0);
    };
    const link: Link = openConnection(clock, 'connect', connection, {
      data: (chunk) => reader.push(chunk).forEach(hear),
      state: (problem) => (ending ? undefined : problem ? end(problem) : send('')),
    });
  });
}

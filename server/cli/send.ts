import { createSocket } from 'node:dgram';
import { isIP } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { interfaceAddress } from '../core/links/udp.js';
import { explainSystemError } from '../core/system-error.js';
import { MAX_FEED_BYTES } from '../protocol/cap/limits.js';
import { fail, note, UsageError } from './failure.js';
import { readWhole } from './files.js';

const DATAGRAM_BYTES = 60_000;
/** Between the datagrams of a large file, so that a receiver's socket buffer keeps up. */
const PAUSE_MS = 10;

/** The file goes as it is, readable or not, so that a station's handling of bad input can be tried too. */
export async function run(file: string, options: { to: string; interface?: string }): Promise<void> {
  const url = URL.parse(options.to);
  if (url?.protocol !== 'udp:' || !Number(url.port))
    throw new UsageError(`--to ${options.to} must look like udp://127.0.0.1:23002`);
  const host = url.hostname.replace(/^\[|\]$/g, '');
  let bytes: Buffer;
  try {
    bytes = readWhole(file, MAX_FEED_BYTES);
  } catch (error) {
    return fail(error, file);
  }

  const socket = createSocket(isIP(host) === 6 ? 'udp6' : 'udp4');
  try {
    await new Promise<void>((resolve) => socket.bind(resolve));
    if (options.interface) socket.setMulticastInterface(interfaceAddress(options.interface)!);
    for (let at = 0; at < bytes.length; at += DATAGRAM_BYTES) {
      if (at > 0) await sleep(PAUSE_MS);
      await new Promise<void>((resolve, reject) =>
        socket.send(bytes.subarray(at, at + DATAGRAM_BYTES), Number(url.port), host, (error) =>
          error ? reject(error) : resolve(),
        ),
      );
    }
    note(`sent ${bytes.length} bytes to ${options.to}`);
  } catch (error) {
    throw new UsageError(`cannot send to ${options.to}: ${explainSystemError(error)}`);
  } finally {
    socket.close();
  }
}

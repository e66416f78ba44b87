import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { isIP } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { explainSystemError } from '../core/system-error.js';
import { interfaceAddress } from '../links/udp.js';
import { MAX_FEED_BYTES } from '../protocol/cap/limits.js';
import { fail, note, UsageError } from './failure.js';
import { readWhole } from './files.js';

const DATAGRAM_BYTES = 60_000;
/** Between the datagrams of a large file, so that a receiver's socket buffer keeps up. */
const PAUSE_MS = 10;
const REFUSAL_WAIT_MS = 50;
const MULTICAST_HINT =
  'A source that has a multicast address, as the satellite’s does by default, hears only that address.';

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
    // Only a connected socket is told that nothing listens at the other end.
    socket.connect(Number(url.port), host);
    await once(socket, 'connect');
    let failure: NodeJS.ErrnoException | undefined;
    socket.on('error', (error) => (failure ??= error));
    for (let at = 0; at < bytes.length && !failure; at += DATAGRAM_BYTES) {
      socket.send(bytes.subarray(at, at + DATAGRAM_BYTES), (error) => (failure ??= error ?? undefined));
      await sleep(PAUSE_MS);
    }
    await sleep(REFUSAL_WAIT_MS);
    if (failure?.code === 'ECONNREFUSED') note(`warning: nothing listens at ${options.to}. ${MULTICAST_HINT}`);
    else if (failure) throw failure;
    else note(`sent ${bytes.length} bytes to ${options.to}`);
  } catch (error) {
    throw new UsageError(`cannot send to ${options.to}: ${explainSystemError(error)}`);
  } finally {
    socket.close();
  }
}

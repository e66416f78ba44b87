/** Opens a link from the configuration's `transport`, `address`, `port`, `path` and `baud`. */
import type { Connection } from '../config/fields.js';
import type { Clock } from '../core/time/clock.js';
import type { Link, LinkHandlers } from './link.js';
import { openSerial } from './serial.js';
import { connectTcp, listenTcp } from './tcp.js';
import { connectUdp, listenUdp } from './udp.js';

/** `role` says which end Capstan is. A serial port has no such difference. */
export function openConnection(
  clock: Clock,
  role: 'listen' | 'connect',
  connection: Connection & { allow?: string[] },
  handlers: LinkHandlers,
): Link {
  const { transport, path = '', port = 0 } = connection;
  if (transport === 'serial') return openSerial(clock, { ...connection, path }, handlers);
  const open = { udp: { listen: listenUdp, connect: connectUdp }, tcp: { listen: listenTcp, connect: connectTcp } }[
    transport
  ][role];
  return open(clock, { ...connection, port }, handlers);
}

export function describeConnection({ transport, address, port, path }: Connection): string {
  return transport === 'serial' ? String(path) : `${transport}://${address}:${port}`;
}

import { createSocket, type Socket } from 'node:dgram';
import { isIP } from 'node:net';
import { networkInterfaces } from 'node:os';
import { type Clock, every } from '../core/time/clock.js';
import { keepOpen, type Link, type LinkHandlers, senderFilter } from './link.js';

export interface UdpEndpoint {
  address: string;
  port: number;
  /** For multicast: the interface's name or address. Without it, a listener joins on every one. */
  interface?: string;
  allow?: readonly string[];
}

/** The kernel holds a burst here while the station is busy. It grants at most net.core.rmem_max. */
const RECEIVE_BUFFER_BYTES = 16_000_000;
const REJOIN_MS = 5000;

export function isMulticast(address: string): boolean {
  return /^2(2[4-9]|3\d)\.\d+\.\d+\.\d+$/.test(address);
}

export function interfaceAddress(nameOrAddress: string | undefined): string | undefined {
  if (nameOrAddress === undefined || isIP(nameOrAddress)) return nameOrAddress;
  const address = networkInterfaces()[nameOrAddress]?.find(({ family }) => family === 'IPv4')?.address;
  if (!address) throw new Error(`the network interface ${nameOrAddress} is missing, down or has no IPv4 address`);
  return address;
}

/**
 * A multicast address is joined and any other is bound. The socket is bound to the group itself, so that it gets only
 * that group's datagrams and holds one membership for each interface, within the kernel's limit of 20 a socket.
 */
export function listenUdp(clock: Clock, endpoint: UdpEndpoint, handlers: LinkHandlers): Link {
  const { address, port } = endpoint;
  const allowed = senderFilter(endpoint.allow);
  return keepOpen(clock, handlers.state, ({ opened, failed }) => {
    const socket = createSocket({
      type: isIP(address) === 6 ? 'udp6' : 'udp4',
      reuseAddr: isMulticast(address),
      recvBufferSize: RECEIVE_BUFFER_BYTES,
    });
    const join = () => {
      try {
        if (isMulticast(address)) joinGroup(socket, endpoint);
        opened();
      } catch (error) {
        failed(error);
      }
    };
    socket.on('error', failed).on('message', (chunk, from) => {
      if (!allowed(from.address)) return handlers.refused?.(from.address);
      handlers.data(chunk, { id: from.address, reply: (bytes) => sendIfOpen(socket, bytes, from) });
    });
    socket.bind(port, address, join);
    // An interface may come up late, and a membership goes with its interface, as when a USB adapter is plugged in again.
    const stopRejoining = every(clock, REJOIN_MS, join);
    return {
      close() {
        stopRejoining();
        socket.close();
      },
    };
  });
}

/** Left to choose, the kernel joins only where its route for the group leads, and a satellite LAN seldom has one. */
function joinGroup(socket: Socket, { address, interface: named }: UdpEndpoint): void {
  const vias = named === undefined ? [undefined, ...everyInterfaceAddress()] : [interfaceAddress(named)];
  const errors = vias.flatMap((via) => {
    try {
      socket.addMembership(address, via);
      return [];
    } catch (error) {
      const isMember = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
      return isMember ? [] : [error as Error];
    }
  });
  if (errors.length === vias.length) throw errors.at(-1)!;
}

function everyInterfaceAddress(): string[] {
  return Object.values(networkInterfaces()).flatMap(
    (own) => own?.find(({ family }) => family === 'IPv4')?.address ?? [],
  );
}

function sendIfOpen(socket: Socket, bytes: Uint8Array, to: { port: number; address: string }): void {
  try {
    socket.send(bytes, to.port, to.address, () => undefined);
  } catch {
    // The socket closed while the reply was being made, and a datagram may always be lost.
  }
}

/** Replies are taken from the far end's address on any port, since some devices answer from another. */
export function connectUdp(clock: Clock, endpoint: UdpEndpoint & { ttl?: number }, handlers: LinkHandlers): Link {
  const { address, port } = endpoint;
  return keepOpen(clock, handlers.state, ({ opened, failed }) => {
    const socket = createSocket(isIP(address) === 6 ? 'udp6' : 'udp4');
    const send = (bytes: Uint8Array) => {
      socket.send(bytes, port, address, (error) => error && failed(error));
      return true;
    };
    socket.on('error', failed).on('message', (chunk, from) => {
      if (!isIP(address) || from.address === address) handlers.data(chunk, { id: address, reply: send });
    });
    socket.bind(() => {
      try {
        const via = interfaceAddress(endpoint.interface);
        if (via) socket.setMulticastInterface(via);
        if (endpoint.ttl) socket.setMulticastTTL(endpoint.ttl);
        socket.setSendBufferSize(1_000_000);
        opened();
      } catch (error) {
        failed(error);
      }
    });
    return { send, close: () => socket.close() };
  });
}

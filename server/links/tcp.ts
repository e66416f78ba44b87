import { connect, createServer, type Socket } from 'node:net';
import type { Clock } from '../core/time/clock.js';
import { CONNECT_TIMEOUT_MS } from './handshake.js';
import { keepOpen, type Link, type LinkHandlers, MAX_BACKLOG_BYTES, type Peer, senderFilter } from './link.js';

export interface TcpEndpoint {
  address: string;
  port: number;
  allow?: readonly string[];
  maxClients?: number;
}

/** Finds a far end that lost power, which sends no goodbye. */
const SOCKET_OPTIONS = { keepAlive: true, keepAliveInitialDelay: 15_000, noDelay: true };

export function connectTcp(clock: Clock, { address, port }: TcpEndpoint, handlers: LinkHandlers): Link {
  return keepOpen(clock, handlers.state, ({ opened, failed }) => {
    const socket = connect({ host: address, port, ...SOCKET_OPTIONS });
    const cancelTimeout = clock.after(CONNECT_TIMEOUT_MS, () => failed(new Error('no answer in time')));
    attach(socket, address, handlers);
    socket.on('error', failed).on('close', () => failed(new Error('the far end closed the connection')));
    socket.on('connect', () => {
      cancelTimeout();
      opened();
    });
    return {
      send: (bytes) => write(socket, bytes),
      close() {
        cancelTimeout();
        socket.destroy();
      },
    };
  });
}

/** `send` goes to every client. */
export function listenTcp(
  clock: Clock,
  endpoint: TcpEndpoint,
  handlers: LinkHandlers & { connected?(peer: Peer): void },
): Link {
  const allowed = senderFilter(endpoint.allow);
  return keepOpen(clock, handlers.state, ({ opened, failed }) => {
    const clients = new Set<Socket>();
    const server = createServer(SOCKET_OPTIONS, (socket) => {
      socket.on('error', () => socket.destroy());
      if (!allowed(socket.remoteAddress ?? '')) {
        handlers.refused?.(socket.remoteAddress ?? '');
        return socket.destroy();
      }
      // Senders that reconnect without closing would otherwise lock out their own next connection.
      if (clients.size >= (endpoint.maxClients ?? 16)) clients.values().next().value?.destroy();
      clients.add(socket.on('close', () => clients.delete(socket)));
      const peer = attach(socket, `${socket.remoteAddress}:${socket.remotePort}`, handlers);
      handlers.connected?.(peer);
    });
    server.on('error', failed).listen(endpoint.port, endpoint.address, opened);
    return {
      send(bytes) {
        for (const client of clients) if (!write(client, bytes)) client.destroy();
        return true;
      },
      close() {
        server.close();
        for (const client of clients) client.destroy();
      },
    };
  });
}

function attach(socket: Socket, id: string, handlers: LinkHandlers): Peer {
  const peer = { id, reply: (bytes: Uint8Array) => void write(socket, bytes) };
  socket.on('data', (chunk) => handlers.data(chunk, peer)).on('close', () => handlers.closed?.(peer));
  return peer;
}

function write(socket: Socket, bytes: Uint8Array): boolean {
  if (!socket.writable || socket.writableLength > MAX_BACKLOG_BYTES) return false;
  socket.write(bytes);
  return true;
}

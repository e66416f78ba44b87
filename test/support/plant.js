/** The other equipment of a station, as its makers' documents and Rivendell's source describe it. */
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { formatIssued } from '#server/protocol/same/header.js';

export const headerAt = (utcMs, { event = 'TOR', from = 'WXR', codes = '022071', by = 'WWNO    ' } = {}) =>
  `ZCZC-${from}-${event}-${codes}+0045-${formatIssued(utcMs)}-${by}-`;

/** A TCP server that keeps what each connection sent, and can write to them all. */
export async function tcpPeer(t, port = 0) {
  const sockets = new Set();
  const peer = { received: [], onData: () => undefined, onConnect: () => undefined };
  const server = createServer((socket) => {
    const at = peer.received.push('') - 1;
    sockets.add(socket.on('error', () => undefined).on('close', () => sockets.delete(socket)));
    socket.on('data', (chunk) => ((peer.received[at] += chunk.toString('latin1')), peer.onData(chunk, socket)));
    peer.onConnect(socket);
  }).listen(port, '127.0.0.1');
  await once(server, 'listening');
  const drop = () => sockets.forEach((socket) => socket.destroy());
  const close = () => (drop(), server.close());
  t.teardown(close);
  return Object.assign(peer, {
    port: server.address().port,
    sockets,
    drop,
    close,
    write: (text) => sockets.forEach((socket) => socket.write(Buffer.from(text, 'latin1'))),
  });
}

/**
 * Rivendell's daemon takes 1,500 bytes of a datagram, and only if they end in "!" and start with a two-letter command. It
 * then passes the text on over a stream on which every "!" ends a command. `commands` is what comes out of that.
 */
export async function rivendell(t) {
  const socket = createSocket('udp4').bind(0, '127.0.0.1');
  await once(socket, 'listening');
  t.teardown(() => socket.close());
  const daemon = { port: socket.address().port, commands: [] };
  socket.on('message', (bytes) => {
    const text = bytes.subarray(0, 1500).toString().trim();
    if (/^[A-Z]{2}( [^]*)?!$/.test(text)) daemon.commands.push(...text.split('!').slice(0, -1));
    else daemon.commands.push(`malformed: ${text}`);
  });
  return daemon;
}

/**
 * The node that Rivendell's Livewire client expects: CRLF lines, ports from 1, five pins, `l` active, and changes only
 * after ADD. Without the password it refuses to set a pin. `frozen` is a node that has lost power.
 */
export async function livewireNode(t, { password = '', ports = 2 } = {}) {
  const peer = await tcpPeer(t);
  const pins = { GPI: Array(ports).fill('hhhhh'), GPO: Array(ports).fill('hhhhh') };
  const node = Object.assign(peer, { pins, lines: [], frozen: false });
  node.set = (side, port, levels) => {
    const marked = Array.from(levels, (level, i) => (level === pins[side][port - 1][i] ? level : level.toUpperCase()));
    pins[side][port - 1] = levels;
    for (const socket of peer.sockets)
      if (socket.added.has(side)) socket.write(`${side} ${port} ${marked.join('')}\r\n`);
  };
  peer.onConnect = (socket) => Object.assign(socket, { added: new Set(), rest: '' });
  peer.onData = (chunk, socket) => {
    const lines = (socket.rest + chunk).split('\r\n');
    socket.rest = lines.pop();
    for (const line of node.frozen ? [] : lines) {
      node.lines.push(line);
      const [command, first = '', levels = ''] = line.split(' ');
      if (command === 'LOGIN') socket.loggedIn = first === password;
      else if (command === 'VER')
        socket.write(`VER LWRP:1.4.2 DEVN:"lwgpio" SYSV:2.0.0 NSRC:0 NDST:0 NGPI:${ports} NGPO:${ports}\r\n`);
      else if (command === 'ADD') {
        socket.added.add(first);
        socket.write(pins[first].map((own, i) => `${first} ${i + 1} ${own}\r\n`).join(''));
      } else if (socket.loggedIn && pins[command]?.[first - 1] && /^[hl]{5}$/.test(levels))
        node.set(command, Number(first), levels);
      else socket.write('ERROR 1000 bad command\r\n');
    }
  };
  return node;
}

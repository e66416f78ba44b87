import { fork } from 'node:child_process';
import { statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { type Clock, every } from '../core/time/clock.js';
import { keepOpen, type Link, type LinkHandlers } from './link.js';
import type { BridgeMessage } from './serial-bridge.js';

export interface SerialEndpoint {
  path: string;
  baud: number;
  /** Data bits, parity and stop bits. */
  framing?: '8N1' | '7E2';
}

const FRAMINGS = {
  '8N1': { dataBits: 8, parity: 'none', stopBits: 1 },
  '7E2': { dataBits: 7, parity: 'even', stopBits: 2 },
} as const;
const BRIDGE = fileURLToPath(new URL('serial-bridge.js', import.meta.url));

export function openSerial(
  clock: Clock,
  { path, baud, framing = '8N1' }: SerialEndpoint,
  handlers: LinkHandlers,
): Link {
  return keepOpen(clock, handlers.state, ({ opened, failed }) => {
    const device = statSync(path).ino;
    const bridge = fork(BRIDGE, [JSON.stringify({ path, baudRate: baud, ...FRAMINGS[framing] })], {
      execArgv: [],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });
    const send = (bytes: Uint8Array) => {
      bridge.send(bytes, (error) => error && failed(error));
      return bridge.connected;
    };
    const peer = { id: path, reply: send };
    bridge.on('error', failed).on('exit', () => failed(new Error('the serial driver stopped')));
    bridge.on('message', (message: BridgeMessage) => {
      if ('opened' in message) opened();
      else if ('data' in message) handlers.data(Buffer.from(message.data), peer);
      else failed(new Error(message.problem));
    });

    // A port that is only read from can vanish, or be replaced by another of its name, with no event.
    const stopWatching = every(clock, 1000, () => {
      if (statSync(path, { throwIfNoEntry: false })?.ino !== device) failed(new Error('the port was unplugged'));
    });
    return {
      send,
      close() {
        stopWatching();
        bridge.removeAllListeners('message').kill('SIGKILL');
        handlers.closed?.(peer);
      },
    };
  });
}

import { stat } from 'node:fs/promises';
import type { SerialPort } from 'serialport';
import { type Clock, every } from '../clock.js';
import { keepOpen, type Link, type LinkHandlers } from './link.js';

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
/** More than a few seconds' worth waiting means that the port has hung. */
const BACKLOG_SECONDS = 5;

export function openSerial(
  clock: Clock,
  { path, baud, framing = '8N1' }: SerialEndpoint,
  handlers: LinkHandlers,
): Link {
  return keepOpen(clock, handlers.state, ({ opened, failed }) => {
    let port: SerialPort | undefined;
    let closed = false;
    const send = (bytes: Uint8Array) => {
      if (!port?.isOpen) return false;
      if (port.writableLength > Math.max(4096, (baud / 10) * BACKLOG_SECONDS)) {
        failed(new Error('the port takes no more data'));
        return false;
      }
      port.write(bytes);
      return true;
    };
    const peer = { id: path, reply: send };
    const release = () => port?.isOpen && port.close(() => undefined);

    // Loaded on use, since most stations have no serial port and the native module takes time to load.
    import('serialport')
      .then(({ SerialPort }) => {
        if (closed) return;
        port = new SerialPort({ path, baudRate: baud, ...FRAMINGS[framing] });
        port.on('open', () => (closed ? release() : opened()));
        port.on('data', (chunk: Buffer) => handlers.data(chunk, peer));
        port.on('error', (error) => failed(new Error(error.message.replace(/^Error:? /, ''))));
        port.on('close', () => failed(new Error('the port was unplugged')));
      })
      .catch(failed);

    // A port that is only read from can vanish with no event.
    const stopWatching = every(clock, 1000, () => void stat(path).catch(failed));
    return {
      send,
      close() {
        closed = true;
        stopWatching();
        release();
        handlers.closed?.(peer);
      },
    };
  });
}

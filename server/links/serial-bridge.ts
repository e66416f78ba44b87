/**
 * A child process that holds one serial port. The serialport library watches its ports from the main thread's event
 * loop whichever thread opened them, and so brings the whole process down when a worker uses it.
 */
import { SerialPort } from 'serialport';

export type BridgeMessage = { opened: true } | { data: Uint8Array } | { problem: string };

/** More than a few seconds' worth waiting means that the port has hung. */
const BACKLOG_SECONDS = 5;

const options = JSON.parse(process.argv[2]!) as { path: string; baudRate: number };
const tell = (message: BridgeMessage) => void process.send?.(message, undefined, undefined, () => undefined);

const port = new SerialPort(options)
  .on('open', () => tell({ opened: true }))
  .on('data', (data: Buffer) => tell({ data }))
  .on('error', (error: Error) => tell({ problem: error.message.replace(/^Error:? /, '') }))
  .on('close', () => tell({ problem: 'the port was unplugged' }));

process.on('message', (bytes: Uint8Array) => {
  if (port.writableLength <= Math.max(4096, (options.baudRate / 10) * BACKLOG_SECONDS)) port.write(bytes);
  else tell({ problem: 'the port takes no more data' });
});
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));

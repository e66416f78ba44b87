/** What the long-running commands share: one to a data folder, a log on standard error, and a clean stop. */
import { createHash } from 'node:crypto';
import { createServer } from 'node:net';
import { resolve } from 'node:path';
import type { LogEntry, Report } from '../core/report.js';
import { formatTime } from '../protocol/cap/time.js';
import { printable, UsageError } from './failure.js';

/** An EAS activation is ended with its markers first, which takes about six seconds. */
const STOP_WITHIN_MS = 12_000;

/** Two stations on one database would give two alerts one message ID. The kernel frees this lock however the process ends. */
export async function claimFolder(folder: string): Promise<void> {
  if (process.platform !== 'linux') return;
  const name = `\0capstan-${createHash('sha256').update(resolve(folder)).digest('hex').slice(0, 32)}`;
  await new Promise<void>((claimed, refused) => {
    const taken = () =>
      refused(
        new UsageError(
          `another Capstan is running on ${resolve(folder)}. Stop it, or give this one its own --data folder.`,
        ),
      );
    createServer((socket) => socket.destroy())
      .once('error', taken)
      .listen(name, claimed)
      .unref();
  });
}

export function printLog({ atMs, level, text }: LogEntry): void {
  process.stderr.write(`${formatTime(atMs)} ${level.padEnd(7)} ${printable(text).replaceAll('\n', ' ')}\n`);
}

export function portFrom(text: string | undefined): number | undefined {
  if (text !== undefined && !(/^\d+$/.test(text) && Number(text) <= 65_535))
    throw new UsageError(`--port ${text} must be a number from 0 to 65535`);
  return text === undefined ? undefined : Number(text);
}

/** A fault in one part must not take the subcarrier down with the process, so it is reported and the rest goes on. */
export function runUntilStopped(report: Report, close: () => Promise<void>): void {
  for (const stream of [process.stdout, process.stderr])
    stream.removeAllListeners('error').on('error', () => undefined);
  process.on('uncaughtException', (error) => {
    const where = error.stack?.split('\n', 2).join(' ') ?? String(error);
    report.faults.set('internal', {
      part: 'system',
      summary: `An internal error: ${where}`,
      advice: 'Save a support bundle and report it. Acknowledge to clear this.',
    });
  });
  let stopping = false;
  for (const signal of ['SIGINT', 'SIGTERM'] as const) {
    process.on(signal, () => {
      if (stopping) return;
      stopping = true;
      setTimeout(() => process.exit(1), STOP_WITHIN_MS);
      void close().finally(() => process.exit());
    });
  }
}

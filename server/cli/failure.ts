/** How the commands fail: one line that names the cause, an exit status, and no stack trace. */
import { explainSystemError } from '../core/system-error.js';

/** The call itself is wrong. */
export class UsageError extends Error {
  override name = 'UsageError';
}

export function note(text: string): void {
  process.stderr.write(`capstan: ${printable(text)}\n`);
}

/** Text from an alert must not be able to drive the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, ' ');
}

/** Says what went wrong and sets the exit status. The command may go on to its next file. */
export function fail(error: unknown, file?: string): void {
  const { name, path, code, stack } = error as NodeJS.ErrnoException;
  if (code === 'EPIPE') return;
  const subject = file ?? path;
  for (const line of explainSystemError(error).split('\n'))
    note(subject && name !== 'ConfigError' ? `${subject}: ${line}` : line);
  if (process.env.CAPSTAN_DEBUG) process.stderr.write(`${stack}\n`);
  process.exitCode = Math.max(Number(process.exitCode ?? 0), name === 'UsageError' || name === 'ConfigError' ? 2 : 1);
}

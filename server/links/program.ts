/** Helper programs, run with argument arrays and never through a shell. */
import { type ChildProcess, spawn } from 'node:child_process';
import { shortened } from '../core/system-error.js';
import { type Clock, every } from '../core/time/clock.js';
import { keepOpen, type Link, type LinkHandlers } from './link.js';

export interface Running {
  child: ChildProcess;
  /** Settles when the program has ended: with why, unless it ended well. */
  ended: Promise<string | undefined>;
}

export interface ProgramOptions {
  /** A file descriptor, or a pipe that the caller writes to. */
  stdin?: number | 'pipe';
  onErrorLine?(line: string): void;
  /** Which lines may be quoted as why it ended. Without it, any. */
  isReason?(line: string): boolean;
}

const MAX_LINE_LENGTH = 4096;

export function startProgram(
  [command = '', ...args]: readonly string[],
  { stdin, onErrorLine, isReason }: ProgramOptions = {},
): Running {
  // Messages are matched in English.
  const child = spawn(command, args, {
    stdio: [stdin ?? 'ignore', 'pipe', 'pipe'],
    env: { ...process.env, LC_ALL: 'C' },
  });
  let lastLine = '';
  child.stdin?.on('error', () => undefined);
  const hear = (line: string) => {
    if (!line.trim()) return;
    if (isReason?.(line) ?? true) lastLine = shortened(line.trim(), 200);
    onErrorLine?.(line);
  };
  // A line can come in pieces.
  let unfinished = '';
  child.stderr
    ?.setEncoding('utf8')
    .on('data', (text: string) => {
      const lines = (unfinished + text).split('\n');
      unfinished = lines.pop()!.slice(0, MAX_LINE_LENGTH);
      lines.forEach(hear);
    })
    .on('end', () => hear(unfinished));
  const ended = new Promise<string | undefined>((resolve) => {
    child.on('error', (error: NodeJS.ErrnoException) =>
      resolve(error.code === 'ENOENT' ? `${command} is not installed` : error.message),
    );
    const finish = (code: number | null, signal: string | null) => {
      const how = signal ? `was stopped by ${signal}` : `ended with status ${code}`;
      resolve(code === 0 ? undefined : `${command} ${how}${lastLine && !signal ? `: ${lastLine}` : ''}`);
    };
    // A killed program's children can hold its pipes open, so that "close" never comes.
    child.on('close', finish).on('exit', (code, signal) => signal && finish(code, signal));
  });
  return { child, ended };
}

export interface RunOptions {
  input?: Uint8Array;
  timeoutMs: number;
  maxBytes?: number;
}

/** Runs a program to its end and gives its output. Rejects with a plain reason. */
export async function runProgram(
  command: readonly string[],
  { input, timeoutMs, maxBytes = 200e6 }: RunOptions,
): Promise<Buffer> {
  const { child, ended } = startProgram(command, { stdin: input && 'pipe' });
  const chunks: Buffer[] = [];
  let bytes = 0;
  let stoppedFor: string | undefined;
  const stop = (why: string) => {
    stoppedFor ??= `${command[0]} ${why}`;
    child.kill('SIGKILL');
  };
  const timer = setTimeout(stop, timeoutMs, `did not finish in ${timeoutMs / 1000} s`);
  child.stdout?.on('data', (chunk: Buffer) =>
    (bytes += chunk.length) > maxBytes ? stop('gave too much output') : chunks.push(chunk),
  );
  child.stdin?.end(input);
  const problem = await ended;
  clearTimeout(timer);
  if (stoppedFor ?? problem) throw new Error(stoppedFor ?? problem);
  return Buffer.concat(chunks);
}

/** Keeps a program running that streams to its standard output. The link is open while data comes. */
export function streamProgram(
  clock: Clock,
  command: () => readonly string[],
  handlers: LinkHandlers,
  stallMs?: number,
): Link {
  return streamFrom(clock, command()[0] ?? '', () => startProgram(command()), handlers, stallMs);
}

/** The same, for a program that has its own way of being started. */
export function streamFrom(
  clock: Clock,
  name: string,
  start: () => Running,
  handlers: LinkHandlers,
  stallMs = 5000,
): Link {
  return keepOpen(clock, handlers.state, ({ opened, failed }) => {
    const { child, ended } = start();
    const peer = { id: String(child.pid), reply: () => undefined };
    let heardMs = clock.monotonicMs();
    child.stdout?.on('data', (chunk: Buffer) => {
      heardMs = clock.monotonicMs();
      opened();
      handlers.data(chunk, peer);
    });
    void ended.then((problem) => failed(new Error(problem ?? `${name} ended`)));
    const stopWatching = every(clock, stallMs / 4, () => {
      if (clock.monotonicMs() - heardMs > stallMs) failed(new Error(`${name} has stalled`));
    });
    return {
      close() {
        stopWatching();
        child.stdout?.destroy();
        // A stalled program may ignore anything gentler, and the device must be free for the next one.
        child.kill('SIGKILL');
        handlers.closed?.(peer);
      },
    };
  });
}

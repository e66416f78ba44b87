import { messageOf } from '../protocol/input-error.js';

const EXPLANATIONS: Record<string, string> = {
  EACCES: 'permission denied',
  EADDRINUSE: 'the port is in use by another program',
  EADDRNOTAVAIL: 'this machine has no such address',
  EAI_AGAIN: 'the name could not be looked up',
  ECONNREFUSED: 'the connection was refused',
  ECONNRESET: 'the connection was reset',
  EHOSTUNREACH: 'the host cannot be reached',
  EISDIR: 'it is a folder',
  ENETUNREACH: 'the network cannot be reached',
  ENODEV: 'no such device or network interface',
  ENOENT: 'no such file or folder',
  ENOSPC: 'the disk is full',
  ENOTDIR: 'part of the path is not a folder',
  ENOTFOUND: 'the name could not be looked up',
  EROFS: 'the disk is read-only',
  ETIMEDOUT: 'no answer in time',
};

/** An error from the operating system in plain words. */
export function explainSystemError(error: unknown): string {
  const { code, cause } = (error ?? {}) as NodeJS.ErrnoException;
  return EXPLANATIONS[code ?? ''] ?? (cause ? explainSystemError(cause) : messageOf(error));
}

/** Shortens another program's message between words, since half of a secret would not be recognized. */
export function shortened(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, length + 1).replace(/\S*$/, '')}...`;
}

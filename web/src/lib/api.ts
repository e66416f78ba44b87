import type { Session } from '#http/routes/accounts.js';
import { app } from './app.svelte.js';

export class ApiError extends Error {}

/** A `File` goes as it is, and any other body as JSON. */
export async function api<Result = unknown>(line: string, body?: unknown, signal?: AbortSignal): Promise<Result> {
  const [method, path] = line.split(' ') as [string, string];
  const isFile = body instanceof Blob;
  const response = await fetch(`/api${path}`, {
    method,
    signal,
    headers: body === undefined ? {} : { 'content-type': isFile ? 'application/octet-stream' : 'application/json' },
    body: isFile || body === undefined ? body : JSON.stringify(body),
  }).catch(() => {
    throw new ApiError('Capstan cannot be reached.');
  });
  const result = (await response.json().catch(() => ({}))) as Result & { error?: string };
  if (response.status === 401 && path !== '/session') await loadSession();
  if (!response.ok) throw new ApiError(result.error ?? `Capstan answered ${response.status}.`);
  return result;
}

export async function loadSession(): Promise<void> {
  app.session = await api<Session>('GET /session').catch(() => app.session);
}

export function query(values: Record<string, string | number | boolean | undefined>): string {
  const given = Object.entries(values).filter(([, value]) => value !== undefined && value !== '');
  return `?${given.map(([name, value]) => `${name}=${encodeURIComponent(String(value))}`).join('&')}`;
}

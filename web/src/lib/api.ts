import type { Problem } from '#http/backend.js';
import type { Session } from '#http/routes/accounts.js';
import { app } from './app.svelte.js';

export class ApiError extends Error {
  /** For a configuration that was refused: each thing that is wrong, by its key. */
  problems?: Problem[];
  /** What another server or program said, in its own words. */
  detail?: string;
}

export async function api<Result = unknown>(line: string, body?: unknown, signal?: AbortSignal): Promise<Result> {
  return (await (await request(line, body, signal)).json().catch(() => ({}))) as Result;
}

export async function audioFrom(line: string, body?: unknown): Promise<Blob> {
  return (await request(line, body)).blob();
}

/** A `File` goes as it is, and any other body as JSON. */
async function request(line: string, body?: unknown, signal?: AbortSignal): Promise<Response> {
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
  if (response.ok) return response;
  const { error, problems, detail } = (await response.json().catch(() => ({}))) as Partial<ApiError> & {
    error?: string;
  };
  if (response.status === 401 && path !== '/session') await loadSession();
  throw Object.assign(new ApiError(error ?? `Capstan answered ${response.status}.`), { problems, detail });
}

export async function loadSession(): Promise<void> {
  app.session = await api<Session>('GET /session').catch(() => app.session);
}

export function query(values: Record<string, string | number | boolean | undefined>): string {
  const given = Object.entries(values).filter(([, value]) => value !== undefined && value !== '');
  return `?${given.map(([name, value]) => `${name}=${encodeURIComponent(String(value))}`).join('&')}`;
}

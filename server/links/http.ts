/** HTTP requests with a time limit, a size limit, and no redirect to a host that the caller has not allowed. */
import type { LookupFunction } from 'node:net';
import { unescape } from 'node:querystring';
import type { Dispatcher } from 'undici';
import { explainSystemError, shortened } from '../core/system-error.js';
import { CONNECT_TIMEOUT_MS } from './handshake.js';

export class HttpError extends Error {
  constructor(
    message: string,
    readonly status?: number,
    readonly retryAfterMs?: number,
  ) {
    super(message);
  }
}

export interface WebOptions {
  timeoutMs: number;
  maxBytes: number;
  /** Asked about the first address and each redirect. */
  mayContact(url: URL): boolean;
  proxy?: string;
  /** Resolves names, and may refuse what they resolve to. It rules out a proxy, which would resolve them itself. */
  lookup?: LookupFunction;
  userAgent: string;
}

export interface Reply {
  bytes: Buffer;
  /** The server's own time. */
  dateMs?: number;
}

export interface RequestOptions {
  accept?: string;
  json?: unknown;
  /** In place of `json`. Its type goes in `headers`. */
  body?: string | Uint8Array;
  /** Without it, POST if there is a body and GET if not. */
  method?: 'GET' | 'POST' | 'PUT' | 'DELETE';
  headers?: Record<string, string>;
}

const MAX_REDIRECTS = 3;

export class WebClient {
  readonly #closed = new AbortController();
  #dispatcher: Dispatcher | undefined;

  constructor(private readonly options: WebOptions) {}

  /** Its errors never hold the address, which may hold a PIN. */
  async request(url: URL, request: RequestOptions = {}): Promise<Reply> {
    const { timeoutMs } = this.options;
    const attempt = new AbortController();
    const abort = () => attempt.abort();
    const timer = setTimeout(abort, timeoutMs);
    this.#closed.signal.addEventListener('abort', abort);
    try {
      return await this.#follow(url, request, attempt.signal);
    } catch (error) {
      if (error instanceof HttpError) throw error;
      throw new HttpError(
        attempt.signal.aborted ? `no whole reply in ${timeoutMs / 1000} s` : explainSystemError(error),
      );
    } finally {
      clearTimeout(timer);
      this.#closed.signal.removeEventListener('abort', abort);
      abort();
    }
  }

  close(): void {
    this.#closed.abort();
    void this.#dispatcher?.destroy();
  }

  async #follow(url: URL, request: RequestOptions, signal: AbortSignal): Promise<Reply> {
    const { accept = '*/*', json, headers, body = json === undefined ? undefined : JSON.stringify(json) } = request;
    const { fetch, Agent, EnvHttpProxyAgent, ProxyAgent } = await import('undici');
    const { proxy, lookup, userAgent, maxBytes } = this.options;
    this.#closed.signal.throwIfAborted();
    const connect = { timeout: CONNECT_TIMEOUT_MS };
    const limits = { connect, proxyTls: connect, requestTls: connect };
    this.#dispatcher ??= lookup
      ? new Agent({ connect: { ...connect, lookup } })
      : proxy
        ? new ProxyAgent({ uri: proxy, ...limits })
        : new EnvHttpProxyAgent(limits);

    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      if (!/^https?:$/.test(url.protocol) || !this.options.mayContact(url)) {
        throw new HttpError(`it points to ${url.host || url.protocol}, which the configuration does not allow`);
      }
      // `fetch` refuses an address with a password in it, and quotes all of it in the error.
      const login = url.username || url.password ? unescape(`${url.username}:${url.password}`) : undefined;
      const response = await fetch(Object.assign(new URL(url), { username: '', password: '' }), {
        dispatcher: this.#dispatcher,
        signal,
        redirect: 'manual',
        method: request.method ?? (body === undefined ? 'GET' : 'POST'),
        body,
        headers: {
          accept,
          'user-agent': userAgent,
          ...(json === undefined ? {} : { 'content-type': 'application/json' }),
          ...(login && { authorization: `Basic ${Buffer.from(login).toString('base64')}` }),
          ...headers,
        },
      });
      const bytes = await readLimited(response.body ?? [], maxBytes);
      const dateMs = Date.parse(response.headers.get('date') ?? '') || undefined;
      const location = response.headers.get('location');
      if (response.ok) return { bytes, dateMs };
      if (response.status >= 400 || !location) {
        throw new HttpError(
          `the server answered ${response.status}${problemOf(bytes)}`,
          response.status,
          retryAfterMs(response.headers.get('retry-after'), dateMs),
        );
      }
      url = new URL(location, url);
    }
    throw new HttpError(`more than ${MAX_REDIRECTS} redirects`);
  }
}

async function readLimited(body: AsyncIterable<Uint8Array> | never[], maxBytes: number): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body) {
    if ((size += chunk.length) > maxBytes) throw new HttpError(`the reply is too large: over ${maxBytes / 1e6} MB`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** The title and detail of an `application/problem+json` reply. */
function problemOf(bytes: Buffer): string {
  try {
    const { title, detail } = JSON.parse(bytes.toString('utf8', 0, 10_000)) as Record<string, unknown>;
    return [title, detail].flatMap((text) => (typeof text === 'string' ? `: ${shortened(text, 200)}` : [])).join('');
  } catch {
    return '';
  }
}

/** Seconds, or a date. */
function retryAfterMs(header: string | null, serverNowMs = Date.now()): number | undefined {
  if (!header) return undefined;
  return /^\d+$/.test(header) ? Number(header) * 1000 : Math.max(0, Date.parse(header) - serverNowMs) || undefined;
}

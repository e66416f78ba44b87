/** Keeps a web server's copy of the public feed in step by HTTP PUT. Nothing waits for it. */
import type { UploadConfig } from '../../config/public-feed.js';
import type { Report } from '../../core/report.js';
import { blameClock } from '../../core/time/certificate-dates.js';
import { type Cancel, every, MINUTE_MS, SECOND_MS } from '../../core/time/clock.js';
import type { StationClock } from '../../core/time/station-clock.js';
import { VERSION } from '../../core/version.js';
import { HttpError, WebClient } from '../../links/http.js';
import { MAX_FEED_BYTES } from '../../protocol/cap/limits.js';
import { messageOf } from '../../protocol/input-error.js';
import { FILE_NAMES, type FileName, type Files, type PublicFiles } from './files.js';

const FAULT = 'public-feed-upload';
const FAILURES_BEFORE_FAULT = 2;
const LONGEST_RETRY_MS = 30 * SECOND_MS;

export class Upload {
  readonly #client: WebClient;
  readonly #headers: Record<string, string> = {};
  /** The tag of what the server is known to have. */
  readonly #sent = new Map<FileName, string>();
  readonly #stopLooking: Cancel;
  #tried: Files | undefined;
  #refreshedMs = -Infinity;
  #retryMs = Infinity;
  #failures = 0;
  #busy = false;
  #stopped = false;

  constructor(
    private readonly settings: UploadConfig,
    private readonly files: PublicFiles,
    private readonly clock: StationClock,
    private readonly report: Report,
  ) {
    const { user, password, token, timeoutSeconds } = settings;
    if (token) this.#headers.authorization = `Bearer ${token}`;
    if (user) this.#headers.authorization = `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`;
    this.#client = new WebClient({
      timeoutMs: timeoutSeconds * SECOND_MS,
      maxBytes: MAX_FEED_BYTES,
      userAgent: `Capstan/${VERSION}`,
      // A redirect could take the login elsewhere, or end at a login page that answers 200.
      mayContact: ({ href }) => FILE_NAMES.some((name) => this.#urlOf(name).href === href),
    });
    this.#stopLooking = every(clock, SECOND_MS / 2, () => this.#look());
  }

  stop(): void {
    this.#stopped = true;
    this.#stopLooking();
    this.#client.close();
    this.report.faults.clear(FAULT);
  }

  /** One round at a time, so that an older file can never overtake a newer. A change does not wait out a back-off. */
  #look(): void {
    if (this.#busy) return;
    const nowMs = this.clock.monotonicMs();
    const files = this.files.current;
    if (nowMs - this.#refreshedMs >= this.settings.everyMinutes * MINUTE_MS) {
      this.#refreshedMs = nowMs;
      this.#sent.clear();
    } else if (files === this.#tried && nowMs < this.#retryMs) return;
    [this.#busy, this.#tried] = [true, files];
    void this.#sendAll(files).finally(() => (this.#busy = false));
  }

  async #sendAll(files: Files): Promise<void> {
    let failure: { name: FileName; error: unknown } | undefined;
    for (const name of FILE_NAMES.filter((name) => this.#sent.get(name) !== files[name].etag)) {
      try {
        await this.#send(name, files[name]);
      } catch (error) {
        failure ??= { name, error };
        // A server may refuse one kind of file and take the rest. One that does not answer will take none.
        if ((error as HttpError).status === undefined) break;
      }
    }
    // A server that only pretended to store one file has probably stored none.
    if ((failure?.error as HttpError | undefined)?.status === 200) this.#sent.clear();
    if (this.#stopped) return;
    this.#failures = failure ? this.#failures + 1 : 0;
    const restMs = Math.min(SECOND_MS * 2 ** (this.#failures - 1), LONGEST_RETRY_MS);
    this.#retryMs = failure ? this.clock.monotonicMs() + restMs : Infinity;
    if (!failure) this.report.faults.clear(FAULT);
    else if (this.#failures >= FAILURES_BEFORE_FAULT) this.#raise(failure.name, failure.error);
  }

  async #send(name: FileName, { type, body, etag }: Files[FileName]): Promise<void> {
    const url = this.#urlOf(name);
    // After a request that fails, the server may have either version.
    this.#sent.delete(name);
    await this.#client.request(url, { method: 'PUT', body, headers: { ...this.#headers, 'content-type': type } });
    if (name === 'feed.json' && this.settings.readBack) {
      const problem = await this.#client
        .request(url, { headers: { ...this.#headers, 'cache-control': 'no-cache' } })
        .then(
          ({ bytes }) => bytes.toString() !== body && 'it gives back something else',
          (error: unknown) => `it cannot be read back: ${messageOf(error)}`,
        );
      if (problem) throw new HttpError(`the server took the file, but ${problem}`, 200);
    }
    this.#sent.set(name, etag);
  }

  #raise(name: FileName, error: unknown): void {
    const cause = `${name} did not reach ${this.#urlOf(name).host}: ${messageOf(error)}`;
    const { problem, advice } = blameClock(cause, adviceFor((error as HttpError).status), this.clock);
    this.report.faults.set(FAULT, {
      part: 'system',
      summary: `The website’s alerts are not being updated. ${problem}`,
      advice: `The air is not affected, and Capstan keeps trying. ${advice}`,
    });
  }

  #urlOf(name: FileName): URL {
    const url = new URL(this.settings.url);
    url.pathname = url.pathname.replace(/\/*$/, `/${name}`);
    return url;
  }
}

function adviceFor(status: number | undefined): string {
  if (status === undefined) return 'Check the address, which must not redirect, and the site’s internet connection.';
  if (status === 200) return 'Check that the server stores the file and does not cache it, or turn off readBack.';
  if (status === 401 || status === 403) return 'Check the login, and that it may write to that folder.';
  return status < 500
    ? 'Check that the folder exists and that the server allows PUT.'
    : 'The fault is at the web server.';
}

/** Keeps the web server listening where the configuration says. A port that is taken is a fault, and never stops the air. */
import type { AddressInfo } from 'node:net';
import type { FastifyInstance } from 'fastify';
import type { Config } from '../../config/schema.js';
import type { Report } from '../../core/report.js';
import { systemClock } from '../../core/time/clock.js';
import { loadCertificate } from '../../http/certificate.js';
import { createWebServer, type WebOptions } from '../../http/web-server.js';
import { keepOpen, type Link } from '../../links/link.js';

export interface WebHostOptions extends Omit<WebOptions, 'tls'> {
  dataFolder: string;
  faults: Report['faults'];
  /** For the bench, where any port will do and the address is printed. */
  anyPortIfTaken?: boolean;
  listening(url: string): void;
}

export class WebHost {
  #link: Link | undefined;
  #key = '';
  #closed: Promise<unknown> = Promise.resolve();

  constructor(private readonly options: WebHostOptions) {}

  /** Moves the server if its address or certificate has changed. */
  sync(): void {
    const { host, port, https } = this.options.settings();
    const key = JSON.stringify([host, port, https]);
    if (key === this.#key) return;
    this.#key = key;
    this.#link?.close();
    const setFault = (problem?: string) =>
      this.options.faults.set(
        'dashboard',
        problem !== undefined && {
          part: 'system',
          summary: `The dashboard cannot listen on ${host}:${port}: ${problem}`,
          advice: 'Change http.host or http.port, or the certificate.',
        },
      );
    this.#link = keepOpen(systemClock, setFault, ({ opened, failed }) => {
      const started = this.#closed.then(() => this.#listen(this.options.settings()));
      started.then(opened, failed);
      return { close: () => void (this.#closed = started.then((server) => server.close()).catch(() => undefined)) };
    });
  }

  async close(): Promise<void> {
    this.#link?.close();
    await this.#closed;
  }

  async #listen(settings: Config['http']): Promise<FastifyInstance> {
    const { host, port } = settings;
    const tls = await loadCertificate(settings, this.options.dataFolder);
    const server = await createWebServer({ ...this.options, tls });
    try {
      await server.listen({ host, port }).catch((error: NodeJS.ErrnoException) => {
        if (error.code !== 'EADDRINUSE' || !this.options.anyPortIfTaken) throw error;
        return server.listen({ host, port: 0 });
      });
    } catch (error) {
      await server.close();
      throw error;
    }
    const shown = ['0.0.0.0', '::'].includes(host) ? '127.0.0.1' : host.includes(':') ? `[${host}]` : host;
    this.options.listening(`${tls ? 'https' : 'http'}://${shown}:${(server.server.address() as AddressInfo).port}`);
    return server;
  }
}

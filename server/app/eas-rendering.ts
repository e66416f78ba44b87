/** Collects the EAS activations that a virtual station would send, and writes them one after another to a file. */
import { WavWriter } from '../dsp/wav.js';
import { type Request, requestFor } from '../eas/activation-rules.js';
import { assemble } from '../eas/assemble.js';
import { identityOf } from '../eas/header-alert.js';
import { AUDIO_RATE_HZ } from '../protocol/same/burst.js';
import type { Station } from './station.js';

export class EasRendering {
  readonly #requests: Request[] = [];

  constructor(
    private readonly station: Station,
    warn: (text: string) => void,
  ) {
    station.on('decided', ({ record, reading, bulletin }) => {
      if (!record.decision.air || reading?.intent !== 'issue' || bulletin?.state !== 'active') return;
      const request = requestFor(bulletin, reading.infos, {
        config: station.config,
        zone: station.clock.zone,
        isOwn: (code) => station.manager.coverage.includes(code),
        activatedBefore: this.#requests.some(({ bulletinId }) => bulletinId === bulletin.id),
        warn,
      });
      if (request && !this.#requests.some(({ header }) => identityOf(header) === identityOf(request.header)))
        this.#requests.push(request);
    });
  }

  /** Gives the number of activations. Audio that an alert only links to is not fetched. */
  async write(file: string): Promise<number> {
    const { eas } = this.station.config;
    const wav = new WavWriter(file, AUDIO_RATE_HZ);
    for (const request of this.#requests) {
      wav.write(new Int16Array(AUDIO_RATE_HZ / 2));
      wav.write((await assemble(request, { ...eas, audio: { ...eas.audio, fetch: false } })).samples);
    }
    wav.close();
    return this.#requests.length;
  }
}

/** Gives an activation its audio: made now, made before a restart, or relayed as it is heard. */
import type { EasConfig } from '../../config/eas.js';
import type { Activation } from '../../core/alert/activation.js';
import { bytesOf } from '../../dsp/pcm.js';
import { AUDIO_RATE_HZ } from '../../protocol/same/burst.js';
import type { OffAirMessage } from '../off-air/recorder.js';
import type { Audio } from '../playout/player.js';
import { assemble, atLevel, MAX_NATIONAL_SECONDS, opening } from './assemble.js';
import type { AudioFiles } from './audio-files.js';
import { endMarkers } from './signals.js';

export class ActivationAudio {
  readonly #storing = new Set<Promise<unknown>>();

  constructor(
    private readonly files: AudioFiles,
    private readonly settings: () => EasConfig,
    private readonly save: (activation: Activation) => void,
  ) {}

  /** Each call of what it gives starts the audio from the top. */
  async prepare(activation: Activation, heard: OffAirMessage | undefined, resumed: boolean): Promise<() => Audio> {
    if (heard && activation.live) {
      activation.detail = 'the message, live off air';
      return () => this.#live(activation, heard);
    }
    const made = resumed && this.files.made(activation);
    if (made) return () => [made];
    const { scripts = activation.scripts, recorded = await heard?.whole } = resumed ? this.files.kept(activation) : {};
    const { samples, detail } = await assemble({ ...activation, scripts }, this.settings(), recorded);
    activation.detail = detail;
    this.#store(activation, samples);
    return () => [samples];
  }

  /** Settles when the WAV files that are being written are on record. */
  async stored(): Promise<void> {
    await Promise.all(this.#storing);
  }

  /** The national message cannot wait for its own end, so it is relayed as it comes. */
  async *#live(activation: Activation, heard: OffAirMessage): AsyncGenerator<Int16Array> {
    const settings = this.settings();
    const sent = [atLevel(opening(activation.header, true, settings), settings)];
    const end = atLevel(endMarkers(), settings);
    let length = 0;
    try {
      yield sent[0]!;
      for await (const audio of heard.live()) {
        const samples = atLevel([audio], this.settings());
        // It may run for hours, and only its start is kept for the record.
        if ((length += samples.length) <= MAX_NATIONAL_SECONDS * AUDIO_RATE_HZ) sent.push(samples);
        yield samples;
      }
    } finally {
      this.#store(activation, new Int16Array(Buffer.concat([...sent, end].map(bytesOf)).buffer));
    }
    yield end;
  }

  /** The air does not wait for the disk. */
  #store(activation: Activation, samples: Int16Array): void {
    const storing = this.files
      .store(activation, samples)
      .then((file) => file && this.save(Object.assign(activation, { file })))
      // The store may have closed meanwhile.
      .catch(() => undefined)
      .finally(() => this.#storing.delete(storing));
    this.#storing.add(storing);
  }
}

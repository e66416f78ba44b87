/** Speech for the dashboard to play: what an alert would say, or a pronunciation on trial. It never has tones. */
import type { Script } from '../../core/alert/activation.js';
import { originatorOf } from '../../core/alert/eas-mapping.js';
import { toSigned16 } from '../../dsp/pcm.js';
import { encodeWav } from '../../dsp/wav.js';
import { MAX_MESSAGE_SECONDS } from '../../eas/audio/assemble.js';
import { scriptOf } from '../../eas/audio/script.js';
import { speak } from '../../eas/speech/speech.js';
import type { SpeechTrial } from '../../http/backend.js';
import { readDocument } from '../../protocol/cap/document.js';
import { InputError, messageOf } from '../../protocol/input-error.js';
import { AUDIO_RATE_HZ } from '../../protocol/same/burst.js';
import { MAX_LOCATIONS } from '../../protocol/same/header.js';
import type { Records } from '../../store/records.js';
import type { Station } from '../station.js';

export class SpeechPreview {
  #busy = false;

  constructor(
    private readonly station: Station,
    private readonly records: Records,
  ) {}

  /** Undefined for a record that has no text. */
  async ofAlert(id: number): Promise<Uint8Array | undefined> {
    const details = this.records.details(id);
    if (!details?.text) return undefined;
    const [item] = readDocument(this.records.bytes(id) ?? Buffer.alloc(0));
    const { reading, accounts } =
      item?.type === 'alert' ? this.station.manager.preview(item, details.event ?? undefined) : {};
    // A header heard off air has no document, and an end has no activation. Their text is read as it is.
    if (!reading || !accounts || reading.intent !== 'issue' || reading.ending)
      return this.#say({ language: 'en', text: details.text });
    const { alert, infos, eventCode = '' } = reading;
    const header = {
      originator: originatorOf(alert, infos[0]),
      event: eventCode,
      locations: accounts[0].situations[0].places.slice(0, MAX_LOCATIONS),
    };
    return this.#say(scriptOf(header, accounts[0], infos[0], this.station.clock.zone));
  }

  ofTrial({ text, language, pronunciations }: SpeechTrial): Promise<Uint8Array> {
    return this.#say({ language, text }, pronunciations);
  }

  /** One at a time, so that it can never keep a real activation's voice waiting for the processor. */
  async #say(script: Script, pronunciations?: Record<string, string>): Promise<Uint8Array> {
    const { speech } = this.station.config.eas;
    if (speech.command?.length === 0)
      throw new InputError('Speech is switched off, because eas.speech.command is empty.');
    if (this.#busy) throw new InputError('Other speech is being made. Try again in a moment.');
    this.#busy = true;
    try {
      const { samples } = await speak(
        script,
        { ...speech, pronunciations: pronunciations ?? speech.pronunciations },
        MAX_MESSAGE_SECONDS,
      );
      return encodeWav(toSigned16(samples), AUDIO_RATE_HZ);
    } catch (error) {
      throw new InputError(`The voice failed: ${messageOf(error)}`);
    } finally {
      this.#busy = false;
    }
  }
}

/** An activation's audio on disk: its WAV for the record, and while it waits, what a restart would otherwise lose. */
import { readFileSync, rmSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Activation, Script } from '../../core/alert/activation.js';
import type { Report } from '../../core/report.js';
import { explainSystemError } from '../../core/system-error.js';
import { bytesOf, mono16, PcmDecoder, toSigned16 } from '../../dsp/pcm.js';
import { encodeWav, wavHeader } from '../../dsp/wav.js';
import { writeAtomically } from '../../links/atomic-file.js';
import { AUDIO_RATE_HZ } from '../../protocol/same/burst.js';
import type { OffAirMessage } from '../off-air/recorder.js';
import { MAX_MESSAGE_SECONDS } from './assemble.js';

/** A crash loses at most this much of a message that is still being recorded. */
const KEEP_EVERY_SECONDS = 10;
const KINDS = ['scripts', 'recording'] as const;

/** A full disk must not keep an activation off the air, so nothing here throws. Without a folder, nothing is stored. */
export class AudioFiles {
  /** Stops following the recording of each activation that has one. */
  readonly #following = new Map<Activation, () => void>();

  constructor(
    private readonly folder: string | undefined,
    private readonly report: Report,
  ) {}

  /** Gives the WAV's name once all of it is on the disk. */
  async store(activation: Activation, samples: Int16Array): Promise<string | undefined> {
    if (this.folder === undefined) return undefined;
    const file = `${activation.id}-${activation.event}.wav`;
    try {
      await mkdir(this.folder, { recursive: true });
      await writeFile(join(this.folder, file), encodeWav(samples, AUDIO_RATE_HZ), { flush: true });
      return file;
    } catch (error) {
      this.#warn(activation, error);
      return undefined;
    }
  }

  /** The whole activation as it was made before a restart. A live one's WAV has only what went out. */
  made({ file, live }: Activation): Int16Array | undefined {
    const bytes = file && !live ? this.#read(file) : undefined;
    if (!bytes) return undefined;
    const data = new Uint8Array(bytes.subarray(wavHeader(AUDIO_RATE_HZ).length));
    const samples = new Int16Array(data.buffer, 0, data.length >> 1);
    // Its header states its length, so a file that was cut short differs.
    return samples.length > 0 && bytes.equals(encodeWav(samples, AUDIO_RATE_HZ)) ? samples : undefined;
  }

  /** Keeps the audio that came with an activation, which its stored record leaves out, until `release`. */
  keep(activation: Activation, heard?: OffAirMessage): void {
    if (this.folder === undefined) return;
    if (activation.scripts.some(({ audio }) => audio?.base64))
      this.#write(activation, 'scripts', JSON.stringify(activation.scripts));
    if (!heard) return;
    let keptSeconds = 0;
    const write = () => {
      keptSeconds = heard.seconds;
      if (keptSeconds > 0) this.#write(activation, 'recording', bytesOf(toSigned16(heard.soFar)));
    };
    const onChange = () => {
      const grown = heard.seconds >= keptSeconds + KEEP_EVERY_SECONDS && heard.seconds <= MAX_MESSAGE_SECONDS;
      if (heard.ended || grown) write();
    };
    write();
    heard.on('change', onChange);
    this.#following.set(activation, () => heard.off('change', onChange));
  }

  kept(activation: Activation): { scripts?: Script[]; recorded?: Float32Array } {
    const [scripts, recording] = KINDS.map((kind) => this.#read(nameOf(activation, kind)));
    const recorded = recording && new PcmDecoder(mono16(AUDIO_RATE_HZ)).decode(recording);
    try {
      return { scripts: scripts && (JSON.parse(String(scripts)) as Script[]), recorded };
    } catch {
      // The record's own scripts still have the words.
      return { recorded };
    }
  }

  release(activation: Activation): void {
    this.#following.get(activation)?.();
    this.#following.delete(activation);
    if (this.folder === undefined) return;
    try {
      for (const kind of KINDS) rmSync(join(this.folder, nameOf(activation, kind)), { force: true });
    } catch {
      // A disk that takes no writes has a fault of its own.
    }
  }

  #read(name: string): Buffer | undefined {
    try {
      return this.folder === undefined ? undefined : readFileSync(join(this.folder, name));
    } catch {
      return undefined;
    }
  }

  #write(activation: Activation, kind: (typeof KINDS)[number], content: string | Uint8Array): void {
    try {
      writeAtomically(join(this.folder!, nameOf(activation, kind)), content);
    } catch (error) {
      this.#warn(activation, error);
    }
  }

  #warn({ bulletinId }: Activation, error: unknown): void {
    const text = `The EAS audio could not be stored: ${explainSystemError(error)}`;
    this.report.log({ level: 'warning', text, bulletinId });
  }
}

/** Numbers start again with a new database, and the time keeps an old alert's audio out of a new one. */
function nameOf({ id, createdMs }: Activation, kind: (typeof KINDS)[number]): string {
  return `${id}-${Math.round(createdMs)}.${kind}`;
}

/** Records the message that follows a header heard off air, without the sender's own codes and attention tone. */
import { EventEmitter, once } from 'node:events';
import type { SameEvent } from '../../contracts/heard.js';
import { mono16, PcmDecoder } from '../../dsp/pcm.js';
import { ATTENTION_HZ, AUDIO_RATE_HZ, BAUD, PREAMBLE_BYTES, WEATHER_TONE_HZ } from '../../protocol/same/burst.js';
import { MAX_MESSAGE_SECONDS } from '../audio/assemble.js';
import { join } from '../audio/signals.js';

const BLOCK = AUDIO_RATE_HZ / 10;
const BLOCK_SECONDS = 0.1;
/** Blocks wait this long, because a burst is recognized only after its preamble, and none may get into the message. */
const HOLD_BLOCKS = 6;
/** The third burst comes within this of the header's report. A later burst belongs to a new header. */
const OWN_BURST_WITHIN_SECONDS = 2.5;
const LONGEST_LEAD_IN_SECONDS = 35;
/** What comes before an attention tone is hiss or a garbled burst, if it is no longer than this. */
const LONGEST_FALSE_START_SECONDS = 8;
/** The national message has no end but its marker. Its relay runs seconds behind, so only this much is held. */
const MAX_BLOCKS = 300 / BLOCK_SECONDS;

export class OffAirMessage extends EventEmitter {
  readonly #blocks: Float32Array[] = [];
  /** How many blocks came before those that are held. */
  #forgotten = 0;
  ended = false;
  readonly whole = once(this, 'end').then(() => this.soFar);

  get soFar(): Float32Array {
    return join(this.#blocks);
  }

  get seconds(): number {
    return this.#blocks.length * BLOCK_SECONDS;
  }

  add(block: Float32Array): void {
    if (this.#blocks.push(block) > MAX_BLOCKS) this.forget(1);
    this.emit('change');
  }

  forget(count = this.#blocks.length): void {
    this.#forgotten += this.#blocks.splice(0, count).length;
  }

  end(): void {
    this.ended = true;
    this.emit('change');
    this.emit('end');
  }

  /** From the start, and then as it comes. While nothing does, it gives silence, so that the player keeps running. */
  async *live(): AsyncGenerator<Float32Array> {
    let next = 0;
    const peek = () => this.#blocks[(next = Math.max(next, this.#forgotten)) - this.#forgotten];
    while (peek() || !this.ended) {
      if (!peek()) await once(this, 'change', { signal: AbortSignal.timeout(1000) }).catch(() => undefined);
      const block = peek();
      if (block) next++;
      yield block ?? new Float32Array(BLOCK);
    }
  }
}

interface Recording {
  message: OffAirMessage;
  headerSeconds: number;
  burstSeconds: number;
  /** Nothing before this is kept. */
  fromSeconds: number;
  limitSeconds: number;
  toneHeard?: boolean;
}

export class Recorder {
  readonly #pcm = new PcmDecoder(mono16(AUDIO_RATE_HZ));
  #partial: Float32Array = new Float32Array(0);
  #held: Float32Array[] = [];
  /** The time of the first held block. */
  #seconds = 0;
  #recording: Recording | undefined;

  constructor(private readonly onHeader: (text: string, message: OffAirMessage) => void) {}

  /** The events' times count from the first of these samples. */
  push(samples: Int16Array, events: readonly SameEvent[]): void {
    const startSeconds = this.#seconds + this.#held.length * BLOCK_SECONDS + this.#partial.length / AUDIO_RATE_HZ;
    const audio = join([
      this.#partial,
      this.#pcm.decode(new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength)),
    ]);
    const whole = audio.length - (audio.length % BLOCK);
    for (let at = 0; at < whole; at += BLOCK) this.#held.push(audio.slice(at, at + BLOCK));
    this.#partial = audio.subarray(whole);
    for (const event of events) this.#hear({ ...event, seconds: startSeconds + event.seconds });
    this.#release(this.#seconds + (this.#held.length - HOLD_BLOCKS) * BLOCK_SECONDS);
  }

  /** For when the audio has stopped for good. */
  end(): void {
    this.#recording?.message.end();
    this.#recording = undefined;
  }

  #hear(event: SameEvent): void {
    this.#release(event.seconds);
    const recording = this.#recording;
    if (event.type === 'burst' && recording && event.seconds - recording.headerSeconds < OWN_BURST_WITHIN_SECONDS) {
      recording.fromSeconds = event.seconds + recording.burstSeconds;
      return;
    }
    // A new header ends the message too, so that a missed end marker cannot swallow the next alert.
    this.end();
    if (event.type !== 'header') return;
    const message = new OffAirMessage();
    const limitSeconds = event.text.slice(9, 12) === 'EAN' ? Infinity : MAX_MESSAGE_SECONDS;
    const burstSeconds = (1.02 * 8 * (PREAMBLE_BYTES + event.text.length + 4)) / BAUD;
    this.#recording = {
      message,
      headerSeconds: event.seconds,
      burstSeconds,
      fromSeconds: event.seconds + 1.2,
      limitSeconds,
    };
    this.onHeader(event.text, message);
  }

  #release(upToSeconds: number): void {
    for (
      ;
      this.#held.length > 0 && this.#seconds + BLOCK_SECONDS <= upToSeconds + 1e-6;
      this.#seconds += BLOCK_SECONDS
    ) {
      const block = this.#held.shift()!;
      const recording = this.#recording;
      if (!recording || this.#seconds < recording.fromSeconds) continue;
      const { message, headerSeconds, limitSeconds } = recording;
      const early = this.#seconds - headerSeconds < LONGEST_LEAD_IN_SECONDS;
      const mayBeFalse = early && !recording.toneHeard && message.seconds < LONGEST_FALSE_START_SECONDS;
      if (mayBeFalse && this.#held.length >= 3 && [block, ...this.#held.slice(0, 3)].every(isTone)) {
        recording.toneHeard = true;
        message.forget();
      }
      if (!early || message.seconds > 0 || !isToneOrSilence(block)) message.add(block);
      if (message.seconds >= limitSeconds) this.end();
    }
  }
}

function powerOf(block: Float32Array): number {
  return block.reduce((sum, sample) => sum + sample * sample, 0) / block.length;
}

function isToneOrSilence(block: Float32Array): boolean {
  return powerOf(block) < 1e-4 || isTone(block);
}

function isTone(block: Float32Array): boolean {
  const inTones = [...ATTENTION_HZ, WEATHER_TONE_HZ].reduce((sum, hz) => {
    let [re, im] = [0, 0];
    block.forEach((sample, i) => {
      re += sample * Math.cos((2 * Math.PI * hz * i) / AUDIO_RATE_HZ);
      im += sample * Math.sin((2 * Math.PI * hz * i) / AUDIO_RATE_HZ);
    });
    return sum + (2 * (re * re + im * im)) / block.length ** 2;
  }, 0);
  return inTones > 0.4 * powerOf(block) && inTones > 1e-5;
}

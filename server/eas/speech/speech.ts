/** A script in, speech that fits its seconds out. It ends at a sentence, and the description is what gives way. */
import type { EasConfig } from '../../config/eas.js';
import type { Script } from '../../core/alert/activation.js';
import { AUDIO_RATE_HZ } from '../../protocol/same/burst.js';
import { decodeAudio } from '../audio/decode-audio.js';
import { join, silence } from '../audio/signals.js';
import { sentencesOf } from './spelling.js';
import { type Voice, voicesFor } from './voices.js';

export interface Speech {
  samples: Float32Array;
  /** What the voice was given, and said whole. */
  sentences: string[];
}

/** A first guess. Each run of the voice gives a better one. */
const CHARACTERS_PER_SECOND = 14;
/** The share of the time left that is asked for, since a run that overshoots is wasted. */
const AIM = 0.96;
const PAUSE_SECONDS = 0.4;
const MAX_RUNS = 6;

export async function speak(script: Script, settings: EasConfig['speech'], maxSeconds: number): Promise<Speech> {
  const { text, language, essentialLength = text.length } = script;
  const [essential = [], rest = []] = [text.slice(0, essentialLength), text.slice(essentialLength)].map((words) =>
    sentencesOf(words, language, settings.pronunciations),
  );
  let failure: unknown;
  for (const voice of voicesFor(language, settings)) {
    try {
      return await speakWith(
        voice,
        [...essential, ...rest],
        essential.length,
        maxSeconds,
        settings.timeoutSeconds * 1000,
      );
    } catch (error) {
      failure = error;
    }
  }
  throw failure;
}

/** The essential sentences are made first and by themselves, so that a slow voice costs only the description. */
export async function speakWith(
  voice: Voice,
  sentences: string[],
  essentialCount: number,
  maxSeconds: number,
  timeoutMs: number,
): Promise<Speech> {
  const endMs = performance.now() + timeoutMs;
  const pieces: Float32Array[] = [];
  let [said, roomSeconds, rate, most] = [0, maxSeconds, CHARACTERS_PER_SECOND, essentialCount];
  for (let run = 0; run < MAX_RUNS; run++) {
    let count = 0;
    // The instruction is tried whole, whatever the guess says.
    const budget = run === 0 ? 2 * roomSeconds * rate : roomSeconds * rate * AIM;
    for (let length = 0; count < most && (length += (sentences[said + count]?.length ?? Infinity) + 1) <= budget;)
      count++;
    if (count === 0 && said > 0) break;
    const words = sentences.slice(said, said + Math.max(1, count)).join(' ');
    let samples: Float32Array;
    try {
      samples = await decodeAudio(
        await voice(words, said === 0 ? timeoutMs : Math.max(1, endMs - performance.now())),
        2 * maxSeconds,
      );
    } catch (error) {
      if (said === 0) throw error;
      break;
    }
    const seconds = samples.length / AUDIO_RATE_HZ;
    rate = words.length / Math.max(seconds, 0.1);
    // An opening sentence that overruns by itself is still better cut than left out.
    if (seconds > roomSeconds && (said > 0 || (count > 1 && run < MAX_RUNS - 1))) most = count - 1;
    else {
      pieces.push(samples, silence(PAUSE_SECONDS));
      [said, roomSeconds, most] = [said + Math.max(1, count), roomSeconds - seconds - PAUSE_SECONDS, Infinity];
    }
  }
  return { samples: join(pieces.slice(0, -1)), sentences: sentences.slice(0, said) };
}

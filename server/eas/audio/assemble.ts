/** Puts an activation's audio together: three headers, the attention signal, the message, three end markers. */
import type { EasConfig } from '../../config/eas.js';
import type { Activation } from '../../core/alert/activation.js';
import { toSigned16 } from '../../dsp/pcm.js';
import { AUDIO_RATE_HZ } from '../../protocol/same/burst.js';
import { type MessageAudio, messageAudio } from './message-audio.js';
import { attentionSignal, codes, endMarkers, join, normalise } from './signals.js';

/** 47 CFR 11.33(a)(9): a decoder may reset after two minutes, except for the national message. */
export const MAX_MESSAGE_SECONDS = 120;
/** The national message has no limit in the rules. This one bounds the memory that a file of it can take. */
export const MAX_NATIONAL_SECONDS = 1800;
/** A recording this short is the hiss between a header and its end marker. */
const MIN_RECORDED_SECONDS = 2;

export function atLevel(parts: readonly Float32Array[], { levelDb }: EasConfig): Int16Array {
  const gain = 10 ** (levelDb / 20);
  return toSigned16(join(parts).map((sample) => sample * gain));
}

/** The headers, and the attention signal only if a message follows. */
export function opening(header: string, hasMessage: boolean, settings: EasConfig): Float32Array[] {
  return [...codes(header), ...(hasMessage ? attentionSignal(settings.attentionSeconds) : [])];
}

/** `recorded` is the message of an alert that was heard off air. */
export async function assemble(
  activation: Pick<Activation, 'header' | 'event' | 'scripts'>,
  settings: EasConfig,
  recorded?: Float32Array,
): Promise<{ samples: Int16Array; detail: string }> {
  const maxSeconds = activation.event === 'EAN' ? MAX_NATIONAL_SECONDS : MAX_MESSAGE_SECONDS;
  const messages: MessageAudio[] =
    recorded && recorded.length >= MIN_RECORDED_SECONDS * AUDIO_RATE_HZ
      ? [{ samples: recorded.subarray(0, maxSeconds * AUDIO_RATE_HZ), detail: 'the message as heard off air' }]
      : await Promise.all(activation.scripts.map((script) => messageAudio(script, settings, maxSeconds)));
  const [first, ...translations] = messages
    .map(({ samples }) => samples)
    .filter(({ length }) => length > 0)
    .map(normalise);
  // The ECIG guide puts further languages after the end markers, so that they cost no relaying station its two minutes.
  const parts = [
    ...opening(activation.header, first !== undefined, settings),
    ...(first ? [first] : []),
    ...endMarkers(),
    ...translations,
  ];
  return {
    samples: atLevel(parts, settings),
    detail: messages.map(({ detail }) => detail).join(' / ') || 'codes only',
  };
}

/** The sounds of an activation (47 CFR 11.31 and 11.32), as samples from −1 to 1. */
import { ATTENTION_HZ, AUDIO_RATE_HZ, BAUD, burstBits, MARK_HZ, SPACE_HZ } from '../../protocol/same/burst.js';
import { END_OF_MESSAGE } from '../../protocol/same/header.js';

/** A tone that starts at full level clicks, and the click reaches outside the 200 to 4000 Hz that the rules allow. */
const FADE_SECONDS = 0.005;
const LINE_UP_HZ = 1000;

export function silence(seconds: number, rateHz = AUDIO_RATE_HZ): Float32Array {
  return new Float32Array(Math.round(seconds * rateHz));
}

/** Each bit holds whole cycles, so the phase runs on unbroken. Bits keep their true length, between samples. */
export function burst(text: string, rateHz = AUDIO_RATE_HZ): Float32Array {
  const bits = burstBits(text);
  return Float32Array.from({ length: Math.ceil((bits.length * rateHz) / BAUD) }, (_, i) => {
    const position = (i * BAUD) / rateHz;
    return Math.sin((2 * Math.PI * (position % 1) * (bits[Math.floor(position)] ? MARK_HZ : SPACE_HZ)) / BAUD);
  });
}

/** Three times, each followed by a second's pause. */
export function codes(text: string): Float32Array[] {
  const one = burst(text);
  return [one, silence(1), one, silence(1), one, silence(1)];
}

export function endMarkers(): Float32Array[] {
  return [silence(1), ...codes(END_OF_MESSAGE)];
}

export function attentionSignal(seconds: number): Float32Array[] {
  return [chord(ATTENTION_HZ, seconds), silence(1)];
}

/** For setting levels. No decoder responds to it. */
export function lineUpTone(seconds: number): Float32Array {
  return chord([LINE_UP_HZ], seconds);
}

function chord(frequenciesHz: readonly number[], seconds: number): Float32Array {
  return silence(seconds + 2 * FADE_SECONDS).map((_, i, { length }) => {
    const fade = Math.min(1, Math.min(i, length - 1 - i) / (FADE_SECONDS * AUDIO_RATE_HZ));
    return frequenciesHz.reduce(
      (sum, hz) => sum + (fade / frequenciesHz.length) * Math.sin((2 * Math.PI * hz * i) / AUDIO_RATE_HZ),
      0,
    );
  });
}

export function join(parts: readonly Float32Array[]): Float32Array {
  const whole = new Float32Array(parts.reduce((sum, part) => sum + part.length, 0));
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}

/** Brings a message up or down to the level of the codes, without turning near-silence into noise. */
export function normalise(samples: Float32Array): Float32Array {
  const peak = samples.reduce((highest, sample) => Math.max(highest, Math.abs(sample)), 0.05);
  return samples.map((sample) => sample / peak);
}

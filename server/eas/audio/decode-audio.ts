/** An audio file of any kind in, samples at the EAS rate out. */
import { mono16, PcmDecoder } from '../../dsp/pcm.js';
import { Interpolator, RateConverter } from '../../dsp/resampler.js';
import { isWav, readWavHeader } from '../../dsp/wav.js';
import { convertAudio } from '../../links/audio-file.js';
import { AUDIO_RATE_HZ } from '../../protocol/same/burst.js';
import { join } from './signals.js';

const LOWEST_RATE_HZ = 8000;

/** A WAV file at that rate or a lower one, which is what the voices give, needs no ffmpeg. */
export async function decodeAudio(bytes: Buffer, maxSeconds: number): Promise<Float32Array> {
  const header = isWav(bytes) ? readWavHeader(bytes) : undefined;
  const rateHz = header?.format.rateHz ?? 0;
  if (!header || rateHz > AUDIO_RATE_HZ || rateHz < LOWEST_RATE_HZ)
    return new PcmDecoder(mono16(AUDIO_RATE_HZ)).decode(await convertAudio(bytes, AUDIO_RATE_HZ, maxSeconds));
  const data = bytes.subarray(header.dataOffset, header.dataOffset + header.dataBytes);
  const samples = new PcmDecoder(header.format).decode(data).subarray(0, maxSeconds * rateHz);
  if (rateHz === AUDIO_RATE_HZ) return samples;
  const [doubler, converter] = [new Interpolator(2), new RateConverter(2 * rateHz, AUDIO_RATE_HZ)];
  const seconds = Array.from({ length: Math.ceil(samples.length / rateHz) }, (_, i) =>
    samples.subarray(i * rateHz, (i + 1) * rateHz),
  );
  return join(seconds.map((second) => converter.process(doubler.process(second)).slice()));
}

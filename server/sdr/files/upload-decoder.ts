/** Decodes a file that someone has brought, without being told whether it holds RDS or SAME. */
import type { Decoded, Finding } from '../../contracts/heard.js';
import { IQ_ENCODINGS } from '../../dsp/iq.js';
import { isWav, readWavHeader } from '../../dsp/wav.js';
import { compressedFormat, flacRateHz } from '../../links/audio-file.js';
import { END_OF_MESSAGE } from '../../protocol/same/header.js';
import { MIN_MULTIPLEX_RATE_HZ } from '../rds/matched-filter.js';
import { iqOfName } from './iq-files.js';
import { RecordingDecoder } from './recording-decoder.js';
import { type RdsRecordingOptions, readRdsRecording, readSameRecording } from './recordings.js';

const MAX_FINDINGS = 500;

type Options = Omit<RdsRecordingOptions, 'onMeasurement'>;

/** Audio is whatever is too slow to hold the subcarrier. */
function isAudio(bytes: Buffer, { input, rateHz, fileName = '' }: Options): boolean {
  const isSlow = (hz = Infinity) => hz < MIN_MULTIPLEX_RATE_HZ;
  if (isWav(bytes)) return isSlow(readWavHeader(bytes)?.format.rateHz);
  if ((input ?? iqOfName(fileName)?.input ?? '') in IQ_ENCODINGS) return false;
  const compressed = input ? undefined : compressedFormat(bytes);
  if (compressed === 'flac') return isSlow(flacRateHz(bytes));
  // Raw samples can begin as an MP3 frame does.
  return compressed === 'ogg' || (rateHz ? isSlow(rateHz) : compressed === 'mp3');
}

export async function decodeUpload(bytes: Buffer, options: Options): Promise<Decoded> {
  if (isAudio(bytes, options)) {
    const lines: string[] = [];
    for await (const events of readSameRecording([bytes], options.rateHz))
      lines.push(...events.map((event) => (event.type === 'header' ? event.text : END_OF_MESSAGE)));
    return { kind: 'same', lines };
  }

  const result: Extract<Decoded, { kind: 'rds' }> = { kind: 'rds', groups: 0, damaged: 0, findings: [] };
  let station: Finding | undefined;
  const decoder = new RecordingDecoder((finding) => {
    if (finding.type === 'station') station = finding;
    else if (result.findings.length < MAX_FINDINGS) result.findings.push(finding);
  });
  for await (const groups of readRdsRecording([bytes], {
    ...options,
    onMeasurement: (measurement) => (result.measurement = measurement),
  })) {
    for (const { group, atMs, symbols } of groups) decoder.push(group, atMs, symbols);
    result.groups += groups.length;
    result.damaged += groups.filter(({ group }) => group.includes(null)).length;
  }
  decoder.flush();
  return { ...result, findings: [...(station ? [station] : []), ...result.findings] };
}

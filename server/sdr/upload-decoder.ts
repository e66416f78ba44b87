/** Decodes a file that someone has brought, without being told whether it holds RDS or SAME. */
import type { Decoded, Finding } from '../core/heard.js';
import { isMp3 } from '../core/audio-file.js';
import { isWav, readWavHeader } from '../dsp/wav.js';
import { END_OF_MESSAGE } from '../protocol/same/header.js';
import { MIN_MULTIPLEX_RATE_HZ } from './rds/matched-filter.js';
import { RecordingDecoder } from './recording-decoder.js';
import { type RdsRecordingOptions, readRdsRecording, readSameRecording } from './recordings.js';

const MAX_FINDINGS = 500;

export async function decodeUpload(
  bytes: Buffer,
  options: Omit<RdsRecordingOptions, 'onMeasurement'>,
): Promise<Decoded> {
  const rateHz = isWav(bytes)
    ? readWavHeader(bytes)?.format.rateHz
    : options.input === 'cu8'
      ? undefined
      : options.rateHz;
  if ((rateHz && rateHz < MIN_MULTIPLEX_RATE_HZ) || (isMp3(bytes) && !options.input && !options.rateHz)) {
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
  for (const groups of readRdsRecording([bytes], {
    ...options,
    onMeasurement: (measurement) => (result.measurement = measurement),
  })) {
    for (const { group, atMs } of groups) decoder.push(group, atMs);
    result.groups += groups.length;
    result.damaged += groups.filter(({ group }) => group.includes(null)).length;
  }
  decoder.flush();
  return { ...result, findings: [...(station ? [station] : []), ...result.findings] };
}

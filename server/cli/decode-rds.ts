import { IQ_ENCODINGS } from '../dsp/iq.js';
import { formatSpyLine } from '../protocol/rds/spy.js';
import { iqOfName } from '../sdr/files/iq-files.js';
import { RecordingDecoder } from '../sdr/files/recording-decoder.js';
import { type RdsInput, readRdsRecording } from '../sdr/files/recordings.js';
import { fail, note } from './failure.js';
import { chunksOf, LineWriter } from './files.js';

export async function run(
  file: string,
  options: { input?: RdsInput; rate?: number; offset?: number; output: 'hex' | 'json' },
): Promise<void> {
  const lines = new LineWriter();
  const decoder =
    options.output === 'json' ? new RecordingDecoder((finding) => lines.write(JSON.stringify(finding))) : undefined;
  let count = 0;
  try {
    for await (const groups of readRdsRecording(chunksOf(file), {
      input: options.input,
      rateHz: options.rate,
      offsetHz: options.offset,
      fileName: file,
    })) {
      for (const { group, atMs, symbols } of groups) {
        if (decoder) decoder.push(group, atMs, symbols);
        else lines.write(formatSpyLine(group));
      }
      count += groups.length;
      // A live pipe is answered as it comes.
      if (file === '-') lines.flush();
    }
    decoder?.flush();
    lines.flush();
    const isRawIq = (options.input ?? iqOfName(file)?.input ?? '') in IQ_ENCODINGS;
    if (count === 0) note(`${file}: no RDS was found${isRawIq ? '. For raw IQ, check --rate and --offset.' : ''}`);
  } catch (error) {
    fail(error, file);
  }
}

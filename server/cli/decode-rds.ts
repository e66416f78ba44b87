import { formatSpyLine } from '../protocol/rds/spy.js';
import { RecordingDecoder } from '../sdr/recording-decoder.js';
import { type RdsInput, readRdsRecording } from '../sdr/recordings.js';
import { fail, note } from './failure.js';
import { chunksOf, LineWriter } from './files.js';

export function run(file: string, options: { input?: RdsInput; rate?: number; output: 'hex' | 'json' }): void {
  const lines = new LineWriter();
  const decoder =
    options.output === 'json' ? new RecordingDecoder((finding) => lines.write(JSON.stringify(finding))) : undefined;
  let count = 0;
  try {
    for (const groups of readRdsRecording(chunksOf(file), {
      input: options.input,
      rateHz: options.rate,
      fileName: file,
    })) {
      for (const { group, atMs } of groups) {
        if (decoder) decoder.push(group, atMs);
        else lines.write(formatSpyLine(group));
      }
      count += groups.length;
      // A live pipe is answered as it comes.
      if (file === '-') lines.flush();
    }
    decoder?.flush();
    lines.flush();
    if (count === 0) note(`${file}: no RDS was found`);
  } catch (error) {
    fail(error, file);
  }
}

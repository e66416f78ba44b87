import { END_OF_MESSAGE } from '../protocol/same/header.js';
import { readSameRecording } from '../sdr/files/recordings.js';
import { fail } from './failure.js';
import { chunksOf, LineWriter } from './files.js';

export async function run(file: string, { rate }: { rate?: number }): Promise<void> {
  const lines = new LineWriter();
  try {
    for await (const events of readSameRecording(chunksOf(file), rate)) {
      for (const event of events) lines.write(event.type === 'header' ? event.text : END_OF_MESSAGE);
      lines.flush();
    }
  } catch (error) {
    fail(error, file);
  }
}

import { InputError } from '../protocol/input-error.js';
import { explainFrame } from '../protocol/uecp/explain.js';
import { FrameReader, type ReadFrame } from '../protocol/uecp/frame.js';
import { fail } from './failure.js';
import { binaryChunksOf, LineWriter } from './files.js';

export function run(file: string): void {
  const reader = new FrameReader();
  const lines = new LineWriter();
  let count = 0;
  const print = (frames: ReadFrame[]) => {
    frames.forEach((frame) => lines.write(JSON.stringify(explainFrame(frame))));
    count += frames.length;
    lines.flush();
  };
  try {
    for (const chunk of binaryChunksOf(file)) print(reader.push(chunk));
    print(reader.end());
    if (count === 0) throw new InputError('it holds no UECP frame. A frame starts with the byte FE.');
  } catch (error) {
    fail(error, file);
  }
}

import { type LegacyFormat, LegacyReader } from '../protocol/alert2/legacy.js';
import type { Frame } from '../protocol/alert2/frame.js';
import { ReadingDecoder } from '../protocol/alert2/readings.js';
import { Alert2Reader } from '../protocol/alert2/stream.js';
import { InputError } from '../protocol/input-error.js';
import { fail, note } from './failure.js';
import { chunksOf } from './files.js';

function asText(this: Record<string, unknown>, key: string, value: unknown): unknown {
  const original = this[key];
  return Buffer.isBuffer(original) ? original.toString('hex') : value;
}

/** A log that Windows saved as UTF-16. Its strings are all ASCII, so their bytes are what is left without the zeros. */
function* narrowed(chunks: Iterable<Buffer>): Generator<Buffer> {
  let wide: boolean | undefined;
  for (const chunk of chunks) {
    wide ??= /^(\xff\xfe.\0|\xfe\xff\0.)/s.test(String.fromCharCode(...chunk.subarray(0, 4)));
    yield wide ? Buffer.from(chunk.filter((byte) => byte > 0 && byte < 0xfe)) : chunk;
  }
}

export function run(file: string, options: { format: 'alert2' | LegacyFormat; frames?: boolean }): void {
  const reader = options.format === 'alert2' ? new Alert2Reader() : new LegacyReader(options.format);
  const decoder = new ReadingDecoder();
  const { counts } = decoder;
  const take = (frame: Frame) => {
    const refused = counts.refused;
    const readings = decoder.push(frame).map(({ timeMs, ...reading }) => ({
      ...reading,
      time: timeMs === undefined ? undefined : new Date(timeMs).toJSON(),
    }));
    for (const line of options.frames ? [frame] : readings) console.log(JSON.stringify(line, asText));
    if (counts.refused > refused) note(`passed over: ${counts.lastRefusal}`);
  };
  for (const chunk of options.format === 'alert2' ? narrowed(chunksOf(file)) : chunksOf(file))
    reader.push(chunk).forEach(take);
  reader.end().forEach(take);
  if (counts.frames === 0)
    fail(new InputError(`it has no ${options.format} frame that can be read. For legacy ALERT, give --format.`), file);
}

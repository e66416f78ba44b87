/** Outputs to files. Their writes never block the air, and a file that fails is opened again. */
import { createWriteStream } from 'node:fs';
import { open } from 'node:fs/promises';
import type { OutputState } from '../../contracts/air.js';
import type { Clock } from '../../core/time/clock.js';
import { bytesOf } from '../../dsp/pcm.js';
import { wavHeader } from '../../dsp/wav.js';
import { keepOpen, type Link } from '../../links/link.js';
import type { Group } from '../../protocol/rds/group.js';
import { formatSpyLine } from '../../protocol/rds/spy.js';
import type { Output } from './output.js';

const MAX_BACKLOG_BYTES = 8_000_000;

abstract class FileOutput implements Output {
  readonly state: OutputState;
  protected readonly link: Link;
  protected send: (bytes: Uint8Array) => void = () => undefined;
  #flushed = Promise.resolve();

  /** A `header` makes it a file that is written anew. */
  constructor(clock: Clock, name: string, path: string, header?: Buffer) {
    this.state = { name, light: 'green', detail: path };
    const onState = (problem?: string) =>
      Object.assign(
        this.state,
        problem ? { light: 'red', detail: `cannot write ${path}: ${problem}` } : { light: 'green', detail: path },
      );
    let flags = header ? 'w' : 'a';
    this.link = keepOpen(clock, onState, ({ opened, failed }) => {
      const stream = createWriteStream(path, { flags }).on('error', failed);
      if (header && flags === 'w') stream.write(header);
      stream.once('open', () => (flags = 'a'));
      this.#flushed = new Promise((resolve) => stream.once('close', resolve));
      // A full disk opens well enough, so it takes a write to show that the file works.
      this.send = (bytes) => {
        if (stream.writableLength > MAX_BACKLOG_BYTES) failed(new Error('the disk does not keep up'));
        else if (stream.writable) stream.write(bytes, (error) => error ?? opened());
      };
      return { close: () => stream.end() };
    });
  }

  abstract write(group: Group, samples: Int16Array): void;

  async close(): Promise<void> {
    this.link.close();
    await this.#flushed;
  }
}

export class GroupsFile extends FileOutput {
  constructor(clock: Clock, path: string) {
    super(clock, 'Groups file', path);
  }

  write(group: Group): void {
    this.send(Buffer.from(`${formatSpyLine(group)}\n`));
  }
}

export class WavFile extends FileOutput {
  constructor(
    clock: Clock,
    private readonly path: string,
    private readonly rateHz: number,
  ) {
    super(clock, 'WAV file', path, wavHeader(rateHz));
  }

  write(_group: Group, samples: Int16Array): void {
    this.send(bytesOf(samples.slice()));
  }

  /** Until now the header has said "length unknown", which readers take as "to the end of the file". */
  override async close(): Promise<void> {
    await super.close();
    const file = await open(this.path, 'r+').catch(() => undefined);
    const stats = await file?.stat();
    const headerBytes = wavHeader(this.rateHz).length;
    if (file && stats?.isFile())
      await file
        .write(wavHeader(this.rateHz, Math.max(0, stats.size - headerBytes)), 0, headerBytes, 0)
        .catch(() => undefined);
    await file?.close();
  }
}

/** Sends a monitor's audio to an Icecast server as MP3. The request is written by hand, because Icecast takes no chunked body. */
import type { MonitorConfig } from '../../config/eas.js';
import type { Report } from '../../core/report.js';
import type { Clock } from '../../core/time/clock.js';
import { bytesOf } from '../../dsp/pcm.js';
import type { Link } from '../../links/link.js';
import { type Running, startProgram } from '../../links/program.js';
import { connectTcp } from '../../links/tcp.js';
import { toSevenBit } from '../../protocol/rds/charset.js';
import { AUDIO_RATE_HZ } from '../../protocol/same/burst.js';

const ENCODE = [
  'ffmpeg',
  '-loglevel',
  'error',
  '-probesize',
  '32',
  '-f',
  's16le',
  '-ar',
  String(AUDIO_RATE_HZ),
  '-ac',
  '1',
  '-i',
  'pipe:0',
  '-b:a',
  '64k',
  '-flush_packets',
  '1',
  '-f',
  'mp3',
  'pipe:1',
];
const REFUSALS: Record<string, string> = {
  401: 'the user or password is wrong',
  403: 'the mount point is in use or not allowed',
};
const MAX_WAITING_BYTES = 200_000;

export class IcecastSource {
  readonly #link: Link;
  #encoder: Running | undefined;

  constructor(
    private readonly name: string,
    { address, port, mount, user, password }: NonNullable<MonitorConfig['icecast']>,
    clock: Clock,
    private readonly report: Report,
  ) {
    const request = [
      `PUT ${mount} HTTP/1.1`,
      `Host: ${address}:${port}`,
      `Authorization: Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`,
      'Content-Type: audio/mpeg',
      `Ice-Name: ${toSevenBit(name).replaceAll('\n', ' ')}`,
      'Ice-Public: 0',
    ];
    this.#link = connectTcp(
      clock,
      { address, port },
      {
        state: (problem) => {
          this.#stopEncoder();
          if (problem) this.#setFault(problem);
          else this.#link.send(Buffer.from(`${request.join('\r\n')}\r\n\r\n`));
        },
        data: (chunk) => {
          const status = /^HTTP\/1\.\d (\d+)/.exec(chunk.toString('latin1'))?.[1];
          if (status === '200') this.#startEncoder();
          else if (status && status !== '100') this.#link.restart(REFUSALS[status] ?? `it answered ${status}`);
        },
      },
    );
  }

  /** Audio that the encoder is not ready for is dropped, since a listener wants it live or not at all. */
  write(samples: Int16Array): void {
    const input = this.#encoder?.child.stdin;
    if (input?.writable && input.writableLength < MAX_WAITING_BYTES) input.write(bytesOf(samples));
  }

  close(): void {
    this.#link.close();
    this.#stopEncoder();
    this.#setFault(undefined);
  }

  #startEncoder(): void {
    const encoder = (this.#encoder ??= startProgram(ENCODE, { stdin: 'pipe' }));
    encoder.child.stdout?.on('data', (chunk: Buffer) => {
      if (this.#encoder !== encoder) return;
      if (this.#link.send(chunk)) this.#setFault(undefined);
      else this.#link.restart('it has stopped reading');
    });
    void encoder.ended.then((problem) => this.#encoder === encoder && this.#link.restart(problem ?? 'ffmpeg ended'));
  }

  #stopEncoder(): void {
    const encoder = this.#encoder;
    this.#encoder = undefined;
    encoder?.child.kill('SIGKILL');
  }

  #setFault(problem: string | undefined): void {
    const details = {
      part: 'eas',
      severity: 'warning',
      advice: 'Check the server and its settings. Monitoring goes on meanwhile.',
    } as const;
    this.report.faults.set(
      `icecast:${this.name}`,
      problem !== undefined && { ...details, summary: `${this.name} is not reaching Icecast: ${problem}` },
    );
  }
}

/** One connection's ASCII commands. */
import type { Permission } from '../../config/rds.js';
import type { EncoderPort } from '../../contracts/air.js';
import { hex } from '../../protocol/bit-layout.js';
import { InputError } from '../../protocol/input-error.js';
import { decodeRdsText } from '../../protocol/rds/charset.js';
import { LineReader, parseAsciiCommand } from '../../protocol/uecp/ascii.js';
import type { Element, UecpElement } from '../../protocol/uecp/element.js';
import { ACK, ackName } from '../../protocol/uecp/frame.js';
import { CODE } from '../../protocol/uecp/message.js';
import type { AsciiSender } from './ascii-sender.js';

export interface AsciiOptions {
  allowed: readonly Permission[];
  replies: 'never' | 'ok' | 'plus';
}

export interface AsciiListener {
  reply(bytes: Uint8Array): void;
  /** `problem` is undefined for a command that was carried out. */
  outcome(problem: string | undefined): void;
}

const QUERIES: Record<string, number> = {
  PI: CODE.pi,
  PS: CODE.ps,
  TEXT: CODE.radioText,
  PTY: CODE.pty,
  PTYN: CODE.ptyn,
  TA: CODE.traffic,
  TP: CODE.traffic,
  MS: CODE.ms,
  DI: CODE.di,
  CT: CODE.clockTimeOn,
};

export class AsciiSession {
  readonly #reader = new LineReader();

  constructor(
    private readonly options: AsciiOptions,
    private readonly encoder: EncoderPort,
    private readonly sender: AsciiSender,
    private readonly listener: AsciiListener,
  ) {}

  push(chunk: Uint8Array): void {
    this.#reader.push(chunk).forEach((line) => this.#take(line));
  }

  end(): void {
    this.#reader.end().forEach((line) => this.#take(line));
  }

  #take(line: string): void {
    try {
      const command = parseAsciiCommand(line);
      if (command.type === 'set') this.#set(command.elements, line);
      else if (command.type === 'query') this.#query(command.key);
      else if (command.type === 'frequency') this.#set([this.sender.frequency(command.place, command.mhz)], line);
      else this.#set(command.type === 'song' ? this.sender.song(command.part, command.text) : [], line);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // It goes by way of the encoder all the same, so that answers keep the order of their commands.
      this.#ask(CODE.pi, () => this.#conclude(error.message));
    }
  }

  /** The first element is the command's. The others, such as a song's tags, may be refused without failing it. */
  #set([element, ...extras]: Element[], line: string): void {
    const { allowed } = this.options;
    if (!element) return this.#ask(CODE.pi, () => this.#conclude(undefined));
    this.encoder.send({ type: 'element', element, allowed }, ({ code }) => {
      const why = code === ACK.notAcceptable ? 'not among the elements that this input may change' : ackName(code);
      this.#conclude(code === ACK.ok ? undefined : `${line.split('=')[0]}: ${why}`);
    });
    for (const extra of extras) this.encoder.send({ type: 'element', element: extra, allowed });
  }

  #query(key: string): void {
    const code = QUERIES[key];
    if (code === undefined) throw new InputError(`${key} cannot be read back`);
    this.#ask(code, (answer) => {
      this.listener.outcome(undefined);
      if (this.options.replies !== 'never') this.listener.reply(Buffer.from(`${valueOf(key, answer)}\r\n`));
    });
  }

  #ask(code: number, then: (answer: UecpElement | undefined) => void): void {
    this.encoder.send({ type: 'element', element: { name: 'request', code }, allowed: [] }, ({ answer }) =>
      then(answer),
    );
  }

  #conclude(problem: string | undefined): void {
    this.listener.outcome(problem);
    const words = { never: undefined, ok: ['OK', 'NO'], plus: ['+', '-'] }[this.options.replies];
    if (words) this.listener.reply(Buffer.from(`${words[problem ? 1 : 0]}\r\n`));
  }
}

function valueOf(key: string, answer: UecpElement | undefined): string {
  if (answer?.name === 'traffic') return String(Number(key === 'TA' ? answer.ta : answer.tp));
  if (answer && 'codes' in answer) return decodeRdsText(answer.codes).replaceAll('\n', ' ');
  return answer && 'value' in answer ? (key === 'PI' ? hex(answer.value, 4) : String(answer.value)) : '';
}

/** One sender's UECP frames: checked, filtered by address, applied element by element, and acknowledged. */
import type { Permission } from '../../config/rds.js';
import type { ElementResult, EncoderPort } from '../../contracts/air.js';
import { type AddressCoding, readElement, type UecpElement, writeElement } from '../../protocol/uecp/element.js';
import {
  ACK,
  type AckCode,
  encodeFrame,
  type Frame,
  FrameReader,
  isAddressedTo,
  type ReadFrame,
} from '../../protocol/uecp/frame.js';
import { CODE, joinMessage, type RawElement, splitMessage } from '../../protocol/uecp/message.js';

export const REPLY_MODES = ['never', 'on-request', 'always'] as const;

export interface UecpOptions {
  sites: readonly number[];
  encoders: readonly number[];
  allowed: readonly Permission[];
  replies: (typeof REPLY_MODES)[number];
  addressCoding?: AddressCoding;
}

export interface UecpListener {
  reply(bytes: Uint8Array): void;
  /** Every frame that is addressed here or too damaged to tell, with what came of it. */
  outcome(code: AckCode): void;
  /** A sound frame whose elements the sender may all use. */
  accepted?(bytes: Uint8Array): void;
  time(utcMs: number): void;
}

/** There is one data set. These name it: the current one, the first, and all. */
const OWN_DATA_SETS = [0x00, 0x01, 0xff];
/** The main service is 0, and many senders call it 1. */
const OWN_SERVICES = [0, 1];

export class UecpSession {
  readonly #reader = new FrameReader();
  #replies: UecpOptions['replies'];
  #last: { bytes: string; code: AckCode; sequence: number } = { bytes: '', code: ACK.ok, sequence: 0 };

  constructor(
    private readonly options: UecpOptions,
    private readonly encoder: EncoderPort,
    private readonly listener: UecpListener,
  ) {
    this.#replies = options.replies;
  }

  push(chunk: Uint8Array): void {
    this.#reader.push(chunk).forEach((read) => this.#take(read));
  }

  end(): void {
    this.#reader.end().forEach((read) => this.#take(read));
  }

  #take(read: ReadFrame): void {
    if ('error' in read) return this.#conclude(read.error, read.sequence);
    const { frame } = read;
    if (!isAddressedTo(frame, this.options.sites, this.options.encoders)) return;
    // On one-way links a frame is sent several times under one sequence number, and must count once.
    const bytes = frame.sequence === 0 ? '' : Buffer.from(read.bytes).toString('latin1');
    if (bytes && bytes === this.#last.bytes && this.#last.code === ACK.ok)
      return this.#acknowledge(ACK.ok, frame.sequence);
    this.#last.bytes = bytes;

    const { elements, error } = splitMessage(frame.message);
    // Answering an acknowledgement would start an endless exchange with another encoder.
    if (elements.length > 0 && elements.every(({ code }) => code === CODE.ack)) return;
    const codes: AckCode[] = [];
    let pending = elements.length + 1;
    const done = ({ code, answer }: ElementResult) => {
      if (answer && this.#replies !== 'never') this.#send(answer);
      codes.push(code);
      if (--pending > 0) return;
      if (!codes.includes(ACK.notAcceptable)) this.listener.accepted?.(read.bytes);
      this.#conclude(codes.find((one) => one !== ACK.ok) ?? error ?? ACK.ok, frame.sequence, isRequest(frame));
    };
    for (const raw of elements) this.#apply(raw, done);
    done({ code: ACK.ok });
  }

  #apply(raw: RawElement, done: (result: ElementResult) => void): void {
    if (!OWN_DATA_SETS.includes(raw.dataSet ?? 0)) return done({ code: ACK.badDataSet });
    if (!OWN_SERVICES.includes(raw.service ?? 0)) return done({ code: ACK.badService });
    const element = readElement(raw, this.options.addressCoding);
    if (typeof element === 'number') return done({ code: element });
    if (element.name === 'request' && element.code === CODE.ack)
      return done({ code: ACK.ok, answer: { name: 'ack', ...this.#last } });
    if (element.name === 'mode' && this.options.replies !== 'never') this.#replies = REPLY_MODES[element.value]!;
    if (element.name === 'clock' && this.options.allowed.includes('clock')) this.listener.time(element.utcMs);
    this.encoder.send({ type: 'element', element, allowed: this.options.allowed }, done);
  }

  #conclude(code: AckCode, sequence: number, answered = false): void {
    this.listener.outcome(code);
    Object.assign(this.#last, { code, sequence });
    if (!answered || code !== ACK.ok) this.#acknowledge(code, sequence);
  }

  #acknowledge(code: AckCode, sequence: number): void {
    if (this.#replies === 'always') this.#send({ name: 'ack', code, sequence });
  }

  #send(element: UecpElement): void {
    const [site = 0] = this.options.sites;
    const [encoder = 0] = this.options.encoders;
    this.listener.reply(encodeFrame({ site, encoder, sequence: 0, message: joinMessage([writeElement(element)]) }));
  }
}

/** The answer to a request is its acknowledgement. */
function isRequest({ message }: Frame): boolean {
  return message[0] === CODE.request;
}

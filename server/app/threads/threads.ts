/** The main thread's view of the two workers: the encoder as a port, and the receiver as a stream of events. */
import { MessageChannel } from 'node:worker_threads';
import type { MonitorConfig } from '../../config/eas.js';
import type { Config } from '../../config/schema.js';
import type { AirStatus, ElementResult, EncoderCommand, EncoderPort } from '../../contracts/air.js';
import type { MonitorEvent } from '../../contracts/heard.js';
import { type Clock, systemClock } from '../../core/time/clock.js';
import { ACK } from '../../protocol/uecp/frame.js';
import { type LoopbackEvent, loopbackSettings } from '../../sdr/loopback-settings.js';
import type { Station } from '../station.js';
import type { AirData, FromAir, ToAir } from './air-thread.js';
import type { FromReceiver, ToReceiver } from './receiver-thread.js';
import { SupervisedWorker } from './supervised-worker.js';

const STATUS_STALE_MS = 3000;
/** An input may have this many elements with the encoder at once. A flood is refused here, away from the air thread. */
const MAX_UNANSWERED = 2000;

export interface ThreadListener {
  loopback(event: LoopbackEvent): void;
  monitor(event: MonitorEvent): void;
}

export class Threads implements EncoderPort {
  air: SupervisedWorker<ToAir, FromAir> | undefined;
  receiver: SupervisedWorker<ToReceiver, FromReceiver> | undefined;
  readonly #clock: Clock = systemClock;
  #status: { status: AirStatus; atMs: number } | undefined;
  readonly #replies = new Map<number, (result: ElementResult) => void>();
  #lastReplyId = 0;
  #frequencyMhz: number | undefined;
  #monitors: MonitorConfig[] = [];
  #told = { loopback: '', monitors: '' };

  /** Undefined when the air thread has gone quiet, so that its last good word never passes for a live one. */
  get status(): AirStatus | undefined {
    return this.#status && this.#clock.monotonicMs() - this.#status.atMs < STATUS_STALE_MS
      ? this.#status.status
      : undefined;
  }

  get pi(): number | undefined {
    return this.status?.pi;
  }

  start(station: Station, listener: ThreadListener): void {
    const air = {
      file: new URL('air-thread.js', import.meta.url),
      name: 'encoder',
      part: 'encoder' as const,
      data: (): AirData => ({ config: station.config, time: station.clock.setting }),
      started: () => {
        this.#replies.forEach((reply) => reply({ code: ACK.frameMissed }));
        this.#replies.clear();
        this.#joinBench();
        station.resume();
      },
      message: (message: FromAir) => {
        if ('event' in message) station.hearEncoder(message.event);
        else if ('status' in message) this.#status = { status: message.status, atMs: this.#clock.monotonicMs() };
        else {
          this.#replies.get(message.replyId)?.(message.result);
          this.#replies.delete(message.replyId);
        }
      },
    };
    const receiver = {
      file: new URL('receiver-thread.js', import.meta.url),
      name: 'receiver',
      part: 'receiver' as const,
      data: () => undefined,
      started: () => {
        this.#told = { loopback: '', monitors: '' };
        this.#joinBench();
        this.tune(station.config, this.#frequencyMhz);
        this.monitor(this.#monitors);
      },
      message: (message: FromReceiver) =>
        'loopback' in message ? listener.loopback(message.loopback) : listener.monitor(message.monitor),
    };
    this.air = new SupervisedWorker(air, this.#clock, station.faults);
    this.receiver = new SupervisedWorker(receiver, this.#clock, station.faults);
  }

  send(command: EncoderCommand, reply?: (result: ElementResult) => void): void {
    if (command.type === 'element' && this.#replies.size >= MAX_UNANSWERED)
      return reply?.({ code: ACK.bufferOverflow });
    if (reply) this.#replies.set(++this.#lastReplyId, reply);
    this.air?.post({ command, replyId: reply && this.#lastReplyId });
  }

  /** Restarts the receiver only if its settings have changed. */
  tune(config: Config, frequencyMhz?: number): void {
    this.#frequencyMhz = frequencyMhz;
    const loopback = loopbackSettings(config, frequencyMhz);
    if (JSON.stringify(loopback) !== this.#told.loopback) this.receiver?.post({ loopback });
    this.#told.loopback = JSON.stringify(loopback);
  }

  /** The same for the EAS monitors. */
  monitor(monitors: MonitorConfig[]): void {
    this.#monitors = monitors;
    if (JSON.stringify(monitors) !== this.#told.monitors) this.receiver?.post({ monitors });
    this.#told.monitors = JSON.stringify(monitors);
  }

  async close(): Promise<void> {
    await Promise.all([this.air?.close(), this.receiver?.close()]);
  }

  /** The bench's samples go from one worker to the other without passing through this thread. */
  #joinBench(): void {
    const { port1, port2 } = new MessageChannel();
    this.air?.post({ benchPort: port1 }, [port1]);
    this.receiver?.post({ benchPort: port2 }, [port2]);
  }
}

/** The thread that keeps the subcarrier going. It does nothing else, so no request, parse or query can stop it. */
import { type MessagePort, workerData } from 'node:worker_threads';
import type { Config } from '../../config/schema.js';
import type { AirStatus, ElementResult, EncoderCommand, EncoderEvent } from '../../contracts/air.js';
import { every, systemClock } from '../../core/time/clock.js';
import type { TimeSetting } from '../../core/time/station-clock.js';
import { Transmitter } from '../../encoder/transmitter.js';
import { serveParent, tellParent } from './worker-side.js';

export interface AirData {
  config: Config;
  time: TimeSetting;
}

export type ToAir = { command: EncoderCommand; replyId?: number } | { benchPort: MessagePort };
export type FromAir = { event: EncoderEvent } | { status: AirStatus } | { replyId: number; result: ElementResult };

const STATUS_EVERY_MS = 1000;

const { config, time } = workerData as AirData;
const tell = tellParent<FromAir>;
let benchPort: MessagePort | undefined;

const transmitter = new Transmitter(config, time, systemClock, {
  event: (event) => tell({ event }),
  samples: (samples) => benchPort?.postMessage(samples, [samples.buffer as ArrayBuffer]),
});
// A DAC takes a moment to prove that it plays.
for (const delayMs of [50, 400]) systemClock.after(delayMs, () => tell({ status: transmitter.status }));
every(systemClock, STATUS_EVERY_MS, () => tell({ status: transmitter.status }));

serveParent<ToAir>(
  (message) => {
    if ('benchPort' in message) {
      benchPort?.close();
      benchPort = message.benchPort;
      return;
    }
    const result = transmitter.apply(message.command);
    if (result && message.replyId !== undefined) tell({ replyId: message.replyId, result });
  },
  () => transmitter.close(),
);

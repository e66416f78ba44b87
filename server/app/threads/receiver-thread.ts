/** The thread that demodulates: the station's own signal, and the monitored EAS sources. */
import type { MessagePort } from 'node:worker_threads';
import type { MonitorConfig } from '../../config/eas.js';
import type { MonitorEvent } from '../../contracts/heard.js';
import { systemClock } from '../../core/time/clock.js';
import type { LoopbackEvent, LoopbackSettings } from '../../sdr/loopback-settings.js';
import { Loopback } from '../../sdr/loopback.js';
import { AudioMonitor } from '../../sdr/same/audio-monitor.js';
import { serveParent, tellParent } from './worker-side.js';

export type ToReceiver = { loopback: LoopbackSettings } | { monitors: MonitorConfig[] } | { benchPort: MessagePort };
export type FromReceiver = { loopback: LoopbackEvent } | { monitor: MonitorEvent };

const tell = tellParent<FromReceiver>;
let loopback: Loopback | undefined;
let monitors: AudioMonitor[] = [];

serveParent<ToReceiver>(
  (message) => {
    if ('benchPort' in message)
      message.benchPort.on('message', (samples: Int16Array) => loopback?.hearModulator(samples));
    else if ('loopback' in message) {
      loopback?.close();
      loopback = new Loopback(message.loopback, systemClock, (event) => tell({ loopback: event }));
    } else {
      monitors.forEach((monitor) => monitor.close());
      monitors = message.monitors.map(
        (settings) => new AudioMonitor(settings, systemClock, (event) => tell({ monitor: event })),
      );
    }
  },
  () => [loopback, ...monitors].forEach((part) => part?.close()),
);

/** Tells systemd that Capstan is ready, and then that it is alive, for as long as the encoder really makes groups. */
import { type Cancel, type Clock, every } from '../core/time/clock.js';
import { runProgram } from '../links/program.js';

/** What `systemctl status` shows, and what an update must have to be kept. */
export interface Working {
  output: boolean;
  dashboard: boolean;
}

/**
 * `groupsSent` is undefined while the encoder does not answer. An unplugged DAC does not starve the watchdog: a restart
 * would not fix it, and would take down the dashboard and the notices that say what is wrong.
 */
export function feedWatchdog(clock: Clock, groupsSent: () => number | undefined, works: () => Working): Cancel {
  if (!process.env.NOTIFY_SOCKET) return () => undefined;
  const periodMs = Number(process.env.WATCHDOG_USEC ?? 240e6) / 1000 / 4;
  let told = { count: 0, atMs: -Infinity };
  return every(clock, 500, () => {
    const [count, atMs] = [groupsSent(), clock.monotonicMs()];
    if (!count || count === told.count || atMs - told.atMs < periodMs) return;
    told = { count, atMs };
    const { output, dashboard } = works();
    const status = `STATUS=Output ${output ? 'up' : 'down'}, dashboard ${dashboard ? 'up' : 'down'}`;
    // Node has no Unix datagram sockets. Each message says both things, so one that fails is made up for by the next.
    runProgram(['systemd-notify', 'READY=1', 'WATCHDOG=1', status], { timeoutMs: 5000 }).catch(() => undefined);
  });
}

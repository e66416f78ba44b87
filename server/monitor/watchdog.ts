/** Tells systemd that Capstan is ready, and then that it is alive, for as long as the encoder really makes groups. */
import { type Cancel, type Clock, every } from '../core/clock.js';
import { runProgram } from '../core/links/program.js';

/**
 * `groupsSent` is undefined while the encoder does not answer. An unplugged DAC does not starve the watchdog: a restart
 * would not mend it, and would take down the dashboard and the notices that say what is wrong.
 */
export function feedWatchdog(clock: Clock, groupsSent: () => number | undefined): Cancel {
  if (!process.env.NOTIFY_SOCKET) return () => undefined;
  // Node has no Unix datagram sockets.
  const notify = (state: string) => runProgram(['systemd-notify', state], { timeoutMs: 5000 }).then(() => true, () => false);
  const periodMs = Number(process.env.WATCHDOG_USEC ?? Infinity) / 1000 / 4;
  let told = { count: 0, atMs: -Infinity };
  let ready = false;
  return every(clock, 500, () => {
    const [count, atMs] = [groupsSent(), clock.monotonicMs()];
    if (!count || count === told.count || (ready && atMs - told.atMs < periodMs)) return;
    told = { count, atMs };
    void notify(ready ? 'WATCHDOG=1' : '--ready').then((done) => (ready ||= done));
  });
}

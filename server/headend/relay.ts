/** Sends the alerts in force to stations as the PRSS does: by UDP, and to TCP clients, with heartbeats. */
import type { RelayConfig } from '../config/headend.js';
import type { Report } from '../core/report.js';
import { type Cancel, type Clock, every } from '../core/time/clock.js';
import { offsetMinutesAt } from '../core/time/local-time.js';
import type { Link, LinkHandlers, Peer } from '../links/link.js';
import { listenTcp } from '../links/tcp.js';
import { connectUdp } from '../links/udp.js';
import { writeHeartbeat } from '../protocol/cap/heartbeat.js';
import type { AlertsInForce, Relayed } from './alerts-in-force.js';
import { Carousel } from './carousel.js';

const ZONES = ['US/Eastern', 'US/Central', 'US/Mountain', 'US/Arizona', 'US/Pacific', 'US/Alaska', 'US/Hawaii'];
const MAX_TCP_CLIENTS = 2000;

export function heartbeatAt(utcMs: number): Buffer {
  return Buffer.from(
    writeHeartbeat({ utcMs, zones: ZONES.map((name) => ({ name, offsetMinutes: offsetMinutesAt({ name }, utcMs) })) }),
  );
}

export function outputHandlers(faults: Report['faults'], name: string): LinkHandlers {
  return {
    data: () => undefined,
    state: (problem) =>
      faults.set(
        `output:${name}`,
        problem !== undefined && {
          part: 'encoder',
          summary: `${name}: ${problem}`,
          advice: 'Check the address, the interface and the cable.',
        },
      ),
  };
}

/** `isFed` is whether any source works. A heartbeat without one would keep every station's light green for nothing. */
export function startRelay(
  clock: Clock,
  settings: RelayConfig,
  alerts: AlertsInForce,
  faults: Report['faults'],
  isFed: () => boolean,
): Cancel {
  const udp = settings.udp.map((to) => {
    const link = connectUdp(clock, to, outputHandlers(faults, `The relay to ${to.address}:${to.port}`));
    const carousel = new Carousel(clock, settings, (datagram) => link.send(datagram));
    alerts.active.forEach((alert) => carousel.add(alert));
    return { link, carousel };
  });
  const links: Link[] = udp.map(({ link }) => link);
  let tcp: Link | undefined;

  if (settings.tcp) {
    // A client that falls behind is cut off, and gets all that is in force when it comes back.
    const connected = (peer: Peer) =>
      peer.reply(
        Buffer.concat([...(isFed() ? [heartbeatAt(clock.now())] : []), ...alerts.active.map(({ bytes }) => bytes)]),
      );
    tcp = listenTcp(
      clock,
      { ...settings.tcp, maxClients: MAX_TCP_CLIENTS },
      { ...outputHandlers(faults, 'The relay’s TCP port'), connected },
    );
    links.push(tcp);
  }
  const added = (alert: Relayed) => {
    udp.forEach(({ carousel }) => carousel.add(alert));
    tcp?.send(alert.bytes);
  };
  const withdrawn = (alert: Relayed) => udp.forEach(({ carousel }) => carousel.remove(alert));
  alerts.on('added', added).on('withdrawn', withdrawn);
  const stopBeating = every(
    clock,
    settings.heartbeatSeconds * 1000,
    () => isFed() && links.forEach((link) => link.send(heartbeatAt(clock.now()))),
  );
  return () => {
    stopBeating();
    alerts.off('added', added).off('withdrawn', withdrawn);
    udp.forEach(({ carousel }) => carousel.stop());
    links.forEach((link) => link.close());
  };
}

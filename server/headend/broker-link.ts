/** The head-end's side of the broker: alerts and heartbeats out, stations' reports in. */
import type { MqttClient } from 'mqtt';
import { EVERY_STATE, TOPIC } from '../contracts/fleet.js';
import type { Report } from '../core/report.js';
import { type Cancel, type Clock, every } from '../core/time/clock.js';
import { type BrokerSettings, connectBroker } from '../links/broker.js';
import { stateOf } from '../protocol/same/location.js';
import type { AlertsInForce, Relayed } from './alerts-in-force.js';
import type { Fleet } from './fleet.js';
import { heartbeatAt } from './relay.js';

export interface BrokerContext {
  clock: Clock;
  faults: Report['faults'];
  alerts: AlertsInForce;
  fleet: Fleet;
  heartbeatSeconds: number;
  isFed(): boolean;
}

export function startBrokerLink(
  settings: BrokerSettings,
  { clock, faults, alerts, fleet, heartbeatSeconds, isFed }: BrokerContext,
): Cancel {
  let client: MqttClient | undefined;
  const beat = () => isFed() && client?.publish(TOPIC.heartbeat, heartbeatAt(clock.now()));
  const retain = ({ id, sameCodes, expiresMs }: Relayed, bytes: Uint8Array) => {
    const properties = {
      messageExpiryInterval: Math.min(2 ** 31, Math.max(1, Math.ceil((expiresMs - clock.now()) / 1000))),
    };
    for (const state of new Set(sameCodes.length > 0 ? sameCodes.map(stateOf) : [EVERY_STATE])) {
      client?.publish(
        TOPIC.alert(state, id),
        Buffer.from(bytes),
        { qos: 1, retain: true, properties },
        (error) => error && client && link.restart(`it refuses an alert: ${error.message}`),
      );
    }
  };

  const publish = (alert: Relayed) => retain(alert, alert.bytes);
  const withdraw = (alert: Relayed) => retain(alert, new Uint8Array());

  const link = connectBroker(clock, settings, {
    state(problem) {
      client = undefined;
      fleet.setConnected(!problem);
      faults.set(
        'broker',
        problem !== undefined && {
          part: 'encoder',
          summary: `The broker: ${problem}`,
          advice: 'Alerts in force go to it when it is back. Check the broker and the login.',
        },
      );
    },
    // A broker may have lost what it retained, so everything in force goes again.
    connected(connection) {
      client = connection;
      alerts.active.forEach(publish);
      alerts.withdrawn.forEach(withdraw);
      beat();
      // At QoS 1 a broker queues only a thousand messages for one client, and a large fleet has more retained.
      client.subscribe([TOPIC.report('+'), TOPIC.online('+')], { qos: 0 });
    },
    message(topic, payload) {
      const [, , name = '', kind] = topic.split('/');
      if (kind === 'online') fleet.hearOnline(name, payload);
      else fleet.hearReport(name, payload);
    },
  });
  alerts.on('added', publish).on('withdrawn', withdraw);
  const stopBeating = every(clock, heartbeatSeconds * 1000, beat);
  return () => {
    stopBeating();
    alerts.off('added', publish).off('withdrawn', withdraw);
    link.close();
    fleet.setConnected(false);
  };
}

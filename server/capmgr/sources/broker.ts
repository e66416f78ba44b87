/** The fleet's broker as a source of alerts, to which the station also reports. */
import type { MqttClient } from 'mqtt';
import type { SourceConfig } from '../../config/alerts.js';
import { EVERY_STATE, TOPIC } from '../../contracts/fleet.js';
import type { SourceContext } from '../../contracts/source.js';
import { type Cancel, every, MINUTE_MS } from '../../core/time/clock.js';
import { connectBroker } from '../../links/broker.js';
import { readDocument } from '../../protocol/cap/document.js';
import { stateOf } from '../../protocol/same/location.js';

const RETAINED = { qos: 1, retain: true } as const;
const REMEMBERED = 5000;

export function startBroker(
  config: Extract<SourceConfig, { type: 'mqtt' }>,
  context: SourceContext,
  sameCodes: readonly string[],
): Cancel {
  const { clock, health, fleetReport } = context;
  const { host } = new URL(config.url);
  const states = sameCodes.map(stateOf);
  const topics = [
    TOPIC.heartbeat,
    ...(states.includes(EVERY_STATE) ? ['+'] : [...new Set([EVERY_STATE, ...states])]).map((state) =>
      TOPIC.alert(state, '+'),
    ),
  ];
  /** The broker gives the alerts in force again at each connection, and one that spans states comes once for each. */
  const seen = new Set<string>();
  let session: { client: MqttClient; reported: string } | undefined;
  let heardMs = clock.monotonicMs();

  const link = connectBroker(clock, config, {
    will: fleetReport && { topic: TOPIC.online(config.user), payload: '0', ...RETAINED },
    state(problem) {
      session = undefined;
      if (problem)
        health.fail(
          'red',
          `cannot reach ${host}: ${problem}`,
          'Check the network, the login and the broker’s certificate.',
        );
      else health.waiting(`Waiting for the head-end through ${host}`);
    },
    connected(client) {
      session = { client, reported: '' };
      client.subscribe(
        topics,
        { qos: 1 },
        (error) => error && link.restart(`it refuses the subscription: ${error.message}`),
      );
      if (fleetReport) client.publish(TOPIC.online(config.user), '1', RETAINED);
    },
    // A broker with no head-end behind it is no source, so only a heartbeat turns the light green.
    message(topic, payload) {
      const id = topic.split('/').at(-1)!;
      if (topic === TOPIC.heartbeat) {
        heardMs = clock.monotonicMs();
        health.contact(`Receiving through ${host}`);
      } else if (payload.length === 0 || seen.has(id)) return;
      else if (seen.add(id).size > REMEMBERED) seen.delete(seen.values().next().value!);
      void context.deliver(readDocument(payload), payload.length);
    },
  });

  const stopReviewing = every(clock, 1000, () => {
    if (!session) return;
    const report = fleetReport && JSON.stringify(fleetReport());
    if (report && report !== session.reported)
      session.client.publish(TOPIC.report(config.user), (session.reported = report), RETAINED);
    if (config.silenceMinutes > 0 && clock.monotonicMs() - heardMs > config.silenceMinutes * MINUTE_MS)
      health.fail(
        'yellow',
        `no heartbeat through ${host} for over ${config.silenceMinutes} minutes`,
        'The broker answers. Check the head-end.',
      );
  });
  return () => {
    stopReviewing();
    link.close();
  };
}

/** An MQTT connection that fixes itself. The library is loaded on use, since most stations have no broker. */
import { readFileSync } from 'node:fs';
import type { IClientOptions, MqttClient } from 'mqtt';
import type { Clock } from '../core/time/clock.js';
import { CONNECT_TIMEOUT_MS } from './handshake.js';
import { keepOpen, type Link } from './link.js';

export interface BrokerSettings {
  url: string;
  user: string;
  password: string;
  authority?: string;
}

export interface BrokerHandlers {
  state(problem: string | undefined): void;
  /** At each new connection, which starts with no subscriptions. */
  connected(client: MqttClient): void;
  message(topic: string, payload: Buffer): void;
  will?: IClientOptions['will'];
}

const MAX_PACKET_BYTES = 6e6;

export function connectBroker(
  clock: Clock,
  { url, user, password, authority }: BrokerSettings,
  handlers: BrokerHandlers,
): Link {
  return keepOpen(clock, handlers.state, ({ opened, failed }) => {
    const options: IClientOptions = {
      protocolVersion: 5,
      clientId: user,
      username: user,
      password,
      ca: authority && readFileSync(authority),
      keepalive: 30,
      reconnectPeriod: 0,
      connectTimeout: CONNECT_TIMEOUT_MS,
      will: handlers.will,
      properties: { maximumPacketSize: MAX_PACKET_BYTES },
    };
    const started = import('mqtt').then(({ default: mqtt }) => {
      const client = mqtt.connect(url, options);
      client.on('error', failed).on('close', () => failed(new Error('the broker closed the connection')));
      return client.on('message', handlers.message).on('connect', () => {
        opened();
        handlers.connected(client);
      });
    });
    started.catch(failed);
    // Ending with no goodbye makes the broker publish the will, so a station that stops is shown as gone.
    return {
      close: () => void started.then((client) => client.removeAllListeners('connect').end(true)).catch(() => undefined),
    };
  });
}

/** A read-only SNMPv2c agent, and traps. `docs/CAPSTAN-MIB.txt` describes both. */
import type { Socket } from 'node:dgram';
import { createRequire } from 'node:module';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import type * as NetSnmp from 'net-snmp';
import type { NoticesConfig } from '../config/notices.js';
import type { Status } from '../contracts/status.js';
import type { Clock } from '../core/time/clock.js';
import { VERSION } from '../core/version.js';
import { keepOpen, type Link } from '../links/link.js';
import type { Channel, Notice } from './notice.js';
import { READINGS } from './readings.js';

type Settings = NonNullable<NoticesConfig['snmp']>;

/** Net-SNMP's arc for local use, since Capstan has no enterprise number. */
const ROOT = '1.3.6.1.4.1.8072.9999.9999.57';
const TRAPS: Notice['type'][] = [
  'fault-raised',
  'fault-cleared',
  'alert-held',
  'alert-on-air',
  'alert-verified',
  'test',
];
const UNKNOWN = -1;
/** RFC 3418's system group, which a manager asks for first to learn what it has found. */
const SYSTEM = '1.3.6.1.2.1.1';
/** sysServices of a host that runs applications: layers 4 and 7. */
const HOST_SERVICES = 72;

/** The part of the library's agent that is used, which its typings leave as `any`. */
interface Agent {
  listener: { sockets: Record<string, Socket> };
  getAuthorizer(): { addCommunity(name: string): void };
  getMib(): { registerProvider(provider: object): void; setScalarValue(name: string, value: unknown): void };
  close(): void;
}

const load = () => createRequire(import.meta.url)('net-snmp') as typeof NetSnmp;
const transportOf = (address: string) => (isIP(address) === 6 ? 'udp6' : 'udp4');
const clipped = (text: string) => Buffer.from(text).subarray(0, 255);

export function openAgent(
  clock: Clock,
  settings: Settings,
  status: () => Status,
  onState: (problem?: string) => void,
): Link {
  const snmp = load();
  const { Integer, OctetString, OID, TimeTicks } = snmp.ObjectType;
  const system = [
    { scalarType: OctetString, value: () => `Capstan ${VERSION}, emergency alerts by RDS and EAS` },
    { scalarType: OID, value: () => ROOT },
    { scalarType: TimeTicks, value: () => Math.floor(process.uptime() * 100) % 2 ** 32 },
    { scalarType: OctetString, value: () => clipped(settings.contact) },
    { scalarType: OctetString, value: () => clipped(hostname()) },
    { scalarType: OctetString, value: () => clipped(settings.location) },
    { scalarType: Integer, value: () => HOST_SERVICES },
    // sysORLastChange: the table of capabilities is empty, and stays so.
    { scalarType: TimeTicks, value: () => 0 },
  ];
  const objects = [
    ...system.map((object, i) => ({ ...object, oid: `${SYSTEM}.${i + 1}` })),
    ...READINGS.map(({ read, scale = 1, unknown = UNKNOWN }, i) => ({
      oid: `${ROOT}.1.${i + 1}`,
      scalarType: Integer,
      value: () => {
        const value = read(status());
        return value === undefined ? unknown : Math.round(Number(value) * scale);
      },
    })),
    ...[
      ({ station }: Status) => station.name,
      ({ onAir }: Status) => onAir?.headline ?? '',
      ({ faults }: Status) => faults.map(({ summary }) => summary).join('; '),
    ].map((read, i) => ({
      oid: `${ROOT}.2.${i + 1}`,
      scalarType: OctetString,
      value: () => clipped(read(status())),
    })),
  ];

  return keepOpen(clock, onState, ({ opened, failed }) => {
    const { address, port } = settings;
    // The callback is told of bad requests too, which are no failure of the agent.
    const agent = snmp.createAgent({ address, port, transport: transportOf(address) }, () => undefined) as Agent;
    for (const socket of Object.values(agent.listener.sockets)) socket.on('listening', opened).on('error', failed);
    agent.getAuthorizer().addCommunity(settings.community);
    const mib = agent.getMib();
    for (const { oid, scalarType, value } of objects) {
      const handler = (request: { instanceNode: { value: unknown }; done(): void }) => {
        request.instanceNode.value = value();
        request.done();
      };
      mib.registerProvider({ name: oid, oid, scalarType, handler, type: 1, maxAccess: 2 });
      mib.setScalarValue(oid, scalarType === OctetString ? '' : scalarType === OID ? ROOT : 0);
    }
    return { close: () => agent.close() };
  });
}

export function trapChannel({ address, port }: Settings['traps'][number], community: string): Channel {
  const snmp = load();
  const session = snmp.createSession(address, community, {
    trapPort: port,
    version: snmp.Version2c,
    transport: transportOf(address),
  });
  // A socket's error reaches the callback of the trap that caused it.
  session.on('error', () => undefined);
  return {
    name: `SNMP trap to ${address}`,
    close: () => void session.close(),
    send: ({ type, id, text }) =>
      new Promise((resolve, reject) => {
        const varbinds = [id, text].map((value, i) => ({
          oid: `${ROOT}.3.${i + 1}.0`,
          type: snmp.ObjectType.OctetString,
          value: clipped(value),
        }));
        session.trap(`${ROOT}.0.${TRAPS.indexOf(type) + 1}`, varbinds, (error) => (error ? reject(error) : resolve()));
      }),
  };
}

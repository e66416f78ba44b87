/** Decides what someone is told: once when a fault starts, once when it clears, and once for each change of an alert that is more than routine. */
import type { Bulletin } from '../core/bulletin.js';
import type { Cancel } from '../core/clock.js';
import { hearsSimulation, isBench, stationId } from '../core/config/derived.js';
import { deliveryOf } from '../core/delivery.js';
import type { Fault } from '../core/report.js';
import { emailChannel, syslogChannel, webhookChannel } from '../monitor/channels.js';
import { type Destination, Journal } from '../monitor/journal.js';
import type { Channel, Notice } from '../monitor/notice.js';
import { Outbox } from '../monitor/outbox.js';
import { openAgent, trapChannel } from '../monitor/snmp.js';
import { feedWatchdog } from '../monitor/watchdog.js';
import type { Appliance } from './appliance.js';
import { Restartable } from './restartable.js';
import type { StatusReport } from './status-report.js';

export class Notices {
  readonly #outboxes = new Restartable<Outbox>();
  readonly #agent = new Restartable<{ stop(): void }>();
  readonly #told = new WeakMap<Bulletin, Set<string>>();
  readonly #journal: Journal;
  readonly #stopWatchdog: Cancel;
  #closed = false;

  constructor(
    private readonly appliance: Appliance,
    private readonly status: StatusReport,
  ) {
    const { station, threads } = appliance;
    this.#journal = new Journal(station.store);
    const raised = ({ id, severity, summary, advice }: Fault) =>
      this.#tell({
        type: 'fault-raised',
        level: severity === 'fault' ? 'error' : 'warning',
        id,
        text: `${severity.toUpperCase()}: ${summary}`,
        detail: advice,
      });
    const atStart = station.faults.active;
    this.#sync();
    atStart.forEach(raised);
    station.faults
      .on('raised', raised)
      .on('cleared', ({ id, summary }) =>
        this.#tell({ type: 'fault-cleared', level: 'info', id, text: `Cleared: ${summary}`, detail: '' }),
      );
    // Those from before a restart have been told of already.
    for (const bulletin of station.real.open) this.#newTurnsOf(bulletin);
    station.real.on('changed', (bulletin) => this.#newTurnsOf(bulletin).forEach((notice) => this.#tell(notice)));
    appliance.on('configured', () => this.#sync());
    this.#stopWatchdog = feedWatchdog(station.clock, () => threads.status?.groupsSent);
  }

  close(): void {
    // Faults that end only because their parts are stopping have not been mended.
    this.#closed = true;
    this.#stopWatchdog();
    this.#outboxes.stop();
    this.#agent.stop();
  }

  #newTurnsOf(bulletin: Bulletin): Omit<Notice, 'station' | 'time'>[] {
    const { id, state, turn, startedTurn, proof, headline, text } = bulletin;
    const { config, faults } = this.appliance.station;
    const where = hearsSimulation(config) ? 'on the bench' : 'off air';
    const turns = [
      [state === 'held', 'alert-held', 'Held for approval'],
      [
        startedTurn === turn,
        'alert-on-air',
        isBench(config) ? 'On the bench' : deliveryOf(config, faults).replace(/^./, (first) => first.toUpperCase()),
      ],
      [startedTurn === turn && proof === 'verified', 'alert-verified', `Verified ${where}`],
    ] as const;
    const told = this.#told.get(bulletin) ?? new Set();
    this.#told.set(bulletin, told);
    return turns.flatMap(([reached, type, words]) => {
      const key = `${type} ${turn}`;
      if (!reached || told.has(key)) return [];
      told.add(key);
      return {
        type,
        level: type === 'alert-held' ? 'warning' : 'info',
        id: `alert:${id}`,
        text: `${words}: ${headline}`,
        detail: text,
      };
    });
  }

  #tell(notice: Omit<Notice, 'station' | 'time'>): void {
    const { config, clock } = this.appliance.station;
    if (this.#closed) return;
    this.#journal.add({ ...notice, station: stationId(config), time: new Date(clock.now()).toISOString() });
    this.#outboxes.all.forEach((outbox) => outbox.wake());
  }

  #sync(): void {
    const { config, clock, faults, report } = this.appliance.station;
    const { syslog, email, webhooks, snmp } = config.monitor;
    const piece = (kind: Destination['kind'], address: string, settings: unknown, open: () => Channel) => ({
      kind,
      address,
      settings,
      open,
    });
    const pieces = [
      syslog && piece('syslog', '', syslog, () => syslogChannel(clock, syslog)),
      email && piece('e-mail', '', email, () => emailChannel(email)),
      ...webhooks.map(({ url }, i) => piece('webhook', url, i, () => webhookChannel(url, i + 1))),
      ...(snmp?.traps.map((to) =>
        piece('trap', `${to.address}:${to.port}`, snmp.community, () => trapChannel(to, snmp.community)),
      ) ?? []),
    ].filter((wanted) => wanted !== undefined);
    const abandoned = this.#journal.address(pieces);
    if (abandoned > 0)
      report.log({ level: 'warning', text: `A channel was removed with notices still waiting: ${abandoned} given up` });
    this.#outboxes.sync(pieces, (wanted) => new Outbox(wanted.open(), this.#journal.queueOf(wanted), clock, faults));
    this.#outboxes.all.forEach((outbox) => outbox.wake());
    this.#agent.sync([snmp], (settings) => {
      const state = (problem?: string) =>
        faults.set(
          'snmp',
          problem !== undefined && {
            part: 'system',
            severity: 'warning',
            summary: `The SNMP agent cannot listen: ${problem}`,
            advice: 'Change monitor.snmp.address or monitor.snmp.port.',
          },
        );
      const link = openAgent(clock, settings, () => this.status.current, state);
      return { stop: () => [link.close(), state()] };
    });
  }
}

/** Takes the announcer's news to each configured channel, by way of the journal, and runs the SNMP agent. */
import { stationId } from '../config/derived.js';
import type { Status } from '../contracts/status.js';
import type { Report } from '../core/report.js';
import { Restartable } from '../core/restartable.js';
import type { StationClock } from '../core/time/station-clock.js';
import { Announcer, type News, type Newsmaker } from './announcer.js';
import { emailChannel, syslogChannel, webhookChannel } from './channels.js';
import { type Destination, Journal, type Memory } from './journal.js';
import { type Channel, choosing } from './notice.js';
import { Outbox } from './outbox.js';
import { openAgent, trapChannel } from './snmp.js';

interface Station extends Newsmaker {
  clock: StationClock;
  report: Report;
  store: Memory;
}

export class Notices {
  readonly #outboxes = new Restartable<Outbox>();
  readonly #agent = new Restartable<{ stop(): void }>();
  readonly #journal: Journal;
  #closed = false;

  constructor(
    private readonly station: Station,
    private readonly status: { readonly current: Status },
  ) {
    this.#journal = new Journal(station.store);
    this.sync();
    new Announcer(station, (news) => this.#tell(news)).start();
  }

  close(): void {
    // Faults that end only because their parts are stopping have not been fixed.
    this.#closed = true;
    this.#outboxes.stop();
    this.#agent.stop();
  }

  #tell(news: News): void {
    const { config, clock } = this.station;
    if (this.#closed) return;
    this.#journal.add({ ...news, station: stationId(config), time: new Date(clock.now()).toISOString() });
    this.#outboxes.all.forEach((outbox) => outbox.wake());
  }

  /** Call it when the configuration has changed. */
  sync(): void {
    const { config, clock, faults, report } = this.station;
    const { syslog, email, webhooks, snmp } = config.monitor;
    const piece = (kind: Destination['kind'], address: string, settings: unknown, open: () => Channel) => ({
      kind,
      address,
      settings,
      open,
    });
    const pieces = [
      syslog && piece('syslog', '', syslog, () => choosing(syslogChannel(clock, syslog), syslog.tell)),
      email && piece('e-mail', '', email, () => emailChannel(clock, email)),
      ...webhooks.map(({ url, tell }, i) =>
        piece('webhook', url, [i, tell], () => choosing(webhookChannel(url, i + 1), tell)),
      ),
      ...(snmp?.traps.map((to) =>
        piece('trap', `${to.address}:${to.port}`, [snmp.community, to.tell], () =>
          choosing(trapChannel(to, snmp.community), to.tell),
        ),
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
            advice: 'Change its address or its port in Settings, under Notifications.',
          },
        );
      const link = openAgent(clock, settings, () => this.status.current, state);
      return { stop: () => [link.close(), state()] };
    });
  }
}

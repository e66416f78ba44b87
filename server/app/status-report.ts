/** Gathers the appliance's state into one `Status`. */
import { hearsSimulation, isAudioOnly, isBench, stationId, tunerOf } from '../config/derived.js';
import type { BulletinView, Status } from '../contracts/status.js';
import type { MessageRow } from '../contracts/views/records.js';
import { type Bulletin, transmissionsOf } from '../core/alert/bulletin.js';
import { isSample } from '../core/alert/event.js';
import { placeName } from '../core/places.js';
import type { LogEntry } from '../core/report.js';
import { VERSION } from '../core/version.js';
import { chainOf, easLinkOf, plantLinkOf } from '../health/signal-chain.js';
import { segmentCount } from '../protocol/oda/message.js';
import { eventName } from '../protocol/same/events.js';
import type { Appliance } from './appliance.js';

const MOST_SHOWN = 20;
const MOST_PLACES = 60;
const LOG_SHOWN = 12;
const FRESH_MS = 200;

export class StatusReport {
  #log: LogEntry[];
  #revision = 0;
  #last: { revision: number; row?: MessageRow } | undefined;
  #cached: { atMs: number; revision: number; status: Status } | undefined;

  constructor(private readonly appliance: Appliance) {
    const { station, records } = appliance;
    // A listener may ask for the status before the change is stored, so what it was given must not be kept.
    const changed = () => {
      this.#revision++;
      queueMicrotask(() => this.#revision++);
    };
    this.#log = records.log(LOG_SHOWN);
    station.on('log', (entry) => (this.#log = [entry, ...this.#log].slice(0, LOG_SHOWN))).on('decided', changed);
    station.on('log', changed);
    station.manager.bulletins.on('changed', changed);
  }

  /** However many ask, it is gathered a few times a second at most, unless something has happened. */
  get current(): Status {
    const atMs = this.appliance.station.clock.monotonicMs();
    if (this.#cached?.revision !== this.#revision || atMs - this.#cached.atMs > FRESH_MS)
      this.#cached = {
        atMs,
        revision: this.#revision,
        status: this.appliance.station.secrets.clearMessages(this.#gather()),
      };
    return this.#cached.status;
  }

  #gather(): Status {
    const { station, threads, feeds, inputs, gss, eas, file, records } = this.appliance;
    const { config, clock, faults, plan, manager } = station;
    if (this.#last?.revision !== this.#revision) this.#last = { revision: this.#revision, row: records.lastForAir() };
    const open = manager.bulletins.open.sort((a, b) => b.danger - a.danger);
    const some = <Item, View>(items: Item[], view: (item: Item) => View) => ({
      items: items.slice(0, MOST_SHOWN).map(view),
      count: items.length,
    });
    const status: Omit<Status, 'chain'> = {
      nowMs: clock.now(),
      station: {
        name: stationId(config),
        frequencyMhz: config.station.frequencyMhz,
        timeZone: config.station.timeZone,
        bench: isBench(config) && !config.receiver.only,
        audioOnly: isAudioOnly(config),
        simulated: hearsSimulation(config),
        replaying: clock.replaying,
        configured: file.exists,
        setUp: config.station.callSign !== undefined || config.receiver.only,
        receiverOnly: config.receiver.only,
        version: VERSION,
      },
      faults: faults.active,
      canAcknowledge: station.hasLatchedFault,
      sources: feeds.states,
      monitors: eas.offAir?.states ?? [],
      inputs: [...inputs.all, ...gss.all].map(({ state }) => state),
      air: threads.status,
      onAir: this.#onAir(),
      queue: some(plan.oda.waiting, ({ bulletin, dueInMs }) => ({ ...viewOf(bulletin), dueInMs })),
      held: {
        ...some(
          open.filter(({ state }) => state === 'held'),
          (bulletin) => ({ ...viewOf(bulletin), text: bulletin.text }),
        ),
        timeoutAction: config.policy.holdTimeout,
      },
      active: some(
        open.filter(({ state }) => state !== 'held'),
        viewOf,
      ),
      last: this.#last.row,
      receiver: this.#receiver(),
      eas: {
        enabled: config.eas.enabled,
        pending: eas.encoder.playout.pending.map(({ scripts, ...activation }) => ({
          ...activation,
          name: eventName(activation.event),
        })),
        nextWeeklyTestMs: eas.encoder.weeklyTest.nextMs,
      },
      log: this.#log,
      revision: this.#revision,
    };
    status.eas.link = easLinkOf(status);
    status.plant = plantLinkOf(status.faults, config);
    return { ...status, chain: chainOf(status, manager.coverage.sameCodes) };
  }

  #onAir(): Status['onAir'] {
    const { onAir } = this.appliance.station.plan.oda;
    if (!onAir) return undefined;
    const { serial, edition, message } = onAir.transmission;
    const { text, messageId } = message;
    const reported = this.appliance.threads.status?.progress;
    const { phase, segment = 0, fraction = 0 } = reported?.serial === serial ? reported : {};
    return {
      ...viewOf(onAir.bulletin),
      messageId,
      edition,
      text,
      phase,
      segment,
      segments: segmentCount(text),
      fraction,
    };
  }

  #receiver(): Status['receiver'] {
    const { station, listening } = this.appliance;
    const { config, verifier, clock } = station;
    const { measurement } = verifier;
    const hearing = measurement !== undefined && measurement.blockErrorPercent < 100;
    listening.board.current(clock.now());
    return {
      tuner: tunerOf(config).type,
      measurement,
      station: hearing ? verifier.radio.station : {},
      beacon: verifier.beaconHeard,
      shares: hearing ? listening.shares.percentages : {},
      groups: hearing ? listening.groups : [],
      alert: listening.board.latest,
      pages: { heard: verifier.pages.heardCount, missed: verifier.pages.missedCount },
      targetInjectionPercent: config.receiver.injectionPercent,
      trim: listening.trim?.state,
      alarms: this.appliance.airWatch.states,
    };
  }
}

function viewOf(bulletin: Bulletin): BulletinView {
  const { id, state, name, kind, headline, audiences, expiresMs, holdUntilMs, proof, bench, times, current } = bulletin;
  const messageId = (audiences.findLast(({ editions }) => editions) ?? audiences.at(-1))?.messageId ?? 0;
  const transmissions = transmissionsOf(bulletin);
  const parts = current?.event.parts ?? [];
  const situation = current?.accounts[0]?.situations[0];
  return {
    id,
    state,
    name,
    kind,
    code: bulletin.eventCode,
    threat: parts[0]?.threat,
    danger: bulletin.danger,
    places: [...new Set(parts.flatMap(({ counties }) => counties))].slice(0, MOST_PLACES).map(placeName),
    action: situation?.action,
    ends: situation?.ends,
    messages: bulletin.messages.length,
    headline,
    messageId,
    expiresMs,
    holdUntilMs,
    transmissions,
    proof,
    bench,
    sample: isSample(bulletin),
    times,
  };
}

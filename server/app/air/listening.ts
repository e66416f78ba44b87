/** What is done with the receiver besides verifying: the signal's history, the level trim, and the receiver page. */
import { hearsSimulation } from '../../config/derived.js';
import type { EncoderPort } from '../../contracts/air.js';
import type { PagerMessage } from '../../contracts/heard.js';
import type { ReceiverBoard } from '../../contracts/status.js';
import { GroupShares } from '../../protocol/rds/shares.js';
import { formatSpyLine } from '../../protocol/rds/spy.js';
import type { LoopbackEvent } from '../../sdr/loopback-settings.js';
import { AlertBoard } from '../../sdr/receivers/alert-board.js';
import { PagerDevice } from '../../sdr/receivers/pager-device.js';
import { Scanner } from '../../sdr/tuners/scanner.js';
import { LevelTrim } from '../../sdr/verifier/level-trim.js';
import { PhaseTrim } from '../../sdr/verifier/phase-trim.js';
import { SignalHistory } from '../../store/signal-history.js';
import type { Station } from '../station.js';

const GROUPS_SHOWN = 24;
const PAGES = { shown: 20, forMs: 3_600_000 };

export interface ListeningContext {
  encoder: EncoderPort;
  pilotIsLocked(): boolean;
  retune(frequencyMhz: number): void;
  saveLevel(levelDb: number): void;
}

export class Listening {
  board = new AlertBoard();
  readonly shares = new GroupShares();
  readonly history: SignalHistory;
  groups: string[] = [];
  trim: LevelTrim | undefined;
  #scanner: Scanner | undefined;
  #pager: { key: string; device: PagerDevice } | undefined;
  #pages: ReceiverBoard['pages'] = [];
  readonly #phase = new PhaseTrim((degrees) => this.context.encoder.send({ type: 'phase-trim', degrees }));

  constructor(
    private readonly station: Station,
    private readonly context: ListeningContext,
  ) {
    this.history = new SignalHistory(station.store.database, station.clock, () => hearsSimulation(station.config));
    // A station that sends shows all that it sends. One that only receives shows what is for its own counties.
    const concerns = (code: string) => !station.config.receiver.only || station.manager.coverage.includes(code);
    station
      .on('heard', (alert) => this.board.hear(alert, station.clock.now(), concerns))
      .on('wentLive', () => (this.board = new AlertBoard()))
      .on('second', () => this.#tick());
  }

  /** The scanner's channel, where it and not the configuration chooses. */
  get scanMhz(): number | undefined {
    return this.#scanner?.frequencyMhz;
  }

  sync(): void {
    const { receiver, station, gss } = this.station.config;
    this.#scanner = receiver.only && !station.frequencyMhz ? (this.#scanner ?? new Scanner()) : undefined;
    const key = JSON.stringify([receiver.pager, gss?.networkName]);
    if (key !== this.#pager?.key)
      this.#pager = {
        key,
        device: new PagerDevice(receiver.pager, gss?.networkName, (message) => this.#show(message)),
      };
  }

  hear(event: LoopbackEvent): void {
    this.station.verifier.hear(event);
    if (event.type === 'measurement') this.history.add(event.measurement);
    if (event.type !== 'groups') return;
    for (const { group, endMs } of event.groups) {
      if (group[1] !== null) this.shares.add(group[1] >> 11);
      this.#pager?.device.push(group, endMs);
    }
    this.groups = [...this.groups, ...event.groups.map(({ group }) => formatSpyLine(group))].slice(-GROUPS_SHOWN);
  }

  startTrim(): void {
    if (this.trim?.state.phase === 'running') return;
    const setLevel = (levelDb: number) => {
      const { config } = this.station;
      this.context.encoder.send({
        type: 'configure',
        config: { ...config, modulator: { ...config.modulator, levelDb } },
      });
    };
    this.trim = new LevelTrim(this.station.config, setLevel);
  }

  get receiverBoard(): ReceiverBoard {
    const { clock, config, verifier } = this.station;
    const nowMs = clock.now();
    const scanning = this.#scanner && !this.#scanner.found && verifier.measurement;
    return {
      nowMs,
      timeZone: config.station.timeZone,
      simulated: hearsSimulation(config),
      frequencyMhz: this.scanMhz ?? config.station.frequencyMhz,
      signal: verifier.beaconHeard
        ? 'listening'
        : scanning
          ? 'scanning'
          : verifier.measurement?.carrier
            ? 'no-beacon'
            : 'no-signal',
      stationName: verifier.beaconHeard
        ? (verifier.radio.station.callSign ?? verifier.radio.station.ps?.trim())
        : undefined,
      tunable: config.receiver.only,
      alerts: this.board.current(nowMs),
      pages: this.#pages.filter(({ heardMs }) => nowMs - heardMs < PAGES.forMs),
    };
  }

  #show(message: PagerMessage): void {
    const heardMs = this.station.clock.now();
    this.#pages = [
      { ...message, id: Math.max(Math.round(heardMs), (this.#pages[0]?.id ?? 0) + 1), heardMs },
      ...this.#pages,
    ].slice(0, PAGES.shown);
  }

  #tick(): void {
    const { verifier } = this.station;
    const { measurement } = verifier;
    this.history.review();
    if (this.#scanner?.step(measurement, verifier.beaconHeard)) this.context.retune(this.#scanner.frequencyMhz);
    this.#phase.step(this.station.config, this.context.pilotIsLocked(), measurement?.phaseDegrees);
    if (this.trim?.state.phase !== 'running') return;
    this.trim.step(measurement);
    const { phase, levelDb } = { ...this.trim.state };
    if (phase === 'done') this.context.saveLevel(levelDb);
  }
}

/** The encoder running in real time: paced by the DAC or a timer, modulated, and written to every output. */
import { tunerOf } from '../config/derived.js';
import type { OutputConfig } from '../config/rds.js';
import type { Config } from '../config/schema.js';
import type { AirStatus, ElementResult, EncoderCommand, EncoderEvent } from '../contracts/air.js';
import type { Cancel, Clock } from '../core/time/clock.js';
import type { TimeSetting } from '../core/time/station-clock.js';
import { PULSE_SPAN_BITS } from '../dsp/biphase-pulse.js';
import { BIT_RATE, GROUP_MS } from '../protocol/rds/group.js';
import { Encoder } from './encoder.js';
import { Modulator } from './modulator.js';
import { Dac } from './outputs/dac.js';
import { ExternalEncoder } from './outputs/external-encoder.js';
import { GroupsFile, WavFile } from './outputs/files.js';
import type { Output } from './outputs/output.js';
import { PilotLock } from './pilot-lock.js';

const MODULATOR_DELAY_MS = (PULSE_SPAN_BITS / 2 / BIT_RATE) * 1000;
/** A timer that is later than this skips ahead. Catching up would flood an external encoder's buffer. */
const MAX_CATCH_UP_MS = 500;
/** The share of each measured error in the air time that is believed. The rest is the jitter of the wake-up. */
const AIR_TIME_GAIN = 0.1;
const NO_SAMPLES = new Int16Array(0);

export interface TransmitterListener {
  event(event: EncoderEvent): void;
  /** For the bench's simulated channel. The listener may keep the samples. */
  samples(samples: Int16Array): void;
}

export class Transmitter {
  readonly #encoder: Encoder;
  #config: Config;
  #modulator: Modulator;
  /** By their settings, so that a new configuration leaves the unchanged ones running. */
  #outputs = new Map<string, Output>();
  #pilotLock: PilotLock | undefined;
  /** When the next group starts on air, by the monotonic clock. */
  #nextStartMs: number;
  #pulledMs: number;
  #worstDelayMs = 0;
  #cancelTimer: Cancel;
  #phaseTrimDegrees = 0;

  constructor(
    config: Config,
    time: TimeSetting,
    private readonly clock: Clock,
    private readonly listener: TransmitterListener,
  ) {
    this.#config = config;
    this.#encoder = new Encoder(config, time, (event) => listener.event(event));
    this.#modulator = new Modulator(config.modulator.rateHz, config.modulator.levelDb);
    this.#nextStartMs = this.#pulledMs = clock.monotonicMs();
    this.#connect(undefined);
    this.#cancelTimer = clock.after(0, () => this.#tick());
  }

  apply(command: EncoderCommand): ElementResult | undefined {
    if (command.type === 'forward') this.#find(ExternalEncoder)?.forward(command.frame);
    if (command.type === 'phase-trim') this.#phaseTrimDegrees = command.degrees;
    const result = this.#encoder.apply(command, this.clock.now());
    if (command.type === 'configure') {
      const before = this.#config;
      this.#config = command.config;
      this.#connect(before);
    }
    return result;
  }

  get status(): AirStatus {
    const outputs = Array.from(this.#outputs.values(), ({ state }) => state);
    const toAir = (this.#find(Dac) ?? this.#find(ExternalEncoder))?.state;
    const leaving = toAir
      ? toAir.light !== 'red' && this.#delivering
      : outputs.length === 0 || outputs.some(({ light }) => light !== 'red');
    return {
      ...this.#encoder.state,
      flowing: leaving && this.#encoder.services.slot > 0 && this.clock.monotonicMs() - this.#pulledMs < 1000,
      outputs,
      worstDelayMs: Math.round(this.#worstDelayMs),
      pilot: this.#pilotLock && { state: this.#pilotLock.state, problem: this.#pilotLock.problem },
    };
  }

  async close(): Promise<void> {
    this.#cancelTimer();
    this.#pilotLock?.close();
    await Promise.all(Array.from(this.#outputs.values(), async (output) => output.close()));
  }

  get #delivering(): boolean {
    return (this.#find(Dac)?.state.light ?? 'green') === 'green' && (this.#find(ExternalEncoder)?.connected ?? true);
  }

  #tick(): void {
    const nowMs = this.clock.monotonicMs();
    const dacPulls = this.#find(Dac)?.pulling;
    if (!dacPulls) {
      if (Math.abs(nowMs - this.#nextStartMs) > MAX_CATCH_UP_MS) this.#nextStartMs = nowMs;
      while (this.#nextStartMs <= nowMs) this.#send();
    }
    this.#cancelTimer = this.clock.after(
      dacPulls ? MAX_CATCH_UP_MS : Math.ceil(this.#nextStartMs - this.clock.monotonicMs()),
      () => this.#tick(),
    );
  }

  #pull(delayMs: number): Int16Array {
    const errorMs = this.clock.monotonicMs() + delayMs + MODULATOR_DELAY_MS - this.#nextStartMs;
    this.#nextStartMs += Math.abs(errorMs) > 1.5 * GROUP_MS ? errorMs : errorMs * AIR_TIME_GAIN;
    return this.#send();
  }

  #send(): Int16Array {
    const { clock } = this;
    const nowMs = clock.monotonicMs();
    if (this.#encoder.services.slot > 0)
      this.#worstDelayMs = Math.max(this.#worstDelayMs, nowMs - this.#pulledMs - GROUP_MS);
    this.#pulledMs = nowMs;
    this.#encoder.services.alert.hold(!this.#delivering);
    const group = this.#encoder.next(clock.now() + this.#nextStartMs - nowMs);
    this.#nextStartMs += GROUP_MS;

    const onBench = tunerOf(this.#config).type === 'bench';
    const heard = onBench || this.#config.outputs.some(({ type }) => type === 'dac' || type === 'wav');
    this.#pilotLock?.steer(this.#modulator, this.#config.modulator.phaseDegrees + this.#phaseTrimDegrees);
    const samples = heard ? this.#modulator.modulate(group) : NO_SAMPLES;
    for (const output of this.#outputs.values()) output.write(group, samples);
    if (onBench) this.listener.samples(samples.slice());
    return samples;
  }

  #connect(before: Config | undefined): void {
    const { rateHz, levelDb, pilotDevice } = this.#config.modulator;
    if (before && before.modulator.rateHz !== rateHz) this.#modulator = new Modulator(rateHz, levelDb);
    if (before && before.modulator.levelDb !== levelDb) this.#modulator.setLevel(levelDb);
    if (before?.modulator.pilotDevice !== pilotDevice || before?.modulator.rateHz !== rateHz) {
      this.#pilotLock?.close();
      if (this.#pilotLock) this.#modulator.follow(undefined, 0);
      this.#pilotLock = pilotDevice ? new PilotLock(this.clock, pilotDevice, rateHz) : undefined;
    }

    const wanted = new Map(this.#config.outputs.map((settings) => [JSON.stringify([settings, rateHz]), settings]));
    for (const [key, output] of this.#outputs) if (!wanted.has(key)) void output.close();
    this.#outputs = new Map(
      Array.from(wanted, ([key, settings]) => [key, this.#outputs.get(key) ?? this.#open(settings)]),
    );
  }

  #open(settings: OutputConfig): Output {
    const { rateHz } = this.#config.modulator;
    switch (settings.type) {
      case 'dac':
        return new Dac(this.clock, settings, rateHz, (delayMs) => this.#pull(delayMs));
      case 'encoder':
        return new ExternalEncoder(this.clock, settings, this.#encoder.services);
      case 'wav':
        return new WavFile(this.clock, settings.path, rateHz);
      case 'groups-file':
        return new GroupsFile(this.clock, settings.path);
    }
  }

  #find<Kind extends Output>(kind: new (...parameters: never[]) => Kind): Kind | undefined {
    return [...this.#outputs.values()].find((output) => output instanceof kind) as Kind | undefined;
  }
}

/** A station on a virtual clock, with its encoder in the same thread. Each step is one group of air time. */
import { ORDINARY_PERMISSIONS } from '../../config/rds.js';
import type { Config } from '../../config/schema.js';
import type { EncoderEvent, EncoderPort } from '../../contracts/air.js';
import { VirtualClock } from '../../core/time/clock.js';
import { Encoder } from '../../encoder/encoder.js';
import { UecpSession } from '../../encoder/inputs/uecp-session.js';
import { readDocument } from '../../protocol/cap/document.js';
import { MAX_FEED_BYTES } from '../../protocol/cap/limits.js';
import { type Group, GROUP_MS } from '../../protocol/rds/group.js';
import type { AckCode } from '../../protocol/uecp/frame.js';
import { Station, type StationOptions } from '../station.js';

export class VirtualStation {
  readonly clock: VirtualClock;
  readonly encoder: Encoder;
  readonly station: Station;
  readonly port: EncoderPort;
  #nextMs = 0;

  /** The clock is trusted wherever it starts, unless `trustClock` is false. */
  constructor(
    config: Config,
    startMs: number,
    {
      trustClock = true,
      ...options
    }: Pick<StationOptions, 'databasePath' | 'onLog' | 'replaying'> & { trustClock?: boolean } = {},
  ) {
    this.clock = new VirtualClock(startMs);
    const time = { offsetMs: 0, trusted: false, zone: { name: config.station.timeZone } };
    this.encoder = new Encoder(config, time, (event: EncoderEvent) => this.station.hearEncoder(event));
    this.port = {
      send: (command, reply) => {
        const result = this.encoder.apply(command, this.clock.now());
        if (result) reply?.(result);
      },
    };
    this.station = new Station(config, {
      ...options,
      clock: this.clock,
      encoder: this.port,
      startMs: trustClock ? startMs : undefined,
    });
    this.station.resume();
  }

  /** When the next group starts, from the beginning. */
  get elapsedMs(): number {
    return this.#nextMs;
  }

  /** Alerts wait, so that those that arrive together are decided together, until `next` or `station.intake.drain`. */
  deliver(bytes: Uint8Array, name = 'file') {
    return this.station.intake.deliver(readDocument(bytes, MAX_FEED_BYTES), { name, signatures: 'reject-invalid' });
  }

  /** Frames as from a trusted input, filtered by the station's ALERT FM address if it has one. Gives each one's result. */
  deliverUecp(bytes: Uint8Array): AckCode[] {
    const { gss, inputs } = this.station.config;
    const ports = inputs.filter((input) => input.type === 'uecp');
    const sites = [...(gss ? [gss.site] : []), ...ports.flatMap((input) => input.sites)];
    const encoders = [...(gss ? [gss.encoder] : []), ...ports.flatMap((input) => input.encoders)];
    const codes: AckCode[] = [];
    const options = {
      sites,
      encoders,
      allowed: ORDINARY_PERMISSIONS,
      replies: 'never',
      addressCoding: gss?.addressCoding,
    } as const;
    const session = new UecpSession(options, this.port, {
      reply: () => undefined,
      time: () => undefined,
      outcome: (code) => codes.push(code),
    });
    session.push(bytes);
    session.end();
    return codes;
  }

  next(): Group {
    this.station.intake.drain();
    const group = this.encoder.next(this.clock.now());
    this.clock.advanceTo((this.#nextMs += GROUP_MS));
    return group;
  }

  /** Lets time pass with no groups made, for simulations that have nothing on air. */
  skip(durationMs: number): void {
    this.clock.advanceTo((this.#nextMs += durationMs));
  }
}

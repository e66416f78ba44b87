/** Drives the station's own RDS encoder over UECP: registers the ODA, feeds its groups, and watches the answers. */
import { encoderConnection } from '../../config/derived.js';
import type { ExternalEncoderConfig } from '../../config/rds.js';
import type { OutputState } from '../../contracts/air.js';
import type { Clock } from '../../core/time/clock.js';
import { describeConnection, openConnection } from '../../links/connection.js';
import type { Link, LinkHandlers } from '../../links/link.js';
import { encodeRdsText } from '../../protocol/rds/charset.js';
import { bodyOf, GROUP, type Group, type GroupBody, groupType } from '../../protocol/rds/group.js';
import { PTY_ALARM } from '../../protocol/rds/programme-type.js';
import { readAnnouncement } from '../../protocol/rds/station-groups.js';
import { readElement, type UecpElement, writeElement } from '../../protocol/uecp/element.js';
import { ACK, ackName, encodeFrame, FrameReader, nextSequence } from '../../protocol/uecp/frame.js';
import { CODE, joinMessage, splitMessage } from '../../protocol/uecp/message.js';
import { describe } from '../remote-control.js';
import { beaconOf, type Services } from '../services/services.js';
import type { Output } from './output.js';

/** An encoder forgets its setup when it reboots, and a one-way link gives no sign of that, so it is repeated. */
const SET_UP_EVERY_MS = 5000;
/**
 * Pira-style firmware ignores element 40's buffer configuration and sends its group once, so there the beacon is only as
 * frequent as the element. With the wait for the next group, this gives 26 a minute, of which the ODA needs 24.
 */
const BEACON_EVERY_MS = 2200;
const ANSWER_WITHIN_MS = 3000;
const ERROR_SHOWN_MS = 15_000;
const ANSWER_UNASKED = 2;
const STATION_CODES = [CODE.pi, CODE.pty, CODE.ptyn, CODE.traffic, CODE.ms, CODE.di, CODE.af];
/** The encoder makes these itself. */
const ITS_OWN_GROUPS: number[] = [
  GROUP.tuning,
  GROUP.radioText,
  GROUP.slowLabel,
  GROUP.clockTime,
  GROUP.paging,
  GROUP.programmeTypeName,
];

export type OpenLink = (handlers: LinkHandlers) => Link;

export class ExternalEncoder implements Output {
  readonly #link: Link;
  readonly #reader = new FrameReader();
  #problem: string | undefined = 'not connected yet';
  #sequence = 0;
  #setUpMs = -Infinity;
  #beaconMs = -Infinity;
  #unansweredSinceMs: number | undefined;
  #answered = false;
  #error: { code: number; atMs: number } | undefined;
  /** The last value sent of each element that is sent only when it changes. */
  readonly #told = new Map<string, string>();
  #lastText = '';
  /** An alert has covered these, and the encoder is not yet known to have the station's back. */
  #textCovered = false;
  #ptyCovered = false;

  constructor(
    private readonly clock: Clock,
    private readonly settings: ExternalEncoderConfig,
    private readonly services: Services,
    open: OpenLink = (handlers) => openConnection(clock, 'connect', encoderConnection(settings), handlers),
  ) {
    this.#link = open({
      data: (chunk) => this.#hear(chunk),
      state: (problem) => {
        this.#problem = problem;
        this.#setUpMs = this.#beaconMs = -Infinity;
      },
    });
  }

  /** The RAE ONE's colors: green answers OK, yellow answers with an error, red does not answer. */
  get state(): OutputState {
    const where = describeConnection(encoderConnection(this.settings));
    const show = (light: OutputState['light'], detail: string) => ({
      name: 'External encoder',
      light,
      detail: `${where}: ${detail}`,
    });
    if (this.#problem) return show('red', this.#problem);
    if (this.settings.oneWay) return show('off', 'one-way link, so only the receiver can tell whether it works');
    if (this.#silent) return show('red', 'no answer. If the link carries none, set oneWay.');
    const error = this.#error && this.clock.monotonicMs() - this.#error.atMs < ERROR_SHOWN_MS ? this.#error : undefined;
    if (error) return show('yellow', `it answers "${ackName(error.code)}"`);
    return this.#answered ? show('green', 'it answers OK') : show('off', 'waiting for its first answer');
  }

  /** Whether frames are leaving. An encoder that does not answer may still be listening, so it is still fed. */
  get connected(): boolean {
    return this.#problem === undefined;
  }

  write(group: Group): void {
    const body = bodyOf(group)!;
    if (this.clock.monotonicMs() - this.#setUpMs >= SET_UP_EVERY_MS) this.#setUp();
    if (this.clock.monotonicMs() - this.#beaconMs >= BEACON_EVERY_MS) this.#sendBeacon();
    this.#tellChanges((group[1] >> 5) & 0x1f);
    if (body.type === groupType(this.services.config.rds.alertGroup)) this.#sendGroup(body);
    else if (!this.settings.stationData || ITS_OWN_GROUPS.includes(body.type)) return;
    else if (body.type !== GROUP.announcement) this.#sendGroup(body);
    else if (body.d !== beaconOf(this.services.config).aid) {
      this.#send({
        name: 'odaConfiguration',
        announcement: readAnnouncement(body),
        buffering: 'once',
        timeoutMinutes: 0,
      });
    }
  }

  /** A frame from the GSS feed, untouched. */
  forward(frame: Uint8Array): void {
    this.#link.send(frame);
  }

  close(): void {
    this.#link.close();
  }

  get #silent(): boolean {
    return this.clock.monotonicMs() - (this.#unansweredSinceMs ?? Infinity) > ANSWER_WITHIN_MS;
  }

  /** Whether what was last sent has arrived, as far as this link can tell. */
  get #delivered(): boolean {
    return this.connected && (this.settings.oneWay || !this.#answered || this.#unansweredSinceMs === undefined);
  }

  #setUp(): void {
    this.#setUpMs = this.clock.monotonicMs();
    this.#told.clear();
    if (!this.settings.oneWay) this.#send({ name: 'mode', value: ANSWER_UNASKED });
  }

  #sendBeacon(): void {
    this.#beaconMs = this.clock.monotonicMs();
    // Emptied first, or each repeat would add the same message to the encoder's cycle until it overflowed.
    for (const buffering of ['clear', 'cycle'] as const) {
      this.#send({
        name: 'odaConfiguration',
        announcement: beaconOf(this.services.config),
        buffering,
        timeoutMinutes: 0,
      });
    }
  }

  /** Without `stationData` the encoder's own text is left alone, but for an alert and for putting back what it covered. */
  #tellChanges(pty: number): void {
    const { services } = this;
    const { stationData } = this.settings;
    const { radioText, programme } = services;
    if (stationData || radioText.showsAlert || this.#textCovered) {
      this.#tell({ name: 'radioText', codes: encodeRdsText(radioText.text), append: false, times: 0 });
    }
    this.#textCovered = radioText.showsAlert || (this.#textCovered && !this.#delivered);
    // A PTY that could not be put back is not covered.
    const alertPty = pty === PTY_ALARM && services.alert.isEmergency && services.config.rds.pty !== undefined;
    if (stationData || alertPty || this.#ptyCovered) this.#tell({ name: 'pty', value: pty });
    this.#ptyCovered = alertPty || (this.#ptyCovered && !this.#delivered);
    if (!stationData) return;
    if (programme.ps.length > 0) this.#tell({ name: 'ps', codes: programme.ps });
    for (const code of STATION_CODES) if (code !== CODE.pty) this.#tell(describe(services, code)!);
  }

  #tell(element: UecpElement): void {
    const value = JSON.stringify(element);
    const isRepeat = element.name === 'radioText' && value === this.#lastText;
    if (this.#told.get(element.name) === value) return;
    this.#told.set(element.name, value);
    if (element.name === 'radioText') this.#lastText = value;
    // Repeating a text must not flip the A/B flag, which would blank it on every radio.
    this.#send(isRepeat ? { ...element, keepFlag: true } : element);
  }

  #sendGroup(body: GroupBody): void {
    this.#send({ name: 'odaFreeFormat', body, buffering: 'once' });
  }

  /** One element a frame, since some encoders drop the rest of a frame after an element that they do not know. */
  #send(element: UecpElement): void {
    const { site, encoder } = this.settings;
    this.#sequence = nextSequence(this.#sequence);
    const sent = this.#link.send(
      encodeFrame({ site, encoder, sequence: this.#sequence, message: joinMessage([writeElement(element)]) }),
    );
    if (sent) this.#unansweredSinceMs ??= this.clock.monotonicMs();
  }

  #hear(chunk: Uint8Array): void {
    for (const read of this.#reader.push(chunk)) {
      for (const element of 'frame' in read
        ? splitMessage(read.frame.message).elements.map((raw) => readElement(raw))
        : []) {
        if (typeof element === 'number' || element.name !== 'ack') continue;
        // An answer after a silence is what a reboot looks like.
        if (this.#silent) this.#setUpMs = this.#beaconMs = -Infinity;
        this.#unansweredSinceMs = undefined;
        this.#answered = true;
        if (element.code !== ACK.ok) this.#error = { code: element.code, atMs: this.clock.monotonicMs() };
      }
    }
  }
}

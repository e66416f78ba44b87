/** How long a transmission takes, with whatever room the sequence, an external encoder and ALERT FM leave. */
import { externalEncoderOf } from '../../config/derived.js';
import type { Config } from '../../config/schema.js';
import type { OdaContent } from '../../protocol/oda/message.js';
import { bodyLength, PREAMBLE_MS } from '../../protocol/oda/sequence.js';
import { GROUP_MS } from '../../protocol/rds/group.js';

/** What the automatic scheduler has left for an alert while RadioText is turning its pages. */
const AUTOMATIC_SHARE = 0.6;
/** How much of each new measurement is believed. */
const GAIN = 0.4;

export class AirTime {
  #groupMs = 0;
  #share = 0;

  constructor(config: Config) {
    this.configure(config);
  }

  configure(config: Config): void {
    const { alertGroupSequence: sequence, alertGroup } = config.rds;
    const external = externalEncoderOf(config);
    const share = external
      ? external.alertGroups / external.totalGroups
      : sequence === 'auto'
        ? AUTOMATIC_SHARE
        : Math.max(1, sequence.filter((name) => name === alertGroup).length) / sequence.length;
    if (share !== this.#share) [this.#share, this.#groupMs] = [share, GROUP_MS / share];
  }

  of(content: OdaContent): number {
    return PREAMBLE_MS + bodyLength(content) * this.#groupMs;
  }

  /** Other services' load cannot be read from the settings, so each whole transmission corrects the estimate. */
  measure(content: OdaContent, tookMs: number): void {
    const groupMs = Math.max(GROUP_MS, (tookMs - PREAMBLE_MS) / bodyLength(content));
    this.#groupMs += GAIN * (Math.min(groupMs, 3 * this.#groupMs) - this.#groupMs);
  }
}

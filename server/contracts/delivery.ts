/** What may truthfully be said of groups that have left the encoder. */
import { isAudioOnly } from '../config/derived.js';
import type { Config } from '../config/schema.js';
import type { Faults } from '../core/report.js';

/** An external encoder that has never answered is still sent alerts, since it may only listen. */
export function deliveryOf(config: Config, faults: Pick<Faults, 'has'>): string {
  if (isAudioOnly(config)) return 'sent to no transmitter';
  return faults.has('output:External encoder') ? 'sent to an encoder that does not confirm it' : 'on air';
}

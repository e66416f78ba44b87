/** What can be said against `eas.device` without opening it. */
import { leavesCardOpen } from '../../config/alsa-name.js';
import type { Config } from '../../config/schema.js';
import { type Endpoint, endpointOf, isSameEndpoint, missingCard, type SoundCard } from '../../links/sound-cards.js';

export const IS_RDS_DAC = 'it is the RDS DAC, and EAS audio needs a device of its own';

export function isRdsDac(endpoint: Endpoint | undefined, { outputs }: Config, cards: SoundCard[]): boolean {
  return outputs.some((output) => output.type === 'dac' && isSameEndpoint(endpoint, endpointOf(output.device, cards)));
}

export function objectionToDevice(config: Config, cards: SoundCard[]): string | undefined {
  const { device } = config.eas;
  if (isRdsDac(endpointOf(device, cards), config, cards)) return IS_RDS_DAC;
  if (leavesCardOpen(device)) return 'it names no card, so the audio goes to whichever ALSA finds first';
  if (device === 'null') return 'it names no card, and discards the audio';
  return missingCard(device, cards);
}

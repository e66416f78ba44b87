import { releaseRelays } from '../gpio/held-relays.js';

export function run(options: { data: string }): void {
  releaseRelays(options.data);
}

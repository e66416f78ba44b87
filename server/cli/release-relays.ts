import { releaseRelays } from '../gpio/sysfs.js';

export function run(options: { data: string }): void {
  releaseRelays(options.data);
}

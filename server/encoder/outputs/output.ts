import type { OutputState } from '../../contracts/air.js';
import type { Group } from '../../protocol/rds/group.js';

export interface Output {
  readonly state: OutputState;
  /** `samples` is the group's subcarrier, and is valid only during the call. */
  write(group: Group, samples: Int16Array): void;
  close(): Promise<void> | void;
}

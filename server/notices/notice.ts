import type { Topic } from '../config/notices.js';

/** One thing that someone is told. It is the body of a webhook as it stands. */
export interface Notice {
  type: 'fault-raised' | 'fault-cleared' | 'alert-held' | 'alert-on-air' | 'alert-verified' | 'test';
  level: 'error' | 'warning' | 'info';
  station: string;
  /** ISO 8601. */
  time: string;
  /** The fault's or the alert's. A fault's start and end have the same. */
  id: string;
  /** One line. */
  text: string;
  detail: string;
  /** For a held alert: what happens if nobody acts, and when. */
  advice?: string;
}

/** A notice as it waits, with whom it is for. One from before recipients could choose has neither list, and goes to all. */
export interface Addressed extends Notice {
  topics?: Topic[];
  /** Whoever chose this topic knows already. */
  toldAs?: Topic;
}

/** Without a `chosen` list, a recipient is told everything. */
export function concerns({ topics, toldAs }: Addressed, chosen: readonly Topic[] | undefined): boolean {
  const wants = (topic: Topic) => chosen?.includes(topic) ?? true;
  return !(toldAs && wants(toldAs)) && (topics?.some(wants) ?? true);
}

export interface Channel {
  name: string;
  /** Rejects with a plain reason if the notice should be tried again. */
  send(notice: Addressed): Promise<void>;
  close?(): void;
}

/** A channel that passes over what its recipient has not chosen. */
export function choosing(channel: Channel, chosen: readonly Topic[] | undefined): Channel {
  return { ...channel, send: (notice) => (concerns(notice, chosen) ? channel.send(notice) : Promise.resolve()) };
}

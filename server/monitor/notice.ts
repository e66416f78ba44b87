/** One thing that someone is told. It is the body of a webhook as it stands. */
export interface Notice {
  type: 'fault-raised' | 'fault-cleared' | 'alert-held' | 'alert-on-air' | 'alert-verified';
  level: 'error' | 'warning' | 'info';
  station: string;
  /** ISO 8601. */
  time: string;
  /** The fault's or the alert's. A fault's start and end have the same. */
  id: string;
  /** One line. */
  text: string;
  detail: string;
}

export interface Channel {
  name: string;
  /** Rejects with a plain reason if the notice should be tried again. */
  send(notice: Notice): Promise<void>;
  close?(): void;
}

/** What head-ends and stations say to each other through the broker. */
import { z } from 'zod';
import { NATIONWIDE, stateOf } from '../protocol/same/location.js';

/** Alerts are retained until they expire, which is how a station catches up. Each station may write only under its own name. */
export const TOPIC = {
  alert: (state: string, id: string) => `capstan/alerts/${state}/${id}`,
  heartbeat: 'capstan/heartbeat',
  report: (station: string) => `capstan/stations/${station}/report`,
  online: (station: string) => `capstan/stations/${station}/online`,
};

/** The state under which an alert is published that names none, or the whole country. */
export const EVERY_STATE = stateOf(NATIONWIDE);

/** From the least advanced to the most. */
export const OUTCOMES = ['declined', 'held', 'waiting', 'sent', 'not-heard', 'verified'] as const;
export const MAX_REPORTED_ALERTS = 100;

export const stationReportSchema = z.object({
  sameCodes: z.array(z.string().regex(/^\d{6}$/)).max(4000),
  wildcards: z.boolean(),
  /** What it verifies has come through the simulated channel. */
  bench: z.boolean(),
  faults: z.array(z.object({ severity: z.enum(['fault', 'warning']), summary: z.string().max(300) })).max(20),
  /** By `sender,identifier`. */
  alerts: z
    .array(z.object({ key: z.string(), outcome: z.enum(OUTCOMES), reason: z.string().max(300).optional() }))
    .max(MAX_REPORTED_ALERTS),
});
export type StationReport = z.output<typeof stationReportSchema>;
export type Outcome = StationReport['alerts'][number];

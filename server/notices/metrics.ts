/** The status in Prometheus's text format. */
import { Counter, Gauge, Registry } from 'prom-client';
import type { Status } from '../contracts/status.js';
import { READINGS } from './readings.js';

export function metricsOf(status: Status): Promise<string> {
  const registry = new Registry();
  const options = (name: string, help: string, ...labelNames: string[]) => ({
    name: `capstan_${name}`,
    help,
    labelNames,
    registers: [registry],
  });
  for (const { name, help, read } of READINGS) {
    const value = read(status);
    if (value !== undefined) new Gauge(options(name, help)).set(Number(value));
  }
  new Counter(options('groups_total', 'Groups sent since the encoder started.')).inc(status.air?.groupsSent ?? 0);
  const underruns = new Counter(options('underruns_total', 'Times that the DAC has run dry.'));
  for (const output of status.air?.outputs ?? []) underruns.inc(output.underruns ?? 0);

  const up = new Gauge(options('source_up', '1 while the source has data.', 'source'));
  const messages = new Counter(
    options('source_messages_total', 'Messages received since the source started.', 'source'),
  );
  for (const source of status.sources) {
    up.labels(source.name).set(Number(source.light === 'green'));
    messages.labels(source.name).inc(source.messages);
  }
  const fault = new Gauge(options('fault', '1 for each fault or warning now raised.', 'id', 'part', 'severity'));
  for (const { id, part, severity } of status.faults) fault.labels(id, part, severity).set(1);
  return registry.metrics();
}

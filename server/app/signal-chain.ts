/** The five links of the signal chain. A link is green only on present evidence, and grey where nothing can tell. */
import { describeCodes } from '../core/places.js';
import { CHAIN, type ChainLink, type Status } from '../core/status.js';
import { NATIONWIDE } from '../protocol/same/location.js';

type Known = Omit<Status, 'chain'>;
type Verdict = Omit<ChainLink, 'part'>;

export function chainOf(status: Known, sameCodes: readonly string[]): ChainLink[] {
  const untroubled: Record<ChainLink['part'], () => Verdict> = {
    sources: () => sources(status),
    decision: () => decision(status, sameCodes),
    encoder: () => encoder(status),
    transmitter: () => transmitter(status),
    receiver: () => receiver(status),
  };
  return CHAIN.map((part) => {
    // The clock and the disk bear on what is decided and recorded.
    const faults = status.faults.filter(
      (fault) => fault.part === part || (part === 'decision' && /^(clock|store)/.test(fault.id)),
    );
    const worst = faults.find(({ severity }) => severity === 'fault') ?? faults[0];
    const verdict = untroubled[part]();
    if (!worst || (worst.severity === 'warning' && verdict.light === 'red')) return { part, ...verdict };
    return { part, light: worst.severity === 'fault' ? 'red' : 'yellow', summary: worst.summary, advice: worst.advice };
  });
}

function sources({ sources: feeds, monitors, station }: Known): Verdict {
  const all = [...feeds, ...monitors];
  if (all.length === 0)
    return {
      light: station.bench || station.receiverOnly ? 'off' : 'yellow',
      summary: 'No source of alerts',
      advice: 'Add one in Set-up.',
    };
  // A source that is posted to is silent for months when all is well.
  const waiting = all.find((source) => source.light !== 'green' && !('type' in source && source.type === 'http'));
  if (waiting) return { light: 'yellow', summary: `${waiting.name}: ${waiting.detail}` };
  return {
    light: 'green',
    summary: all.length === 1 ? `${all[0]!.name}: ${all[0]!.detail}` : `All ${all.length} sources are working`,
  };
}

function decision({ held, station }: Known, sameCodes: readonly string[]): Verdict {
  if (station.replaying && !station.bench)
    return {
      light: 'red',
      summary: 'The clock was set by --now, so old alerts would air and today’s may not',
      advice: 'Start without --now.',
    };
  if (held.count > 0)
    return {
      light: 'yellow',
      summary: `${held.count} ${held.count === 1 ? 'alert waits' : 'alerts wait'} for approval`,
      advice: 'Approve or drop it on the Overview.',
    };
  return {
    light: 'green',
    summary: sameCodes.includes(NATIONWIDE)
      ? 'Covering everywhere'
      : `Covering ${describeCodes(sameCodes, 1).replace(/ \(\d+\)/, '') || 'nationwide alerts only'}`,
  };
}

function encoder({ air, station, onAir }: Known): Verdict {
  if (station.receiverOnly) return { light: 'off', summary: 'This Capstan only receives' };
  if (!air?.flowing)
    return {
      light: 'red',
      summary: 'No groups are going out',
      advice: 'If this lasts more than a few seconds, run the diagnostics.',
    };
  if (station.audioOnly)
    return { light: 'yellow', summary: 'No text can air: RDS goes only to a file', advice: 'Add an output in Set-up.' };
  return { light: 'green', summary: onAir ? `Sending the ${onAir.name}` : 'Sending station RDS and the beacon' };
}

function transmitter({ receiver: { measurement, beacon }, station }: Known): Verdict {
  if (!measurement)
    return { light: 'off', summary: station.bench ? 'None: this is the bench' : 'Unknown, with nothing listening' };
  const injection =
    measurement.injectionPercent === undefined ? '' : `, RDS at ${measurement.injectionPercent.toFixed(1)}%`;
  // A fault must last some seconds to be raised, and the light is not green meanwhile.
  if (!beacon)
    return { light: 'yellow', summary: measurement.carrier ? 'Waiting to hear the beacon' : 'No carrier is heard' };
  return { light: 'green', summary: (station.simulated ? 'Simulated on the bench' : 'On air') + injection };
}

function receiver({ receiver: { measurement, tuner }, station }: Known): Verdict {
  if (tuner === 'none')
    return {
      light: 'off',
      summary: 'None: alerts are sent, not verified',
      advice: 'Add an RTL-SDR to prove that they air.',
    };
  if (!measurement) return { light: 'yellow', summary: 'Waiting for samples' };
  const errors = measurement.blockErrorPercent;
  if (errors > 90) return { light: 'yellow', summary: 'Working, but hearing no RDS' };
  if (errors > 10)
    return {
      light: 'yellow',
      summary: `${errors.toFixed(0)}% of blocks are lost`,
      advice: 'Check the receiving antenna, the gain and the injection.',
    };
  return {
    light: 'green',
    summary: `${station.simulated ? 'Bench channel, ' : ''}${errors.toFixed(errors > 0 ? 1 : 0)}% block errors`,
  };
}

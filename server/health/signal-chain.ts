/** The five links of the signal chain. A link is green only on present evidence, and gray where nothing can tell. */
import type { Config } from '../config/schema.js';
import { CHAIN, type ChainLink, type Status } from '../contracts/status.js';
import { describeCodes } from '../core/places.js';
import { eventName } from '../protocol/same/events.js';
import { NATIONWIDE } from '../protocol/same/location.js';

type Known = Omit<Status, 'chain'>;
type Verdict = Omit<ChainLink, 'part'>;

const PLANT_FAULT = /^(action|panel:Livewire|eas-feed|heartbeat|public-feed)/;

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
    return { part, ...troubled(untroubled[part](), faults) };
  });
}

/** EAS goes beside the five, whose values other programs rely on. A station with neither audio nor a unit has no link. */
export function easLinkOf(status: Known): Verdict | undefined {
  const units = status.sources.filter(({ type }) => type === 'eas-box');
  if (!status.eas.enabled && units.length === 0) return undefined;
  const faults = status.faults.filter(
    ({ id, part }) => (part === 'eas' && !PLANT_FAULT.test(id)) || units.some(({ name }) => id === `source:${name}`),
  );
  return troubled(eas(status, units), faults);
}

/** Most of the plant never answers, so all that can be said of it is that nothing has failed. */
export function plantLinkOf(faults: Known['faults'], config: Config): Verdict | undefined {
  const some = ({ length }: readonly unknown[], noun: string) =>
    length > 0 && `${length} ${noun}${length > 1 ? 's' : ''}`;
  const parts = [
    some(config.actions, 'action'),
    some(config.panel.livewire, 'Livewire node'),
    some(config.eas.textFeeds, 'text feed'),
    config.monitor.heartbeat && 'the heartbeat',
    config.http.publicFeedUpload && 'the feed upload',
  ].filter((part) => typeof part === 'string');
  if (parts.length === 0) return undefined;
  const list = parts.length > 1 ? `${parts.slice(0, -1).join(', ')} and ${parts.at(-1)}` : parts[0];
  return troubled(
    { light: 'green', summary: `No failure in ${list}` },
    faults.filter(({ id }) => PLANT_FAULT.test(id)),
  );
}

function troubled(verdict: Verdict, faults: Known['faults']): Verdict {
  const worst = faults.find(({ severity }) => severity === 'fault') ?? faults[0];
  if (!worst || (worst.severity === 'warning' && verdict.light === 'red')) return verdict;
  return { light: worst.severity === 'fault' ? 'red' : 'yellow', summary: worst.summary, advice: worst.advice };
}

function eas({ eas: { enabled, pending } }: Known, units: Known['sources']): Verdict {
  const playing = pending.find(({ state }) => state === 'on-air');
  const held = pending.find(({ heldUntilMs }) => heldUntilMs !== undefined);
  const silent = units.find(({ light }) => light !== 'green');
  if (playing)
    return {
      light: 'green',
      summary: `${playing.unit ? 'The certified unit is sending' : 'Sending'} the ${eventName(playing.event)}`,
    };
  if (held) return { light: 'yellow', summary: `Automation is holding the ${eventName(held.event)}` };
  if (silent) return { light: silent.light, summary: `${silent.name}: ${silent.detail}` };
  if (pending[0]) return { light: 'green', summary: `The ${eventName(pending[0].event)} is next` };
  return { light: 'green', summary: enabled ? 'Audio is standing by' : 'Following the certified unit' };
}

function sources({ sources: feeds, monitors, station }: Known): Verdict {
  const all = [...feeds, ...monitors];
  if (all.length === 0)
    return {
      light: station.bench || station.receiverOnly ? 'off' : 'yellow',
      summary: 'No source of alerts',
      advice: 'Add one in Setup.',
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
    return { light: 'yellow', summary: 'No text can air: RDS goes only to a file', advice: 'Add an output in Setup.' };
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

/** What one second's measurement says of each alarm on the program. What has another cause says nothing. */
import type { AirAlarmsConfig } from '../../config/air-alarms.js';
import type { AirAlarm } from '../../contracts/air-alarms.js';
import type { Measurement } from '../../contracts/heard.js';
import type { FaultDetails } from '../../core/report.js';
import { MAX_CLIPPED_PERCENT } from './signal-faults.js';

export type ProgramAlarm = Exclude<AirAlarm, 'foreignEas'>;
export type Trouble = Pick<FaultDetails, 'summary' | 'advice'>;
/** `marginal` lies between the level that raises and the one that clears. `moot` is a second with nothing to judge. */
export type Evidence = Trouble | 'good' | 'marginal' | 'moot' | 'blind';

const HYSTERESIS = { db: 3, pilotPoints: 0.5, peakPoints: 2 };
/** The most doubt, in points of modulation, under which each reading is still believed. */
const MAX_DOUBT = { anything: 60, peaks: 40, pilotLevel: 12 };
/** Points of doubt in the peaks for each point of multipath that is not undone. */
const DOUBT_PER_MULTIPATH = 1.55;
/** An echo can halve the pilot of a quiet program. */
const MAX_MULTIPATH_FOR_PILOT_LEVEL = 15;
/** The sum channel's noise is about 22 dB under the difference channel's, and less than that near FM's threshold. */
const PROGRAM_UNDER_NOISE_DB = 15;
/** A channel is read down to 6 dB under the noise. */
const CHANNEL_UNDER_NOISE_DB = 5;
/** One channel alone is this much louder than the sum. */
const ONE_SIDED_DB = 6;
/** Multipath puts products of the pilot and RDS into the difference channel, but none as loud as this. */
const SURELY_PROGRAM_DB = -30;

export function evidenceOf(measurement: Measurement, settings: AirAlarmsConfig): Record<ProgramAlarm, Evidence> {
  if ((measurement.doubtPercent ?? 0) > MAX_DOUBT.anything)
    return { deadAir: 'blind', channelLost: 'blind', pilotLost: 'blind', overmodulation: 'blind' };
  const deadAir = silence(measurement, settings.deadAir.belowDb);
  return {
    deadAir,
    channelLost: typeof deadAir === 'object' ? 'moot' : balance(measurement, settings.channelLost.differenceDb),
    pilotLost: pilot(measurement, settings.pilotLost.belowPercent),
    overmodulation: peaks(measurement, settings.overmodulation.abovePercent),
  };
}

function silence({ leftDb, rightDb, monoDb, stereoNoiseDb, pilotPercent }: Measurement, belowDb: number): Evidence {
  if (leftDb === undefined || rightDb === undefined || monoDb === undefined) return 'blind';
  const louderDb = Math.max(leftDb, rightDb);
  const levelDb = Math.min(louderDb, monoDb + ONE_SIDED_DB);
  if (levelDb >= belowDb) {
    if (levelDb < (stereoNoiseDb ?? -Infinity) - PROGRAM_UNDER_NOISE_DB) return 'blind';
    return levelDb >= belowDb + HYSTERESIS.db ? 'good' : 'marginal';
  }
  if (louderDb > Math.max(SURELY_PROGRAM_DB, belowDb))
    return {
      summary: 'Dead air on mono radios: the left and right channels cancel',
      advice: 'One channel’s polarity is reversed. Check the wiring of whatever was last changed, and the recording.',
    };
  return pilotPercent === undefined
    ? {
        summary: 'Dead air: the carrier is on, with no program and no pilot',
        advice: 'Check the processor and its cable to the exciter, then the studio link.',
      }
    : {
        summary: 'Dead air: the carrier is on, and the program is silent',
        advice: 'Check the automation, the studio link and the processor’s input.',
      };
}

function balance({ leftDb, rightDb, stereoNoiseDb, pilotPercent }: Measurement, differenceDb: number): Evidence {
  if (pilotPercent === undefined || leftDb === undefined || rightDb === undefined) return 'blind';
  const floorDb = (stereoNoiseDb ?? -Infinity) - CHANNEL_UNDER_NOISE_DB;
  const [louderDb, weakerDb] = [Math.max(leftDb, rightDb), Math.min(leftDb, rightDb)];
  if (louderDb - Math.max(weakerDb, floorDb) >= differenceDb) {
    const side = leftDb < rightDb ? 'left' : 'right';
    return {
      summary: `The ${side} channel is lost`,
      advice: `Check the ${side} channel from the console through the studio link to the processor.`,
    };
  }
  if (weakerDb <= floorDb) return 'blind';
  return louderDb - weakerDb < differenceDb - HYSTERESIS.db ? 'good' : 'marginal';
}

function pilot({ pilotPercent, doubtPercent = 0, multipathPercent = 0 }: Measurement, belowPercent: number): Evidence {
  const advice = 'Check the stereo generator. If the station is meant to be mono, switch this alarm off in Settings.';
  if (pilotPercent === undefined) return { summary: 'The stereo pilot is lost, so radios play in mono', advice };
  if (pilotPercent >= belowPercent) return pilotPercent >= belowPercent + HYSTERESIS.pilotPoints ? 'good' : 'marginal';
  if (doubtPercent > MAX_DOUBT.pilotLevel || multipathPercent > MAX_MULTIPATH_FOR_PILOT_LEVEL) return 'blind';
  return { summary: `The stereo pilot is down to ${pilotPercent.toFixed(1)}%, and should be 8 to 10%`, advice };
}

function peaks(measurement: Measurement, abovePercent: number): Evidence {
  const { peakPercent, clippedPercent, multipathPercent = 0, equalizing } = measurement;
  // The measured doubt is what the equalizer would leave, but in a pause its output is not used.
  const doubtPercent = Math.max(measurement.doubtPercent ?? 0, equalizing ? 0 : DOUBT_PER_MULTIPATH * multipathPercent);
  if (peakPercent === undefined || doubtPercent > MAX_DOUBT.peaks || clippedPercent > MAX_CLIPPED_PERCENT)
    return 'blind';
  const surePercent = peakPercent - doubtPercent;
  if (surePercent <= abovePercent) return surePercent <= abovePercent - HYSTERESIS.peakPoints ? 'good' : 'marginal';
  return {
    summary: `Overmodulation: peaks reach at least ${Math.ceil(surePercent)}%, and the limit is ${abovePercent}%`,
    advice: 'Check the processor’s output level, that it is not bypassed, and the exciter’s input gain.',
  };
}

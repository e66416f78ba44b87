/** What the air alarms cost: the processor time of the stereo meter, and of the SAME decoder that a foreign header needs. */
import { PilotTracker } from '#server/dsp/pilot-tracker.js';
import { AUDIO_RATE_HZ } from '#server/protocol/same/burst.js';
import { ProgrammeAudio } from '#server/sdr/fm/programme-audio.js';
import { StereoMeter } from '#server/sdr/fm/stereo-meter.js';
import { SameDecoder } from '#server/sdr/same/decoder.js';
import { stereoProgramme } from '../test/support/exciter.js';

/** As a tuner's samples reach them. */
const RATE_HZ = 285_000;
const PIECE = 8192;
const SECONDS = 300;
const second = stereoProgramme(RATE_HZ);

function percentOfCore(push, eachSecond = () => undefined) {
  const before = process.cpuUsage();
  for (let i = 0; i < SECONDS; i++) {
    for (let at = 0; at < second.length; at += PIECE) push(second.subarray(at, at + PIECE));
    eachSecond();
  }
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e4 / SECONDS;
}

export async function run({ row }) {
  const [tracker, meter] = [new PilotTracker(RATE_HZ), new StereoMeter(RATE_HZ)];
  tracker.push(second);
  const stereo = percentOfCore(
    (piece) => meter.push(piece, tracker.pilot),
    () => meter.take(),
  );
  row('Left and right levels, share of one core', stereo, '%', { most: 0.2 });
  const [audio, decoder] = [new ProgrammeAudio(RATE_HZ), new SameDecoder(AUDIO_RATE_HZ)];
  row(
    'Listening for EAS headers, share of one core',
    percentOfCore((piece) => decoder.push(audio.process(piece))),
    '%',
  );
}

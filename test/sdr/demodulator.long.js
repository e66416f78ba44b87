import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { toSigned16 } from '#server/dsp/pcm.js';
import { PilotTracker } from '#server/dsp/pilot-tracker.js';
import { Modulator } from '#server/encoder/modulator.js';
import { parseSpyLog } from '#server/protocol/rds/spy.js';
import { FmChannel } from '#server/sdr/simulated/fm-channel.js';
import { randomGroups, score, subcarrier, withNoise } from '../../bench/signals.js';
import { cap, iso, shared, T0, words } from '../support/alerts.js';
import { stereoProgramme } from '../support/exciter.js';
import { capstan, giveWay, needs, write } from '../support/processes.js';
import { tempFolder, WWNO } from '../support/station.js';

giveWay();

const folder = tempFolder();
const sent = randomGroups(400);
const decode = (data, ...args) =>
  parseSpyLog(capstan(['decode', 'rds', '-', '--output', 'hex', ...args], { input: data }).stdout);
const hear = (samples, rateHz = 192_000) => decode(toSigned16(samples), '--input', 's16', '--rate', `${rateHz}`);
const redsea = (args, input) =>
  execFileSync('redsea', args, { input, encoding: 'utf8', maxBuffer: 1e8, stdio: 'pipe' }).trim().split('\n');

t.test('every group comes back at any rate, and with the clock 100 ppm out', async (t) => {
  for (const rateHz of [128_000, 171_000, 176_400, 192_000, 228_000, 384_000])
    t.same(score(sent, hear(subcarrier(sent, { rateHz }), rateHz)), { right: 100, wrong: 0 }, `${rateHz} Hz`);
  const programme = stereoProgramme();
  for (const rateHz of [191_980, 192_020]) {
    const alone = subcarrier(sent, { rateHz });
    t.same(score(sent, hear(alone)), { right: 100, wrong: 0 }, `${rateHz} Hz`);
    t.ok(
      score(sent, hear(alone.map((sample, i) => sample + 0.8 * programme[i % 192_000]))).right >= 99.5,
      'under a stereo programme',
    );
  }
});

t.test('at 3 dB most groups are right, and doubt is reported as loss', async (t) => {
  const many = randomGroups(2000);
  const { right, wrong } = score(many, hear(withNoise(subcarrier(many), { ebN0Db: 3 })));
  t.ok(right >= 90 && wrong <= 0.5, `${right}% right, ${wrong}% wrong`);
  const noise = withNoise(new Float32Array(192_000 * 120), { ebN0Db: 0, power: 1e-4 });
  t.same(
    hear(noise).filter((group) => !group.includes(null)),
    [],
  );
});

t.test('IQ from a tuner that is 8 kHz off', async (t) => {
  const few = sent.slice(0, 100);
  const programme = stereoProgramme(1_140_000);
  const multiplex = subcarrier(few, { rateHz: 1_140_000, levelDb: -28 }).map(
    (sample, i) => sample + programme[i % 1_140_000],
  );
  const iq = new FmChannel(1_140_000, 1, { amplitude: 0.5, noise: 0.03, offsetHz: 8000 }).process(multiplex);
  t.ok(score(few, decode(iq, '--input', 'cu8')).right >= 98);
});

t.test('the subcarrier locks to a pilot that is 60 ppm out, and runs free without one', async (t) => {
  const [modulator, tracker, pilotHz] = [new Modulator(192_000, -10), new PilotTracker(192_000), 19_000 * (1 + 60e-6)];
  const carrierDegrees = (phaseDegrees) => {
    let [re, im] = [0, 0];
    for (const group of sent.slice(0, 80)) {
      modulator.follow(tracker.pilot, phaseDegrees);
      const from = modulator.position;
      const samples = modulator.modulate(group);
      const angle = (i) => (2 * Math.PI * pilotHz * (from + i)) / 192_000;
      tracker.push(Float32Array.from(samples, (_, i) => 0.1 * Math.sin(angle(i))));
      // Squaring takes the data off a suppressed carrier, and leaves twice its phase.
      [re, im] = samples.reduce(
        ([r, q], x, i) => [r - x * x * Math.cos(6 * angle(i)), q + x * x * Math.sin(6 * angle(i))],
        [0, 0],
      );
    }
    return (Math.atan2(im, re) * 90) / Math.PI;
  };
  t.ok(Math.abs(carrierDegrees(0)) < 3);
  t.ok(Math.abs(Math.abs(carrierDegrees(90)) - 90) < 3);
  tracker.push(new Float32Array(192_000));
  t.equal(modulator.follow(tracker.pilot, 90), undefined);
});

t.test('redsea reads the station and the alert from a WAV file', needs('redsea'), async (t) => {
  const rds = { pty: 'News', ptyn: 'NPR News', af: [90.5, 104.9], ecc: 'A0', radioText: 'Café Tacvba' };
  const [spy, wav] = [join(folder, 'air.spy'), join(folder, 'air.wav')];
  capstan([
    'render',
    `${write(folder, 'alert.xml', cap({ description: words(300) }))}@25`,
    '--config',
    write(folder, 'station.json', { ...WWNO, rds }),
    '--now',
    iso(T0 - 15_000),
    '--groups',
    spy,
    '--mpx',
    wav,
  ]);
  const lines = redsea(['--file', wav, '--rbds']).map((line) => JSON.parse(line));
  const values = (key) =>
    [...new Set(lines.filter((line) => key in line).map((line) => JSON.stringify(line[key])))].map((text) =>
      JSON.parse(text),
    );
  t.same(
    ['callsign', 'ps', 'pty_name', 'prog_type', 'country', 'clock_time'].map((key) => values(key)[0]),
    ['WWNO', 'WWNO    ', 'NPR News', 'News', 'us', '2026-12-20T12:30:00-06:00'],
  );
  t.same(values('alt_frequencies_a'), [[90_500, 104_900]]);
  t.same(values('radiotext').slice(0, 2), ['Café Tacvba', 'Tornado Warning for Orleans until 1:15 PM. Take shelter']);
  t.match(
    values('radiotext_plus').flatMap(({ tags }) => tags ?? []),
    [{ 'content-type': 'info.alarm', data: /^Tornado Warning/ }],
  );
  const heard = redsea(['--file', wav, '--output', 'hex', '--no-fec']).slice(1, -1);
  t.ok(
    heard.length > 400 &&
      readFileSync(spy, 'utf8')
        .replace(/(^.{19}).*/gm, '$1')
        .includes(heard.join('\n')),
    'block for block, with no correction',
  );
});

t.test('another encoder’s signal reads as redsea read it', shared.needed, async (t) => {
  const expected = parseSpyLog(shared.read('rds/minirds-192k.spy').toString()).filter((group) => !group.includes(null));
  t.match(decode(shared.read('rds/minirds-192k.wav')).join('\n'), expected.join('\n'));
});

t.test(
  'logs from real stations read as redsea reads them',
  { skip: shared.needed.skip || needs('redsea').skip },
  async (t) => {
    for (const name of ['14f9-tmc-rtplus', '4300-paging-1a', '4569-tmc-rtplus-1a', '7dc9']) {
      const log = shared.read(`rds/off-air-${name}.spy`);
      const theirs = redsea(['--input', 'hex', '--rbds'], log).map((line) => JSON.parse(line));
      const ours = capstan(['decode', 'rds', '-', '--input', 'hex'], { input: log }).json;
      const set = (lines, key) => [...new Set(lines.flatMap((line) => line[key]?.trimEnd() ?? []))];
      t.same(
        ours.filter(({ type }) => type !== 'station'),
        [],
        'no alert and no page',
      );
      t.equal(`0x${ours.at(-1).pi}`, theirs.at(-1).pi);
      // redsea also prints the splices of one page of a changing PS with the next.
      t.ok(
        set(ours, 'ps').length > 0 && set(ours, 'ps').every((ps) => set(theirs, 'ps').includes(ps)),
        `${name}: ${set(ours, 'ps')}`,
      );
      for (const [their, our] of [
        ['radiotext', 'radioText'],
        ['clock_time', 'clockTime'],
      ]) {
        t.same(
          set(theirs, their)
            .map((text) => text.replace(/(:00)Z$/, '$1+00:00'))
            .filter((text) => !set(ours, our).includes(text)),
          [],
          `${name}: ${our}`,
        );
      }
    }
  },
);

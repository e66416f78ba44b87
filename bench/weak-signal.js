/** Whole texts from one transmission in white noise, beside redsea where it is on PATH, and the hunt for a wrong one. */
import { spawnSync } from 'node:child_process';
import { toSigned16 } from '#server/dsp/pcm.js';
import { seededRandom } from '#server/dsp/random.js';
import { GROUP_MS } from '#server/protocol/rds/group.js';
import { parseSpyLog } from '#server/protocol/rds/spy.js';
import { RecordingDecoder } from '#server/sdr/files/recording-decoder.js';
import { shared, words } from '../test/support/alerts.js';
import { onPath } from '../test/support/processes.js';
import { realAlerts } from '../test/support/real-alerts.js';
import { alertsIn, noisy, RATE_HZ, signalOf, transmission, withOtherDigest } from '../test/support/weak-signal.js';
import { plot } from './plot.js';

const TEXTS = 10;
const HUNTED = 10_000;

/** Real alerts' words where they are at hand, spread over the collection. */
function descriptions() {
  if (shared.needed.skip) return [words(2000)];
  return [...realAlerts()].map(({ info }) => `${info.description} ${info.instruction ?? ''}`.replace(/[\s<>&]+/g, ' '));
}

function prepare(all, length, { count = TEXTS, change = (groups) => groups } = {}) {
  const long = all.filter((text) => text.length >= length);
  return Array.from({ length: count }, (_, i) => {
    const { groups, alert } = transmission({
      description: long[Math.floor((i * long.length) / count)].slice(0, length),
    });
    return { text: alert.text, signal: signalOf(change(groups)) };
  });
}

/** redsea knows nothing of the alerting ODA, so its groups go to Capstan's receiver, which votes on the repeats. */
function throughRedsea(pieces) {
  const input = Buffer.concat(Array.from(pieces, (piece) => Buffer.from(toSigned16(piece.map((x) => x / 8)).buffer)));
  const { stdout } = spawnSync('redsea', ['--input', 'mpx', '-r', `${RATE_HZ}`, '-x'], { input, encoding: 'utf8' });
  const alerts = [];
  const decoder = new RecordingDecoder((finding) => finding.type === 'alert' && alerts.push(finding));
  if (stdout.trim()) parseSpyLog(stdout).forEach((group, i) => decoder.push(group, i * GROUP_MS));
  decoder.flush();
  return alerts;
}

/** The percentages of `count` transmissions whose text was called whole, rightly and wrongly. */
function trial(prepared, levelOf, count, receive = alertsIn) {
  let [right, wrong] = [0, 0];
  for (let seed = 0; seed < count; seed++) {
    const { text, signal } = prepared[seed % prepared.length];
    const whole = receive(noisy(signal, levelOf(), seed + 1)).filter(({ complete }) => complete);
    if (whole.some((alert) => alert.text !== text)) wrong++;
    else if (whole.length > 0) right++;
  }
  return { right: (100 * right) / count, wrong: (100 * wrong) / count };
}

function sensitivity(row, all, draw) {
  const own = prepare(all, 512);
  const cases = [
    { name: 'Capstan, 512 characters', prepared: own, least: 90, levels: [-1.5, -1, -0.5, 0, 0.5, 1, 2] },
    { name: 'Capstan, 1,200 characters', prepared: prepare(all, 1200), least: 90, levels: [-1, -0.5, 0, 0.5, 1, 2] },
    {
      name: 'Another encoder’s digest, 512',
      prepared: prepare(all, 512, { change: withOtherDigest }),
      levels: [-0.5, 0, 0.5, 1, 1.5, 2],
    },
    ...(onPath('redsea')
      ? [{ name: 'redsea, 512', prepared: own, receive: throughRedsea, levels: [2, 3, 4, 5, 6] }]
      : []),
  ];
  for (const { name, prepared, least, receive } of cases) {
    const { right, wrong } = trial(prepared, () => 0.5, receive ? 20 : 200, receive);
    row(`${name}: whole texts right at Eb/N0 0.5 dB`, right, '%', { least });
    row('  and wrong', wrong, '%', { most: receive ? undefined : 0 });
  }
  if (!draw) return;
  plot('weak-signal', {
    title: 'Whole texts from one transmission in white noise',
    xLabel: 'Eb/N0 (dB)',
    yLabel: '% right',
    x: [-2, -1, 0, 1, 2, 3, 4, 5, 6],
    y: [0, 20, 40, 60, 80, 100],
    lines: cases.map(({ name, prepared, receive, levels }, colour) => ({
      name: name.replace(' characters', '').replace('Another encoder’s', 'Other'),
      colour,
      points: levels.map((levelDb) => [levelDb, trial(prepared, () => levelDb, receive ? 10 : 40, receive).right]),
    })),
  });
}

/** A wrong text is likeliest where about half are whole, which is lower for a text that its digest can check. */
function hunt(row, all) {
  const random = seededRandom(3);
  for (const [name, change, lowestDb] of [
    ['Capstan’s digest', undefined, -1.75],
    ['another encoder’s', withOtherDigest, -0.75],
  ]) {
    const prepared = prepare(all, 150, { count: 25, change });
    const { right, wrong } = trial(prepared, () => lowestDb + 1.25 * random(), HUNTED / 2);
    row(`${HUNTED / 2} transmissions at the threshold, ${name}: whole`, right, '%');
    row('  wrong texts called whole', (wrong * HUNTED) / 200, '', { most: 0 });
  }
}

export function run({ row, draw }) {
  const all = descriptions();
  sensitivity(row, all, draw);
  hunt(row, all);
}

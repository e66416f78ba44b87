/** Every use of ALSA notices a rate or format that it did not ask for. */
import t from 'tap';
import { play } from '#server/eas/playout/player.js';
import { cardsLeadingTo, pathWithOnlyRate } from '../support/alsa.js';
import { requires, serve } from '../support/processes.js';
import { WWNO } from '../support/station.js';

requires(t, 'aplay');

const card = { type: 'sound-card', device: 'chain' };
const EVERY_USE = {
  ...WWNO,
  outputs: [{ type: 'dac', device: 'hw:0' }],
  modulator: { pilotDevice: 'hw:0' },
  receiver: { tuner: card },
  eas: { enabled: true, device: 'chain', monitors: [{ name: 'Radio', inputs: [card] }] },
};
const withChain = (target) => cardsLeadingTo(target, `pcm.chain { ${target} }`);

for (const [name, env, problem] of [
  ['a rate far off', { ...withChain('type null'), PATH: pathWithOnlyRate(48_000) }, /cannot run at \d+ Hz/],
  ['a rate too near for a warning', { ...withChain('type null'), PATH: pathWithOnlyRate(200_000) }, /cannot run at/],
  ['another format', withChain('type lfloat slave { pcm null format S16_LE }'), /cannot take S16_LE/],
])
  t.test(`${name} is a fault of the DAC, the pilot input, the receiver, a monitor and the EAS device`, async (t) => {
    const station = await serve(t, EVERY_USE, { env });
    const matching = ({ faults }) => faults.filter(({ summary }) => problem.test(summary));
    t.equal(matching(await station.when((status) => matching(status).length >= 5, 20)).length, 5);
  });

t.test('an activation is not played at the wrong rate', async (t) => {
  const { PATH } = process.env;
  t.teardown(() => (process.env.PATH = PATH));
  const paths = [48_000, 22_000, 22_050].map(pathWithOnlyRate);
  const outcomes = [];
  for (process.env.PATH of paths) {
    let onAir = false;
    outcomes.push([await play('null', [new Int16Array(44_100)], undefined, () => (onAir = true)), onAir]);
  }
  const refused = ['the device cannot run at 22050 Hz', false];
  t.strictSame(outcomes, [refused, refused, [undefined, true]]);
});

t.test('a player is not taken for hung because this process was', async (t) => {
  const playing = play('null', [new Int16Array(20 * 22_050)]);
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 6500);
  t.equal(await playing, undefined);
});

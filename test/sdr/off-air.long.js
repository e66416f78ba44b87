/** The whole appliance, through the real aplay, a stand-in exciter and a stand-in rtl_tcp. */
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import t from 'tap';
import { cap } from '../support/alerts.js';
import { exciter, SCA_GAIN } from '../support/exciter.js';
import { eventually, freePort, needs, requires, sendUdp, serve } from '../support/processes.js';
import { tempFolder, WWNO } from '../support/station.js';

requires(t, 'aplay');

const [folder, port] = [tempFolder(), await freePort()];
const air = await exciter(t, folder);
const receiver = { tuner: air.tuner, injectionPercent: 4.5, raiseSeconds: 1, clearSeconds: 1 };
const station = await serve(
  t,
  { ...WWNO, sources: [{ type: 'prss-udp', address: '127.0.0.1', port }], outputs: air.outputs, receiver },
  { folder },
);

t.test('an alert is verified off air, and the injection read within 0.3 points', async (t) => {
  await station.when(({ receiver }) => receiver.beacon);
  t.same([air.commands.get(2), air.commands.get(3), air.commands.get(4)], [1_140_000, 1, 100]);
  await sendUdp(port, cap({ sent: Date.now(), description: 'Now.', instruction: '' }));
  const { last, receiver } = await station.when(({ last }) => last?.proof === 'verified', 120);
  const { injectionPercent, pilotPercent } = receiver.measurement;
  t.comment(`injection ${injectionPercent}%, pilot ${pilotPercent}%`);
  t.ok(Math.abs(injectionPercent - 100 * SCA_GAIN * 0.1) < 0.3 && Math.abs(pilotPercent - 9) < 0.3);
  t.notOk(last.bench);
});

for (const [id, key, value] of [
  ['no-rds', 'rds', false],
  ['no-carrier', 'carrier', false],
  ['overload', 'amplitude', 1.6],
  ['no-tuner', 'stalled', true],
]) {
  t.test(`${id} is named and cleared`, async (t) => {
    const before = air[key];
    await station.cleared(id);
    air[key] = value;
    t.ok((await station.fault(id)).advice);
    air[key] = before;
    await station.cleared(id);
    await station.when(({ receiver }) => receiver.measurement?.blockErrorPercent < 5);
  });
}

t.test('a wrong injection is a fault, which the guided trim mends and saves', async (t) => {
  await station.api('PUT /config', {
    ...JSON.parse(readFileSync(`${folder}/station.json`)),
    modulator: { levelDb: -25 },
  });
  t.match((await station.fault('injection')).summary, /should be 4.5%/);
  await station.api('POST /signal/trim', {});
  const { receiver } = await station.when(({ receiver }) => receiver.trim && receiver.trim.phase !== 'running', 120);
  t.has(receiver.trim, { phase: 'done' });
  await station.cleared('injection');
  t.ok(Math.abs(JSON.parse(readFileSync(`${folder}/station.json`)).modulator.levelDb + 20) < 0.7);
});

t.test('when aplay hangs, the DAC’s light leaves green, and aplay is started again', needs('pgrep'), async (t) => {
  const player = () => Number(spawnSync('pgrep', ['-P', `${station.child.pid}`, '-x', 'aplay']).stdout);
  const first = await eventually(player);
  // Each new player is frozen too, so the light cannot be back to green before it is looked at.
  await station.when(({ air }) => {
    spawnSync('pkill', ['-STOP', '-P', `${station.child.pid}`, '-x', 'aplay']);
    return air.outputs[0].light !== 'green';
  });
  await eventually(() => player() && player() !== first);
  t.ok(await station.when(({ air, receiver }) => air.outputs[0].light === 'green' && receiver.beacon));
});

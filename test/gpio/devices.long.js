/** The real drivers, against stand-ins at the operating system's edge. */
import { join } from 'node:path';
import t from 'tap';
import { cap } from '../support/alerts.js';
import { needsNamespace, pi } from '../support/pi.js';
import {
  background,
  capstan,
  eventually,
  freePort,
  needs,
  pseudoTerminals,
  sendUdp,
  serve,
  sleep,
} from '../support/processes.js';
import { tempFolder, WWNO } from '../support/station.js';

const RELAYS = [9, 10, 11, 12];
async function start(t, panel, more, options) {
  const port = await freePort();
  const station = await serve(
    t,
    { ...WWNO, sources: [{ type: 'prss-udp', address: '127.0.0.1', port }], panel, ...more },
    options,
  );
  station.send = (alert) => sendUdp(port, cap({ sent: Date.now(), description: 'Now.', instruction: '', ...alert }));
  station.shows = (pattern) => eventually(async () => pattern.test((await station.api('GET /panel')).lines.join('\n')));
  station.panelFault = (wanted) => station.when(({ faults }) => faults.some(({ part }) => part === 'panel') === wanted);
  return station;
}
async function close(board, pin) {
  for (const level of [0, 1]) await (board.set(pin, level), sleep(700));
}
const run = (board, ...args) => capstan(args, { prefix: board.prefix });
t.jobs = 3;

t.test(
  'a Pi 5: buttons approve a held alert, lamps and relays follow it, and a crash is made safe',
  needsNamespace,
  async (t) => {
    const board = pi();
    const station = await start(
      t,
      { gpio: { contacts: [{ pin: 4, action: 'acknowledge' }] } },
      { policy: { events: { TOR: 'hold' } } },
      board,
    );
    await eventually(() => board.levels(...RELAYS, 22, 23, 24, 25, 27) === '001011000');
    await station.send();
    await station.shows(/HELD/);
    for (const [pin, screen] of [
      [7, /> Approve/],
      [7, /> No/],
      [6, /> Yes/],
      [7, /Done: approved/],
    ])
      await close(board, pin).then(() => station.shows(screen));
    await eventually(() => board.levels(...RELAYS, 22, 23, 24) === '1011011');
    await eventually(() => board.levels(25) === '1');
    await close(board, 4);
    await eventually(() => board.levels(12) === '0');
    t.has((await station.api('GET /audit')).slice(0, 2), [
      { user: 'a contact closure' },
      { user: 'the front panel', action: 'approved the Tornado Warning, at the panel' },
    ]);

    await station.stop('SIGKILL');
    t.equal(board.levels(11), '1', 'the kernel leaves it energised');
    run(board, 'release-relays', '--data', join(station.folder, 'data'));
    t.equal(board.levels(...RELAYS), '0000');
  },
);

t.test('a Pi 4 with active-low relays: EAS keying, a lost chip, and a clean stop', needsNamespace, async (t) => {
  const board = pi({ label: 'pinctrl-bcm2711', base: 512 });
  const station = await start(
    t,
    { gpio: { relaysActiveLow: true } },
    { eas: { enabled: true, device: "file:'/dev/null',raw" }, outputs: [{ type: 'dac', device: 'null' }] },
    board,
  );
  await eventually(() => board.levels(...RELAYS) === '1101');
  board.plugChip(false);
  await station.panelFault(true);
  t.equal(board.levels(...RELAYS), '1111');
  board.plugChip(true);
  await station.panelFault(false);
  await station.send();
  await eventually(() => board.levels(10) === '0');
  await station.stop();
  t.equal(board.levels(...RELAYS), '1111');
});

for (const [chip, firstColumn] of [
  ['ssd1306', 0],
  ['sh1106', 2],
]) {
  t.test(
    `an ${chip} shows the dashboard’s mirror pixel for pixel, again after an unplug, and nothing after a stop`,
    needsNamespace,
    async (t) => {
      const board = pi();
      const station = await start(t, { oled: { chip } }, {}, board);
      const mirrored = () =>
        eventually(
          async () =>
            board.oled(firstColumn).lit && board.oled(firstColumn).pixels === (await station.api('GET /panel')).pixels,
        );
      await mirrored();
      board.plugOled(false);
      await station.panelFault(true);
      board.plugOled(true);
      await station.panelFault(false);
      await station.api('POST /panel/select', {});
      t.ok(await mirrored());
      await station.stop();
      t.notOk(board.oled(firstColumn).lit);
    },
  );
}

t.test('signs get their own formats, with text as text, and come back after an unplug', needs('socat'), async (t) => {
  const folder = tempFolder();
  const cables = [await pseudoTerminals(t, folder), await pseudoTerminals(t), await pseudoTerminals(t)];
  const readers = cables.map(({ ends }) => background(t, 'cat', [ends[1]]));
  const station = await start(t, {
    signs: ['noritake', 'alpha', 'sage'].map((format, i) => ({ format, path: cables[i].ends[0] })),
  });
  await eventually(() => readers[1].output === '\0\0\0\0\0\x01Z00\x02A0\x04');
  await station.api('POST /bench/sample');
  await station.when(({ onAir }) => onAir?.sample);
  await station.api('POST /panel/signs/test', { index: 0 });
  await eventually(() => readers[0].output.endsWith('Sign test. No emergency.'));
  t.notMatch(readers.map(({ output }) => output).join(), /Tornado/, 'a sample reaches no sign');
  await station.send({ description: 'Café closed.' });
  const real = ({ active }) => active.items.find(({ sample }) => !sample);
  const { headline } = real(await station.when(real));
  await t.rejects(station.api('POST /panel/signs/test', { index: 0 }), /showing an alert/);
  await eventually(() => readers.every(({ output }) => output.includes('Tornado')));
  t.ok(readers[0].output.endsWith(`\x1b@\x0c${headline}`));
  t.ok(readers[1].output.endsWith(`\x02A0\x1b a\x1c1${headline}\x04`));
  t.same(
    [readers[2].output.slice(0, 9), readers[2].output.slice(-13), readers[2].output.includes('\n')],
    ['\x021Tornado', 'Cafe closed.\x03', false],
  );

  await cables[0].unplug();
  await station.panelFault(true);
  const again = background(t, 'cat', [(await pseudoTerminals(t, folder)).ends[1]]);
  await station.panelFault(false);
  await eventually(() => again.output.includes(headline));
});

t.test('the doctor names what is missing, and how to mend it', needsNamespace, async (t) => {
  const board = pi();
  const station = await serve(
    t,
    {
      ...WWNO,
      panel: { gpio: {}, signs: [{ format: 'sage', path: 'no-port' }] },
      outputs: [{ type: 'dac', device: 'hw:CARD=nosuchcard' }],
    },
    board,
  );
  const { status, stdout } = run(
    board,
    'doctor',
    '--config',
    join(station.folder, 'station.json'),
    '--data',
    join(station.folder, 'data'),
  );
  t.equal(status, 1);
  for (const line of [
    /^ok +GPIO: GPIO0 is number 569/m,
    /^FAIL Sound device .*no such card.*\n +For a USB card.*check the dtoverlay/m,
    /^FAIL Serial port .*no-port.*\n.*dialout/m,
    /^ok +aplay/m,
  ])
    t.match(stdout, line);
});

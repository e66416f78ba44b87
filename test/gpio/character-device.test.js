/** A Pi whose kernel has no sysfs GPIO. */
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import t from 'tap';
import { parseConfig } from '#server/config/load.js';
import { cap } from '../support/alerts.js';
import { needsNamespace } from '../support/pi.js';
import { capstan, eventually, freePort, sendUdp, serve, write } from '../support/processes.js';
import { tempFolder, WWNO } from '../support/station.js';

t.test(
  'the panel works through /dev, a busy pin costs only itself, and a relay is released after a crash',
  needsNamespace,
  async (t) => {
    const [folder, port] = [tempFolder(), await freePort()];
    const [lines, dev, shim] = [join(folder, 'lines'), join(folder, 'dev'), join(folder, 'gpio.so')];
    execFileSync('cc', [
      '-shared',
      '-fPIC',
      '-o',
      shim,
      fileURLToPath(new URL('../support/gpio-stand-in.c', import.meta.url)),
    ]);
    [lines, dev].forEach((path) => mkdirSync(path));
    ['null', 'urandom', 'gpiochip4'].forEach((name) => write(dev, name, ''));
    for (let pin = 0; pin < 28; pin++) write(lines, `${pin}`, '1');
    rmSync(join(lines, '25'));
    const mounts =
      'for name in null urandom; do mount --bind /dev/$name "$0/$name"; done; mount --rbind "$0" /dev; mount -t tmpfs none /sys/class; exec "$@"';
    const prefix = [
      'unshare',
      '--user',
      '--map-root-user',
      '--mount',
      'sh',
      '-ec',
      mounts,
      dev,
      'env',
      `LD_PRELOAD=${shim}`,
      `GPIO_LINES=${lines}`,
    ];
    const level = (pin) => readFileSync(join(lines, `${pin}`), 'utf8');

    const sources = [{ type: 'prss-udp', address: '127.0.0.1', port }];
    const station = await serve(
      t,
      { ...WWNO, sources, receiver: { tuner: { type: 'none' } }, panel: { gpio: {} } },
      { prefix },
    );
    const fault = await station.fault('panel:The LEDs, buttons and relays');
    t.match(fault, { severity: 'warning', summary: /GPIO25, the verified LED, cannot be used: another driver has it/ });
    await eventually(() => [9, 10, 11, 12].map(level).join('') === '0010');
    writeFileSync(join(lines, '7'), '0', { flag: 'r+' });
    await eventually(async () => (await station.api('GET /panel')).lines[0].startsWith('MENU'));
    write(lines, '25', '1');
    await station.cleared(fault.id);

    await sendUdp(port, cap({ sent: Date.now() }));
    await eventually(() => level(12) === '1');
    await station.stop('SIGKILL');
    t.equal(level(12), '1');
    const data = ['--data', join(station.folder, 'data')];
    t.equal(capstan(['release-relays', ...data], { prefix }).status, 0);
    t.equal([9, 10, 11, 12].map(level).join(''), '0000');
    t.match(
      capstan(['doctor', ...data, '--config', join(station.folder, 'station.json')], { prefix }).stdout,
      /ok +GPIO: \/dev\/gpiochip4, pinctrl-rp1/,
    );
  },
);

t.test('a Pi’s own pins are kept from the panel, unless another chip is named', async (t) => {
  t.throws(
    () => parseConfig({ panel: { gpio: { relays: { eas: 18 } } } }),
    /panel.gpio.relays.eas: GPIO18 belongs to I2S/,
  );
  t.throws(
    () => parseConfig({ panel: { gpio: { contacts: [{ pin: 40, action: 'test' }] } } }),
    /contacts\[0\].pin: must be a whole number from 0 to 27/,
  );
  t.doesNotThrow(() => parseConfig({ panel: { gpio: { chip: 'gpiochip1', relays: { eas: 18, alert: 40 } } } }));
});

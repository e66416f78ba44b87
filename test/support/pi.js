/** A Pi's edge: a sysfs tree mounted over /sys/class, and an I2C bus with a display controller on it. */
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { tempFolder } from './station.js';

const UNSHARE = ['unshare', '--user', '--map-root-user', '--mount'];
export const needsNamespace = {
  skip: spawnSync(UNSHARE[0], [...UNSHARE.slice(1), 'true']).status !== 0 && 'this machine allows no mount namespace',
};

/** How many bytes follow each command that has any, by the two data sheets. */
const ARGUMENTS = {
  0x20: 1,
  0x21: 2,
  0x22: 2,
  0x81: 1,
  0x8d: 1,
  0xa8: 1,
  0xad: 1,
  0xd3: 1,
  0xd5: 1,
  0xd9: 1,
  0xda: 1,
  0xdb: 1,
};

export function pi({ label = 'pinctrl-rp1', base = 569 } = {}) {
  const folder = tempFolder();
  const [root, log, shim] = [join(folder, 'class/gpio'), join(folder, 'i2c.log'), join(folder, 'i2c.so')];
  const files = (name, contents) => {
    mkdirSync(join(root, name), { recursive: true });
    for (const [file, text] of Object.entries(contents)) writeFileSync(join(root, name, file), `${text}\n`);
  };
  files('.', { export: '' });
  files('gpiochip1', { label: 'gpio-brcmstb@107d508500', base: 1 });
  files(`gpiochip${base}`, { label, base });
  for (let pin = 0; pin < 28; pin++)
    files(`gpio${base + pin}`, { value: 1, direction: 'in', active_low: 0, edge: 'none' });
  execFileSync('cc', ['-shared', '-fPIC', '-o', shim, fileURLToPath(new URL('i2c-stand-in.c', import.meta.url))]);
  writeFileSync(log, '');
  const value = (pin) => join(root, `gpio${base + pin}/value`);

  return {
    prefix: [
      ...UNSHARE,
      'sh',
      '-c',
      'mount --bind "$0" /sys/class && exec "$@"',
      join(folder, 'class'),
      'env',
      `LD_PRELOAD=${shim}`,
      `I2C_LOG=${log}`,
    ],
    levels: (...pins) => pins.map((pin) => readFileSync(value(pin), 'utf8')[0]).join(''),
    set: (pin, level) => writeFileSync(value(pin), `${level}`, { flag: 'r+' }),
    plugOled: (plugged) => (plugged ? writeFileSync(log, '') : rmSync(log)),
    plugChip: (plugged) =>
      renameSync(...[join(root, `gpiochip${base}`), join(folder, 'away')][plugged ? 'reverse' : 'slice']()),
    /** What a controller at 3C that was sent all this shows. The SH1106's glass starts at its third column. */
    oled(firstColumn = 0) {
      const memory = Array.from({ length: 8 }, () => Buffer.alloc(132));
      const state = { on: false, pump: false, page: 0, column: 0 };
      for (const [address, control, ...bytes] of readFileSync(log, 'utf8')
        .split('\n')
        .slice(0, -1)
        .map((line) => Buffer.from(line, 'hex'))) {
        if (address !== 0x3c) continue;
        if (control === 0x40) bytes.forEach((byte) => (memory[state.page][state.column++] = byte));
        for (let i = 0; control === 0 && i < bytes.length; i += 1 + (ARGUMENTS[bytes[i]] ?? 0)) {
          const command = bytes[i];
          if (command < 0x10) state.column = (state.column & 0xf0) | command;
          else if (command < 0x20) state.column = (state.column & 0x0f) | ((command & 15) << 4);
          else if (command >> 3 === 0x16) state.page = command & 7;
          else if (command >> 1 === 0x57) state.on = command === 0xaf;
          else if (command === (firstColumn ? 0xad : 0x8d)) state.pump = bytes[i + 1] === (firstColumn ? 0x8b : 0x14);
        }
      }
      return {
        lit: state.on && state.pump,
        pixels: Buffer.concat(memory.map((page) => page.subarray(firstColumn, firstColumn + 128))).toString('base64'),
      };
    },
  };
}

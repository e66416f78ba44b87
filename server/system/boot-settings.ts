/** A Pi's config.txt and cmdline.txt in, the same with Capstan's settings added or taken out again. */
import type { GpioConfig } from '../config/panel.js';
import { DAC_BOARDS, type DacBoard, type DacName } from './dac-boards.js';

export interface BootFiles {
  config: string;
  cmdline?: string;
}

export interface BootChoices {
  dac: DacName;
  gpio: GpioConfig;
  /** False where the 4 kB-page kernel is not on the card, since a Pi does not boot without the kernel that it is told of. */
  hasKernel8: boolean;
}

const BEGIN = '# BEGIN Capstan. "capstan setup-pi --undo" takes this out.';
const END = '# END Capstan';
const BLOCK = /(\r?\n)?# BEGIN Capstan\b[^]*?# END Capstan(?:\r?\n|$)/;
const SWITCHED_OFF = '#capstan: ';
const CONSOLE_NOTE = '# Taken out of cmdline.txt: ';
export const SERIAL_CONSOLE = /\bconsole=(?:serial0|ttyAMA0|ttyS0)\S* ?/;
/** Another I2S card's overlay would take the bus, and SPI takes GPIO7 to 11, which are the panel's. */
export const I2S_OVERLAY =
  /^\s*dtoverlay=((?:hifiberry|allo-|iqaudio|justboom|rpi-(?:dac|codeczero|digiampplus)|i2s-dac|googlevoicehat|max98357a)[\w-]*)/;
const SPI_ON = /^\s*dtparam=spi=on\s*$/;

/** The pins of the panel that the DAC board leaves free, by the state that each must have from power-on. */
export function pinDefaults(
  { leds, buttons, knob, relays, relaysActiveLow, contacts }: GpioConfig,
  taken: number[] = [],
) {
  const free = (...groups: object[]) =>
    groups
      .flatMap((group) => Object.values(group) as number[])
      .filter((pin) => !taken.includes(pin))
      .sort((a, b) => a - b);
  return {
    'ip,pu': free(
      buttons,
      knob ?? {},
      contacts.map(({ pin }) => pin),
    ),
    'op,dl': free(leds, relaysActiveLow ? {} : relays),
    'op,dh': free(relaysActiveLow ? relays : {}),
  };
}

export function withCapstan(files: BootFiles, { dac, gpio, hasKernel8 }: BootChoices): BootFiles {
  const { config, cmdline } = withoutCapstan(files);
  const board: DacBoard = DAC_BOARDS[dac];
  const defaults = pinDefaults(gpio, board.pins);
  const usesSpiPins = Object.values(defaults)
    .flat()
    .some((pin) => pin >= 7 && pin <= 11);
  const console = cmdline && SERIAL_CONSOLE.exec(cmdline)?.[0].trim();
  const block = [
    BEGIN,
    ...(console ? [CONSOLE_NOTE + console] : []),
    '[all]',
    '# This ends the last overlay, which would take the settings below for its own.',
    'dtoverlay=',
    'dtparam=audio=off',
    'dtparam=i2c_arm=on',
    'dtparam=i2c_arm_baudrate=400000',
    ...(usesSpiPins ? ['dtparam=spi=off'] : []),
    'dtparam=watchdog=on',
    'enable_uart=1',
    '[pi5]',
    'dtparam=uart0=on',
    ...(hasKernel8 ? ['# 4 kB pages. With 16 kB, a pipe would delay the DAC by 300 ms.', 'kernel=kernel8.img'] : []),
    '[all]',
    `# DAC: ${dac}`,
    ...(board.overlay ? [`dtoverlay=${board.overlay}`] : []),
    ...(board.lines ?? []),
    '# Buttons and contacts, then relays and LEDs.',
    ...Object.entries(defaults).flatMap(([state, pins]) => (pins.length > 0 ? `gpio=${pins.join()}=${state}` : [])),
    END,
  ];
  const newline = config.includes('\r\n') ? '\r\n' : '\n';
  const clashes = (line: string) => (board.overlay && I2S_OVERLAY.test(line)) || (usesSpiPins && SPI_ON.test(line));
  return {
    config:
      config.replace(/^.+$/gm, (line) => (clashes(line) ? SWITCHED_OFF + line : line)) +
      ['', ...block, ''].join(newline),
    cmdline: cmdline?.replace(SERIAL_CONSOLE, ''),
  };
}

/** Whatever else was changed since is kept. */
export function withoutCapstan({ config, cmdline }: BootFiles): BootFiles {
  const console = new RegExp(`^${CONSOLE_NOTE}(\\S+)`, 'm').exec(config)?.[1];
  return {
    config: withoutBlock(config).replace(new RegExp(`^${SWITCHED_OFF}`, 'gm'), ''),
    cmdline: console && cmdline !== undefined && !SERIAL_CONSOLE.test(cmdline) ? `${console} ${cmdline}` : cmdline,
  };
}

/** The line end before the block stays only where it parts two lines. */
function withoutBlock(config: string): string {
  const block = BLOCK.exec(config);
  if (!block) return config;
  const [before, after] = [config.slice(0, block.index), config.slice(block.index + block[0].length)];
  return before + (after && /[^\n]$/.test(before) ? (block[1] ?? '') : '') + after;
}

/** The board that an earlier `setup-pi` was told of. */
export function dacOf({ config }: BootFiles): DacName | undefined {
  const name = /^# DAC: (\S+)/m.exec(config)?.[1] ?? '';
  return name in DAC_BOARDS ? (name as DacName) : undefined;
}

/** The panel's pins that a board takes for itself. */
export function clashingPins(dac: DacName, gpio: GpioConfig): number[] {
  const { pins = [] }: DacBoard = DAC_BOARDS[dac];
  return Object.values(pinDefaults(gpio))
    .flat()
    .filter((pin) => pins.includes(pin));
}

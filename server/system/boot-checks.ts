/** Holds a Pi's boot files against what the station's settings need, whoever wrote them. */
import type { Config } from '../config/schema.js';
import { type BootFiles, clashingPins, dacOf, I2S_OVERLAY, pinDefaults, SERIAL_CONSOLE } from './boot-settings.js';

export interface BootFinding {
  title: string;
  isRight: boolean;
  detail: string;
}

export interface Machine {
  /** Such as "Raspberry Pi 5 Model B Rev 1.0". */
  model: string;
  pageBytes: number;
}

const HEADER_UART = /^\/dev\/(serial0|ttyAMA0|ttyS0)$/;

export function checkBoot(
  files: BootFiles,
  config: Config,
  serialPorts: string[],
  { model, pageBytes }: Machine,
): BootFinding[] {
  const family = `pi${/Pi (\d)/.exec(model)?.[1] ?? ''}`;
  const lines = linesFor(family, files.config);
  const last = (pattern: RegExp) => lines.map((line) => pattern.exec(line)?.[1]).findLast(Boolean);
  const { gpio, oled } = config.panel;
  const dac = config.outputs.find((output) => output.type === 'dac');
  const findings: BootFinding[] = [];
  const find = (title: string, isRight: unknown, right: string, wrong: string) =>
    findings.push({ title, isRight: Boolean(isRight), detail: isRight ? right : wrong });

  if (dac) {
    const overlay = last(I2S_OVERLAY);
    if (/hifiberry|Boss/i.test(dac.device)) find('DAC overlay', overlay, `${overlay}`, 'config.txt loads none');
    find('Kernel', pageBytes === 4096, '4 kB pages', `its ${pageBytes / 1024} kB pages lengthen the DAC’s queue`);
  }
  if (oled)
    find('I2C setting', last(/^dtparam=(?:.*,)?i2c(?:_arm)?=(\w+)/) === 'on', 'on', 'config.txt does not switch it on');
  if (serialPorts.some((path) => HEADER_UART.test(path))) {
    const isOn = family === 'pi5' ? last(/^dtparam=(?:.*,)?uart0=(\w+)/) === 'on' : last(/^enable_uart=(\d)/) === '1';
    find('UART', isOn, 'on', 'config.txt does not switch it on');
    find('Serial console', !SERIAL_CONSOLE.test(files.cmdline ?? ''), 'off', 'cmdline.txt gives the UART to a login');
  }
  if (gpio) {
    const states = pinStates(lines);
    const unset = Object.entries(pinDefaults(gpio)).flatMap(([state, pins]) =>
      pins.filter((pin) => states.get(pin) !== state),
    );
    find(
      'Pin defaults',
      unset.length === 0,
      'set for every pin',
      `config.txt has none, or the wrong one, for GPIO${unset.join(', ')}`,
    );
    const taken = clashingPins(dacOf(files) ?? 'none', gpio);
    find(
      'Shared pins',
      taken.length === 0,
      'the DAC takes none of the panel’s',
      `the DAC board takes GPIO${taken.join(', ')}, so move it in panel.gpio`,
    );
  }
  return findings;
}

/** The lines that apply to one model of Pi. */
function linesFor(family: string, text: string): string[] {
  let applies = true;
  return text.split('\n').flatMap((raw) => {
    const line = raw.trim();
    const section = /^\[(.*)\]$/.exec(line)?.[1];
    if (section) applies = section === 'all' || section === family;
    return applies && !section && !line.startsWith('#') ? line : [];
  });
}

function pinStates(lines: string[]): Map<number, string> {
  const states = new Map<number, string>();
  for (const line of lines) {
    const [, ranges, state] = /^gpio=([\d,-]+)=([\w,]+)/.exec(line) ?? [];
    for (const range of ranges?.split(',') ?? []) {
      const [from = 0, to = from] = range.split('-').map(Number);
      for (let pin = from; pin <= Math.min(to, 57); pin++) states.set(pin, state!);
    }
  }
  return states;
}

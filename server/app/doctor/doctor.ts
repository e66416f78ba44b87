/** Looks at what the configuration needs from the machine. It opens no device, so it is safe beside a running station. */
import { accessSync, constants, existsSync, readFileSync, statSync } from 'node:fs';
import { userInfo } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { findDoubts } from '../../config/consistency.js';
import { tunerOf } from '../../config/derived.js';
import { describeProblem } from '../../config/load.js';
import type { Config } from '../../config/schema.js';
import type { Check } from '../../contracts/status.js';
import { explainSystemError } from '../../core/system-error.js';
import { objectionToDevice } from '../../eas/playout/device-rules.js';
import { openChip } from '../../gpio/chip.js';
import { requireOptional } from '../../gpio/optional-module.js';
import { GPIO_ROOT } from '../../gpio/sysfs.js';
import { runProgram } from '../../links/program.js';
import { endpointOf, missingCard, soundCards } from '../../links/sound-cards.js';
import { freeBytes, LOW_SPACE_BYTES } from '../../store/retention.js';
import { checkBoot } from '../../system/boot-checks.js';
import { BOOT_FOLDER, readBootFiles } from '../../system/boot-folder.js';
import { usbTuners, type UsbTunerType } from '../../system/inventory.js';
import type { ConfigFile } from '../settings/config-file.js';
import { measureHeadroom } from './headroom.js';

/** `look` gives what it found, or throws what is wrong. */
interface Test {
  title: string;
  advice: string;
  result?: 'warn';
  look(): string | Promise<string>;
}

/** Speech and a burst of alerts need the rest. */
const MOST_PERCENT = 50;
const read = (path: string) => (existsSync(path) ? readFileSync(path, 'utf8').trim() : '');

function fail(problem: string): never {
  throw new Error(problem);
}

export async function* examine(file: ConfigFile, dataFolder: string): AsyncGenerator<Check> {
  for (const { title, advice, result, look } of [
    ...basics(file, dataFolder),
    ...devices(file.config),
    headroom(file.config),
  ]) {
    try {
      yield { title, result: 'pass', detail: await look() };
    } catch (error) {
      yield { title, result: result ?? 'fail', detail: explainSystemError(error), advice };
    }
  }
}

function basics(file: ConfigFile, dataFolder: string): Test[] {
  const doubts = findDoubts(file.config).map(describeProblem).join('. ');
  const folder = resolve(dataFolder);
  return [
    {
      title: 'User',
      result: 'warn',
      advice: 'Root may use everything. To check the service’s permissions, run: sudo -u capstan capstan doctor',
      look: () => (userInfo().uid === 0 ? fail('root') : userInfo().username),
    },
    {
      title: 'Configuration',
      advice: `Fix ${file.path}.`,
      look: () => (file.problem ? fail(file.problem) : file.exists ? file.path : 'none, so this is a bench station'),
    },
    {
      title: 'Settings',
      result: 'warn',
      advice: 'See Settings in the dashboard.',
      look: () => (doubts ? fail(doubts) : 'nothing is doubtful'),
    },
    {
      title: 'Data folder',
      advice: `Check --data. The station makes its folder when it first starts. This user needs ${folder}, with ${LOW_SPACE_BYTES / 1e6} MB free.`,
      look() {
        const found = statSync(folder, { throwIfNoEntry: false }) ?? fail(`there is no such folder: ${folder}`);
        if (!found.isDirectory()) fail(`${folder} is not a folder`);
        accessSync(folder, constants.R_OK | constants.W_OK);
        const free = `${Math.round((freeBytes(folder) ?? 0) / 1e6)} MB free`;
        return (freeBytes(folder) ?? 0) < LOW_SPACE_BYTES ? fail(`only ${free}`) : free;
      },
    },
    {
      title: 'Clock',
      result: 'warn',
      advice:
        'Let the Pi reach an NTP server, or fit a clock battery. The satellite heartbeat can stand in: see clock.source.',
      async look() {
        const synchronized = String(
          await runProgram(['timedatectl', 'show', '--value', '-p', 'NTPSynchronized'], { timeoutMs: 5000 }).catch(
            () => '',
          ),
        );
        return synchronized.trim() === 'yes'
          ? `${new Date().toISOString()}, set by NTP`
          : fail(`${new Date().toISOString()}, not known to be set by NTP`);
      },
    },
  ];
}

function devices(config: Config): Test[] {
  const { outputs, inputs, modulator, eas, panel, gauges } = config;
  const receivers = [tunerOf(config), ...eas.monitors.flatMap((monitor) => monitor.inputs)];
  const playing = [
    ...outputs.flatMap((output) => (output.type === 'dac' ? output.device : [])),
    ...(eas.enabled ? [eas.device] : []),
  ];
  const recording = [
    ...receivers.flatMap((tuner) => (tuner.type === 'sound-card' ? tuner.device : [])),
    ...(modulator.pilotDevice ? [modulator.pilotDevice] : []),
  ];
  const sticks = receivers.flatMap((tuner) => (tuner.type === 'rtl-sdr' ? [tuner.serial] : []));
  const airspies = receivers.flatMap((tuner) =>
    tuner.type === 'airspy' ? [tuner.serial?.slice(-16).toUpperCase()] : [],
  );
  const ports = [
    ...[...inputs, ...outputs, ...gauges.links, ...(gauges.health ? [gauges.health] : [])].flatMap((link) =>
      'transport' in link && link.transport === 'serial' ? link.path! : [],
    ),
    ...[...config.sources, ...config.actions, ...eas.textFeeds].flatMap((link) =>
      'transport' in link && link.transport === 'serial' ? link.path! : [],
    ),
    ...panel.signs.map(({ path }) => path),
  ];
  const when = (needed: unknown, ...tests: Test[]) => (needed ? tests : []);
  return [
    ...bootSettings(config, ports),
    ...when(playing.length, program('aplay', 'alsa-utils')),
    ...when(recording.length, program('arecord', 'alsa-utils')),
    ...[...new Set([...playing, ...recording])].map(soundCard),
    ...when(eas.enabled, {
      title: 'EAS device',
      advice: 'Set eas.device to the card that feeds the air chain, such as plughw:CARD=Device.',
      look() {
        const objection = objectionToDevice(config, soundCards());
        return objection ? fail(objection) : eas.device;
      },
    }),
    ...when(sticks.length, program('rtl_sdr', 'rtl-sdr'), {
      title: 'Television driver',
      advice: 'Put "blacklist dvb_usb_rtl28xxu" in /etc/modprobe.d/capstan.conf, and reboot.',
      look: () =>
        existsSync('/sys/module/dvb_usb_rtl28xxu') ? fail('it is loaded, and may hold the tuner') : 'not loaded',
    }),
    ...sticks.map((serial) => tuner('rtl-sdr', serial)),
    ...when(airspies.length, program('airspy_rx', 'airspy')),
    ...airspies.map((serial) => tuner('airspy', serial)),
    ...when(
      eas.enabled,
      ...(eas.speech.command?.slice(0, 1) ?? ['flite', 'espeak-ng']).map((name) => program(name, name)),
    ),
    ...when(eas.enabled || receivers.some(({ type }) => type === 'stream'), program('ffmpeg', 'ffmpeg')),
    ...ports.map((path) => deviceFile('Serial port', path, 'Plug it in, and put this user in the dialout group.')),
    ...when(panel.gpio, {
      title: 'GPIO',
      advice: 'Put this user in the gpio group. On another board than a Pi, name its chip in panel.gpio.chip.',
      look() {
        const { description } = openChip(panel.gpio!);
        if (!description.startsWith('/dev/')) accessSync(join(GPIO_ROOT, 'export'), constants.W_OK);
        return description;
      },
    }),
    ...when(
      panel.oled,
      nativeModule('i2c-bus'),
      deviceFile(
        'I2C',
        `/dev/i2c-${panel.oled?.bus}`,
        'Set dtparam=i2c_arm=on in config.txt, load i2c-dev, and put this user in the i2c group.',
      ),
    ),
  ];
}

function headroom(config: Config): Test {
  const bufferMs = config.outputs.find((output) => output.type === 'dac')?.bufferMs ?? Infinity;
  return {
    title: 'Headroom',
    result: 'warn',
    advice: 'Stop other programs, check the cooling and the power supply, or give the DAC a deeper buffer (bufferMs).',
    async look() {
      const { percent, worstDelayMs } = await measureHeadroom(config);
      const found = `the signal takes ${percent.toFixed(1)}% of a core, and a timer was at most ${Math.round(worstDelayMs)} ms late`;
      return percent > MOST_PERCENT || worstDelayMs > bufferMs / 2 ? fail(found) : found;
    },
  };
}

/** On a Pi: whether its boot files give what the settings need. */
function bootSettings(config: Config, ports: string[]): Test[] {
  const model = read('/sys/firmware/devicetree/base/model');
  if (!model.startsWith('Raspberry Pi') || !existsSync(join(BOOT_FOLDER, 'config.txt'))) return [];
  const pageBytes = 1024 * Number(/KernelPageSize:\s*(\d+)/.exec(read('/proc/self/smaps'))?.[1]);
  return checkBoot(readBootFiles(BOOT_FOLDER), config, ports, { model, pageBytes }).map(
    ({ title, isRight, detail }) => ({
      title,
      advice: 'Run "sudo capstan setup-pi --dac BOARD --yes", and reboot.',
      look: () => (isRight ? detail : fail(detail)),
    }),
  );
}

function program(name: string, debianPackage: string): Test {
  const places = (process.env.PATH ?? '').split(delimiter).map((folder) => resolve(folder, name));
  return {
    title: name,
    advice: `Run: sudo apt-get install ${debianPackage}`,
    look: () => places.find(existsSync) ?? fail('it is not installed'),
  };
}

function nativeModule(name: string): Test {
  return {
    title: name,
    advice: 'Install build-essential, and then Capstan again.',
    look: () => (requireOptional(name), 'it loads'),
  };
}

function deviceFile(title: string, path: string, advice: string): Test {
  return {
    title: `${title} ${path}`,
    advice,
    look: () => (accessSync(path, constants.R_OK | constants.W_OK), 'it can be opened'),
  };
}

function soundCard(device: string): Test {
  return {
    title: `Sound device ${device}`,
    advice:
      'For a USB card, check its cable. For a DAC on the Pi’s pins, check the dtoverlay line in config.txt. "aplay -l" lists the cards. This user must be in the audio group.',
    look() {
      const cards = soundCards();
      const missing = missingCard(device, cards);
      if (missing) fail(missing);
      const endpoint = endpointOf(device, cards);
      if (!endpoint) return 'it names no card, so it is not checked';
      accessSync(`/dev/snd/controlC${endpoint.card}`, constants.R_OK | constants.W_OK);
      return `card ${endpoint.card}`;
    },
  };
}

function tuner(type: UsbTunerType, serial: string | undefined): Test {
  const [name, serials] =
    type === 'airspy' ? ['Airspy', '"airspy_info" shows its'] : ['RTL-SDR', '"rtl_eeprom -s" sets a'];
  return {
    title: `${name}${serial ? ` ${serial}` : ''}`,
    advice: `Plug it in, and put this user in the plugdev group. ${serials} serial number.`,
    look() {
      const present = usbTuners(type);
      const found =
        present.find((one) => !serial || one.serial === serial) ??
        fail(`it is not on USB. Present: ${present.map((one) => one.serial).join(', ') || 'none'}`);
      accessSync(found.device, constants.R_OK | constants.W_OK);
      return `serial number ${found.serial}`;
    },
  };
}

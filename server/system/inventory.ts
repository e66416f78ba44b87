/** The devices that this machine has, as the kernel lists them. It opens none, so it is safe while they are in use. */
import { existsSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { networkInterfaces } from 'node:os';
import { basename, join } from 'node:path';
import type { Choice, Inventory } from '../contracts/views/settings.js';

/** By each tuner's type in the settings. */
const USB_TUNERS = {
  'rtl-sdr': { name: 'RTL-SDR', vendor: '0bda', products: ['2832', '2838'] },
  airspy: { name: 'Airspy', vendor: '1d50', products: ['60a1'] },
};
export type UsbTunerType = keyof typeof USB_TUNERS;

/** A machine may have none of a kind, and anything may be unplugged while it is being read. */
function orElse<Value>(nothing: Value, read: () => Value): Value {
  try {
    return read();
  } catch {
    return nothing;
  }
}

const namesIn = (folder: string) =>
  orElse([], () => readdirSync(folder)).sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
const textOf = (...path: string[]) => orElse('', () => readFileSync(join(...path), 'utf8').trim());

export function takeInventory(root = '/'): Inventory {
  return {
    soundCards: soundCards(root),
    serialPorts: serialPorts(root),
    tuners: tuners('rtl-sdr', root),
    airspyTuners: tuners('airspy', root),
    ...network(),
  };
}

function soundCards(root: string): Inventory['soundCards'] {
  const folder = join(root, 'sys/class/sound');
  const entries = namesIn(folder);
  const described = textOf(root, 'proc/asound/cards');
  return entries.flatMap((entry) => {
    const number = /^card(\d+)$/.exec(entry)?.[1];
    const id = number && textOf(folder, entry, 'id');
    if (!id) return [];
    const name = new RegExp(String.raw`^\s*${number} \[.*?\]: .*? - (.+)$`, 'm').exec(described)?.[1];
    const streams = entries.filter((other) => other.startsWith(`pcmC${number}D`));
    const has = (direction: string) => streams.length === 0 || streams.some((stream) => stream.endsWith(direction));
    return { value: id, label: name && name !== id ? `${name} (${id})` : id, plays: has('p'), records: has('c') };
  });
}

/** A USB adapter goes by its lasting name, since ttyUSB0 and ttyUSB1 can trade places at a boot. */
function serialPorts(root: string): Choice[] {
  const folder = join(root, 'sys/class/tty');
  const byId = join(root, 'dev/serial/by-id');
  const lasting = new Map(
    namesIn(byId).map((name) => [basename(orElse('', () => readlinkSync(join(byId, name)))), name]),
  );
  // The kernel lists a few 8250 ports whether or not a UART is there, and gives the empty ones type 0.
  const isReal = (name: string) => existsSync(join(folder, name, 'device')) && textOf(folder, name, 'type') !== '0';
  return namesIn(folder)
    .filter(isReal)
    .map((name) => {
      const id = lasting.get(name);
      const make = id?.replace(/^usb-|-if\d+.*$/g, '').replaceAll('_', ' ');
      return id
        ? { value: `/dev/serial/by-id/${id}`, label: `${make} (${name})` }
        : { value: `/dev/${name}`, label: `${/USB|ACM/.test(name) ? 'USB adapter' : 'Built-in port'} (${name})` };
    });
}

/** `device` is the file through which a program opens it. */
export function usbTuners(type: UsbTunerType, root = '/'): { name: string; serial: string; device: string }[] {
  const folder = join(root, 'sys/bus/usb/devices');
  const { name, vendor, products } = USB_TUNERS[type];
  return namesIn(folder)
    .map((entry) => (file: string) => textOf(folder, entry, file))
    .filter((of) => of('idVendor') === vendor && products.includes(of('idProduct')))
    .map((of) => ({
      name: of('product') || name,
      serial: of('serial').replace(/^AIRSPY SN:/, ''),
      device: join(root, 'dev/bus/usb', of('busnum').padStart(3, '0'), of('devnum').padStart(3, '0')),
    }));
}

function tuners(type: UsbTunerType, root: string): Choice[] {
  return usbTuners(type, root).map(({ name, serial }) => ({
    value: serial,
    label: `${name}, serial number ${serial}`,
  }));
}

function network(): Pick<Inventory, 'interfaces' | 'addresses'> {
  const found = Object.entries(orElse({}, networkInterfaces)).map(([name, all = []]) => ({
    name,
    addresses: all.filter(({ family, internal }) => family === 'IPv4' && !internal).map(({ address }) => address),
  }));
  const outward = found.filter(({ addresses }) => addresses.length > 0);
  return {
    interfaces: outward.map(({ name, addresses }) => ({ value: name, label: `${name} (${addresses.join(', ')})` })),
    addresses: outward.flatMap(({ name, addresses }) =>
      addresses.map((value) => ({ value, label: `${value} (${name})` })),
    ),
  };
}

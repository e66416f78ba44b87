/** GPIO through /dev/gpiochipN, for a kernel that has no sysfs GPIO. The layouts are version 2 of <linux/gpio.h>. */
import { closeSync, openSync, readdirSync } from 'node:fs';
import { getSystemErrorName } from 'node:util';
import type { Chip, Level, WantedChip } from './chip.js';
import { requireOptional } from './optional-module.js';
import { unexport } from './sysfs.js';

const CHIP_INFO = { request: 0x8044b401, bytes: 68, label: 32, lines: 64 };
const LINE_REQUEST = {
  request: 0xc250b407,
  bytes: 592,
  consumer: 256,
  flags: 288,
  attributeCount: 296,
  attribute: { id: 320, value: 328, mask: 336 },
  lineCount: 560,
  descriptor: 588,
};
const LINE_VALUES = { get: 0xc010b40e, set: 0xc010b40f, bytes: 16, mask: 8 };
const FLAGS = { input: 1 << 2, output: 1 << 3, pullUp: 1 << 8 };
const OUTPUT_VALUES = 2;

/** The part of `koffi` that is used. Node itself cannot call `ioctl`. */
interface Koffi {
  load(library: null): { func(signature: string): (...parameters: unknown[]) => number };
  errno(): number;
}

let call: ((descriptor: number, request: number, bytes: Buffer) => Buffer) | undefined;

function loadIoctl(): NonNullable<typeof call> {
  const koffi = requireOptional<Koffi>('koffi');
  const ioctl = koffi.load(null).func('int ioctl(int, unsigned long, void *)');
  return (descriptor, request, bytes) => {
    if (ioctl(descriptor, request, bytes) >= 0) return bytes;
    const code = getSystemErrorName(-koffi.errno());
    throw Object.assign(new Error(`the kernel answered ${code}`), { code });
  };
}

function ioctl(descriptor: number, request: number, bytes: Buffer): Buffer {
  return (call ??= loadIoctl())(descriptor, request, bytes);
}

function withChip<Result>(name: string, use: (descriptor: number) => Result): Result {
  const descriptor = openSync(`/dev/${name}`, 'r+');
  try {
    return use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

function infoOf(name: string): { label: string; lines: number } {
  const info = withChip(name, (descriptor) => ioctl(descriptor, CHIP_INFO.request, Buffer.alloc(CHIP_INFO.bytes)));
  return {
    label: info.toString('latin1', CHIP_INFO.label, CHIP_INFO.lines).split('\0')[0]!,
    lines: info.readUInt32LE(CHIP_INFO.lines),
  };
}

function requestFor(pin: number, as: 'input' | Level): Buffer {
  const { attribute } = LINE_REQUEST;
  const request = Buffer.alloc(LINE_REQUEST.bytes);
  request.writeUInt32LE(pin);
  request.write('capstan', LINE_REQUEST.consumer);
  request.writeUInt32LE(as === 'input' ? FLAGS.input | FLAGS.pullUp : FLAGS.output, LINE_REQUEST.flags);
  request.writeUInt32LE(1, LINE_REQUEST.lineCount);
  if (as === 'input') return request;
  request.writeUInt32LE(1, LINE_REQUEST.attributeCount);
  request.writeUInt32LE(OUTPUT_VALUES, attribute.id);
  request.writeUInt32LE(Number(as === 'high'), attribute.value);
  request.writeUInt32LE(1, attribute.mask);
  return request;
}

export function openCharacterDevice(wanted: WantedChip): Chip {
  const chips = readdirSync('/dev').filter((name) => /^gpiochip\d+$/.test(name));
  const name = chips.find((own) => wanted.names.includes(own) || wanted.names.includes(infoOf(own).label));
  if (!name) throw new Error(`there is no ${wanted.what} in /dev`);
  const { label, lines } = infoOf(name);
  return {
    description: `/dev/${name}, ${label}`,
    check: () => void infoOf(name),
    claim(pin, as) {
      if (pin >= lines) throw new Error(`the chip has only ${lines} pins`);
      unexport(wanted, pin);
      const granted = withChip(name, (chip) => ioctl(chip, LINE_REQUEST.request, requestFor(pin, as)));
      const descriptor = granted.readInt32LE(LINE_REQUEST.descriptor);
      const values = Buffer.alloc(LINE_VALUES.bytes);
      values[LINE_VALUES.mask] = 1;
      return {
        read: () => (ioctl(descriptor, LINE_VALUES.get, values)[0]! & 1 ? 'high' : 'low'),
        write(level) {
          values[0] = Number(level === 'high');
          ioctl(descriptor, LINE_VALUES.set, values);
        },
        close: () => closeSync(descriptor),
      };
    },
  };
}

/** The building blocks of the configuration's schema. They take values as people type them, and name what is wrong. */
import { isIP } from 'node:net';
import { resolve } from 'node:path';
import { closest } from 'fastest-levenshtein';
import { z } from 'zod';
import { quote } from '../protocol/input-error.js';
import { parseSameCode } from '../protocol/same/location.js';

/** A misspelled key is an error that names the nearest right one. */
export function section<Shape extends z.ZodRawShape>(shape: Shape) {
  const keys = Object.keys(shape);
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys'
        ? issue.keys.map((key) => `${quote(key)} is not a setting. Did you mean "${nearest(key, keys)}"?`).join(' ')
        : undefined,
  });
}

const SHAPES: Record<string, string> = {
  array: 'a list in square brackets',
  object: 'settings in curly brackets',
  record: 'settings in curly brackets',
};

/** For what no field has words of its own for. */
export function plainIssue(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === 'invalid_type' && issue.expected === 'string')
    return issue.input === undefined ? 'is missing' : 'must be text in quotes';
  if (issue.code === 'invalid_type' && issue.expected in SHAPES) return `must be ${SHAPES[issue.expected]}`;
  if (issue.code === 'too_big' && ['array', 'string'].includes(issue.origin))
    return `may have ${issue.maximum} ${issue.origin === 'array' ? 'items' : 'characters'} at most`;
  return undefined;
}

export function nearest(typed: string, candidates: readonly string[]): string {
  const lower = candidates.map((candidate) => candidate.toLowerCase());
  const wanted = typed.toLowerCase();
  const longer = wanted.length >= 3 ? lower.find((candidate) => candidate.startsWith(wanted)) : undefined;
  return candidates[lower.indexOf(longer ?? closest(wanted, lower))] ?? '';
}

/** Objects told apart by their `type`. */
export function oneOf<const Options extends readonly [z.ZodObject, ...z.ZodObject[]]>(options: Options) {
  const types = options.map((option) => (option.shape.type as z.ZodLiteral<string>).value);
  const withCleanType = (value: unknown) =>
    typeof value === 'object' && value !== null && 'type' in value
      ? { ...value, type: tidy(value.type, types) }
      : value;
  const error = (issue: { code: string }) =>
    issue.code === 'invalid_union' ? `must be one of ${types.join(', ')}` : undefined;
  return z.preprocess(withCleanType, z.discriminatedUnion('type', options, { error }));
}

function tidy(value: unknown, choices: readonly string[]): unknown {
  return typeof value === 'string'
    ? (choices.find((choice) => choice.toLowerCase() === value.trim().toLowerCase()) ?? value)
    : value;
}

export function choice<const Choices extends readonly [string, ...string[]]>(...choices: Choices) {
  return z.preprocess(
    (value) => tidy(value, choices),
    z.enum(choices, { error: `must be one of ${choices.join(', ')}` }),
  );
}

const fromDigits = (value: unknown) =>
  typeof value === 'string' && /^\s*-?\d+(\.\d+)?\s*$/.test(value) ? Number(value) : value;

export function number(least: number, most: number) {
  const error = `must be a number from ${least} to ${most}`;
  return z.preprocess(fromDigits, z.number({ error }).min(least, { error }).max(most, { error }));
}

export function integer(least: number, most: number) {
  const error = `must be a whole number from ${least} to ${most}`;
  return z.preprocess(fromDigits, z.int({ error }).min(least, { error }).max(most, { error }));
}

export const flag = z.boolean({ error: 'must be true or false' });
/** It carries its own wording, since a route may check it without `parseWith`. */
export const text = z.string({ error: plainIssue }).trim();
export const name = text.min(1, { error: 'must not be empty' });
export const secret = name.meta({ secret: true });
/** Every setting that reaches ALSA is one of these, so that the API can be held to names that start no program. */
export const alsaName = name.meta({ alsaName: true });
export const port = integer(1, 65_535);
export const ipAddress = text.refine(isIP, {
  error: (issue) => `${quote(String(issue.input))} is not an IP address, such as 192.168.1.20`,
});
export const url = text.refine((value) => /^https?:$/.test(URL.parse(value)?.protocol ?? ''), {
  error: 'must be an address that starts with http:// or https://',
});

/** Text that becomes a number, because these codes are always written in hexadecimal. */
export function hexadecimal(digits: number) {
  const pattern = new RegExp(`^(0x)?[0-9a-f]{${digits}}$`, 'i');
  return text
    .regex(pattern, { error: `must be ${digits} hexadecimal digits` })
    .transform((value) => parseInt(value, 16));
}

let baseDirectory = '.';

/** Runs `parse` with relative paths resolved against `directory`. */
export function withBaseDirectory<Result>(directory: string, parse: () => Result): Result {
  baseDirectory = directory;
  return parse();
}

export const path = name.transform((value) => resolve(baseDirectory, value));

/** A list, which may also be typed as one text with spaces, commas or line breaks between its items. */
export function list<Item extends z.ZodType>(item: Item) {
  const split = (value: unknown) => (typeof value === 'string' ? value.split(/[\s,;]+/).filter(Boolean) : [value]);
  return z.preprocess((value) => (Array.isArray(value) ? value.flatMap(split) : split(value)), z.array(item));
}

export const sameCodes = list(
  z.preprocess(
    (value) => (typeof value === 'number' ? String(value) : value),
    text.transform((value, context) => {
      const code = parseSameCode(value);
      if (!code)
        context.addIssue(`${quote(value)} is not a SAME code. Use six digits, such as 022071 for Orleans, LA.`);
      return code ?? '';
    }),
  ),
).transform((codes) => [...new Set(codes)]);

export const eventCode = text
  .toUpperCase()
  .regex(/^[A-Z]{3}$/, { error: 'must be a three-letter event code, such as TOR' });

/** Addresses and networks, such as 192.168.1.0/24. */
export const senders = list(
  text.refine(
    (value) => {
      const [address = '', bits = '0', extra] = value.split('/');
      return (
        isIP(address) > 0 &&
        /^\d+$/.test(bits) &&
        Number(bits) <= (isIP(address) === 4 ? 32 : 128) &&
        extra === undefined
      );
    },
    { error: (issue) => `${quote(String(issue.input))} is not an address or a network, such as 192.168.1.0/24` },
  ),
);

/** The keys of anything that is reached over UDP, TCP or a serial port. */
export const connection = {
  transport: choice('udp', 'tcp', 'serial').default('udp').describe('How the equipment is connected.'),
  address: name.default('127.0.0.1').describe('The network address, for UDP and TCP.'),
  port: port.optional().describe('The network port, for UDP and TCP.'),
  path: path.optional().describe('The serial port, such as /dev/ttyUSB0.'),
  baud: integer(75, 921_600).default(9600).describe('The serial port’s speed, at 8N1.'),
};

export type Connection = z.output<z.ZodObject<typeof connection>>;

export function checkConnection(value: Connection, context: z.RefinementCtx): void {
  const needed = value.transport === 'serial' ? 'path' : 'port';
  if (value[needed] === undefined)
    context.addIssue({ code: 'custom', path: [needed], message: `is needed for ${value.transport}` });
}

/** One page into the UECP commands that carry it (manual, chapters 3 and 4). */
import { closest } from 'fastest-levenshtein';
import { InputError, quote } from '../input-error.js';
import { type UecpElement, writeElement } from '../uecp/element.js';
import { encodeFrame, nextSequence } from '../uecp/frame.js';
import { joinMessage } from '../uecp/message.js';
import type { Area } from './areas.js';
import { ALERT_SERVICE, callAddress, GSS_TYPE } from './message.js';
import { type PageAddress, pageMessages } from './page.js';
import type { Shape } from './shape-address.js';

export const SLOTS = 10;
export const TARGET = /^(\d{1,20}|0x[0-9a-f]{1,16}|all|shape|county)\.(alert|urgent)@(\S+)$/i;

export interface PageRequest {
  /** Each is ADDRESS.SERVICE@AREA. The address is a number, `all`, or `shape`. */
  to: string[];
  text: string;
  shape?: Shape;
  test?: boolean;
}

export interface Command {
  area: Pick<Area, 'address' | 'site' | 'encoder'>;
  frame: Uint8Array;
}

/** Both are the last numbers used. */
export interface Sequences {
  message: number;
  frame: number;
}

export function commandFor(area: Command['area'], element: UecpElement, sequences: Sequences): Command {
  sequences.frame = nextSequence(sequences.frame);
  return {
    area,
    frame: encodeFrame({
      site: area.site,
      encoder: area.encoder,
      sequence: sequences.frame,
      message: joinMessage([writeElement(element)]),
    }),
  };
}

/**
 * An urgent page goes once for each slot, and its copies share a sequence number so that a receiver shows one. The
 * commands are in order of slot, so an encoder that overflows loses the later copies for every address, not all of some.
 */
export function expandPage({ to, text, shape, test }: PageRequest, areas: Area[], sequences: Sequences): Command[] {
  if (!text.trim()) throw new InputError('the text is empty');
  const calls = [...new Set(to)].flatMap((target) => {
    const [, address = '', service = '', name = ''] = TARGET.exec(target.toLowerCase()) ?? [];
    if (!address || address === 'county')
      throw new InputError(
        `${quote(target)} is not ADDRESS.SERVICE@AREA, such as 49400.alert@pr.us. The service is alert or urgent.`,
      );
    const rows = areas.filter((area) => area.name === name);
    if (rows.length === 0)
      throw new InputError(
        `there is no area ${quote(name)}${
          areas.length > 0
            ? `. Did you mean "${closest(
                name,
                areas.map((area) => area.name),
              )}"?`
            : ''
        }`,
      );
    const type = test ? GSS_TYPE.test : service === 'urgent' ? GSS_TYPE.highPriority : GSS_TYPE.text;
    const messages = pageMessages({
      originator: 0,
      sequence: sequences.message + 1,
      type,
      address: addressOf(address, shape),
      text,
    });
    sequences.message = (sequences.message + messages.length) % 256;
    const slots = Array.from({ length: service === 'urgent' ? SLOTS : 1 }, (_, slot) => slot);
    return rows.flatMap((area) => slots.flatMap((slot) => messages.map((message) => ({ area, slot, message }))));
  });
  return calls
    .sort((a, b) => a.slot - b.slot)
    .map(({ area, slot, message }) =>
      commandFor(
        area,
        { name: 'page', repeats: 0, call: { address: callAddress({ service: ALERT_SERVICE, key: 0, slot }), message } },
        sequences,
      ),
    );
}

function addressOf(address: string, shape: Shape | undefined): PageAddress {
  if (address === 'all') return { broadcast: true };
  if (address === 'shape' && !shape) throw new InputError('the address "shape" needs a circle or a polygon');
  if (address === 'shape') return shape!;
  if (BigInt(address) >> 64n) throw new InputError(`the address ${address} has more than 64 bits`);
  return { number: BigInt(address) };
}

/**
 * A warning, if one encoder could be given more than its buffer holds. `waiting` are the commands of the last minute.
 * The table does not say which groups an encoder has joined, so every group is taken to reach it.
 */
export function overflowWarning(commands: Command[], waiting: Command[] = []): string | undefined {
  const meet = (a: number, b: number) => a === b || a === 0 || b === 0;
  const areas = [...waiting, ...commands].map(({ area }) => area);
  const most = Math.max(
    ...[...new Set(commands.map(({ area }) => area))].map(
      (own) => areas.filter(({ site, encoder }) => meet(site, own.site) && meet(encoder, own.encoder)).length,
    ),
  );
  return most > SLOTS
    ? `an encoder could be given ${most} commands within a minute. It holds ${SLOTS}, and drops the rest. Use fewer addresses, a shorter text or the alert service.`
    : undefined;
}

/** The comm server's areas table (manual, chapter 6), whose rows are `name, multicast, site.encoder, "description"`. */
import { InputError, quote } from '../input-error.js';

export interface Area {
  name: string;
  /** A multicast group, or one encoder's own address. */
  address: string;
  site: number;
  encoder: number;
  description: string;
  /** From a description such as "time = GMT-240". An area that has one is sent the clock. */
  offsetMinutes?: number;
}

const ROW = /^"?([^\s,"]+)"?\s*,\s*"?((?:\d{1,3}\.){3}\d{1,3})"?\s*,\s*"?(\d+)\.(\d+)"?\s*(?:,\s*["“]?(.*?)["”]?)?$/;

export function parseAreas(text: string): Area[] {
  return text.split(/\r\n?|\n/).flatMap((raw, i) => {
    const line = raw.trim();
    if (!line || /^(#|"?name"?\s*,)/i.test(line)) return [];
    const [, name = '', address = '', site, encoder, description = ''] = ROW.exec(line) ?? [];
    if (!name || address.split('.').some((byte) => Number(byte) > 255))
      throw new InputError(`line ${i + 1}, ${quote(line)}, is not a row such as: pr.us, 224.9.9.9, 0.52, "statewide"`);
    if (Number(site) > 1023 || Number(encoder) > 63)
      throw new InputError(`line ${i + 1}: a site is 0 to 1023, and an encoder 0 to 63`);
    const offset = /GMT\s*([+-]\d+)/i.exec(description)?.[1];
    return {
      name: name.toLowerCase(),
      address,
      site: Number(site),
      encoder: Number(encoder),
      description,
      offsetMinutes: offset ? Number(offset) : undefined,
    };
  });
}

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

const ROW = /^([^\s,;]+)\s*[,;\t]\s*((?:\d{1,3}\.){3}\d{1,3})\s*[,;\t]\s*(\d+)\.(\d+)\s*(?:[,;\t]\s*(.*))?$/;
/** A comment, the heading, a spreadsheet's empty row or its note of the separator. */
const NO_ROW = /^(#|name\s*[,;\t]|sep=.$|[\s,;]*$)/i;

/** Takes it as typed, or as a spreadsheet saves it. Only the last column is free text, so quotes mean nothing. */
export function parseAreas(text: string): Area[] {
  const areas = text.split(/\r\n?|\n/).flatMap((raw, i) => {
    const line = raw.replace(/["“”]/g, '').trim();
    if (NO_ROW.test(line)) return [];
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
      description: description.replace(/(?<![,;])[,;]+$/, ''),
      offsetMinutes: offset ? Number(offset) : undefined,
    };
  });
  if (areas.length === 0) throw new InputError('the areas table has no rows');
  return areas;
}

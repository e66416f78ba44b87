/** Pira's X-Command: a text whose parts are marked up. It only looks like XML, since senders leave `&` and `<` bare. */
import { InputError, quote } from '../input-error.js';
import { encodeRdsText } from '../rds/charset.js';
import { CONTENT, type Tag } from '../rds/rt-plus.js';
import { RADIOTEXT_LENGTH } from '../rds/station-groups.js';
import type { Element } from './element.js';

/** The bits of `<dest>`. */
const DESTINATION = { radioText: 1, rtPlus: 2, dynamicPs: 4 };
const DEFAULT_DESTINATION = DESTINATION.radioText | DESTINATION.rtPlus;
const TAGS_PER_GROUP = 2;
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

export function readXCommand(value: string): Element[] {
  const markup = /<text>(.*)<\/text>/is.exec(value)?.[1];
  const destination = Number(/<dest>\s*(\d+)\s*<\/dest>/i.exec(value)?.[1] ?? DEFAULT_DESTINATION);
  if (markup === undefined || !(destination & (DESTINATION.radioText | DESTINATION.dynamicPs)))
    throw new InputError(`XCMD=${quote(value)}: expected an item with a <text>, and a <dest> of 1, 3, 4, 5 or 7`);
  const { text, tags } = readMarkup(markup.trim());
  const codes = encodeRdsText(text).slice(0, RADIOTEXT_LENGTH);
  const elements: Element[] = [];
  if (destination & DESTINATION.radioText) {
    elements.push({ name: 'radioText', codes, append: false, times: 0 });
    elements.push({ name: 'rtPlus', tags: destination & DESTINATION.rtPlus ? tags : [] });
  }
  if (destination & DESTINATION.dynamicPs) elements.push({ name: 'dynamicPs', text });
  return elements;
}

function readMarkup(markup: string): { text: string; tags: Tag[] } {
  const types = new Map<string, number>([
    ['artist', CONTENT.artist],
    ['title', CONTENT.title],
    ['album', CONTENT.album],
  ]);
  const tags: Tag[] = [];
  let text = '';
  const reached = () => Math.min(encodeRdsText(text).length, RADIOTEXT_LENGTH);
  for (const [whole, name, inner] of markup.matchAll(/<(\w+)>(.*?)<\/\1>|.[^<]*/gis)) {
    const start = reached();
    text += unescaped(inner ?? whole);
    const type = types.get(name?.toLowerCase() ?? '');
    if (type !== undefined && reached() > start) tags.push({ type, start, length: reached() - start });
  }
  // Where there are too many, the album gives way.
  const isAlbum = ({ type }: Tag) => Number(type === CONTENT.album);
  return { text, tags: tags.sort((a, b) => isAlbum(a) - isAlbum(b)).slice(0, TAGS_PER_GROUP) };
}

function unescaped(text: string): string {
  return text.replace(
    /&(?:#(\d{1,6}|x[\da-f]{1,5})|(amp|lt|gt|quot|apos));/g,
    (_all, number?: string, name?: string) => (number ? String.fromCodePoint(Number(`0${number}`)) : ENTITIES[name!]!),
  );
}

/** Fills in a template. An alert's words come from outside, so they are made harmless for wherever they go. */
import {
  type ActionField,
  type ActionPlan,
  type Escape,
  FIELD_PATTERN,
  type Form,
} from '../../config/action-presets.js';

export type Fields = Record<ActionField, string>;

export interface Message {
  body?: string;
  url?: string;
  contentType: string;
}

/** So that a command fits one datagram with its own ending, and a chat message its service's limit. */
const LONGEST_FIELD = { udp: 1000, url: 500, chat: 1800 };

const oneLine = (text: string) => text.replace(/[\p{Cc}\s]+/gu, ' ').trim();
const inJson = (text: string) => JSON.stringify(text).slice(1, -1);
/** `!` is escaped too, since a line of URL-encoded text may go to equipment whose commands end in it. */
const inUrl = (text: string) =>
  encodeURIComponent(/^\.+$/.test(text) ? '_' : text.replace(/\p{Surrogate}/gu, '')).replace(
    /[!'()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  );

const ESCAPES: Record<Escape, (text: string, template: string) => string> = {
  command: (text, template) => {
    const marks = delimitersOf(template);
    return oneLine(Array.from(text, (mark) => (mark === '!' ? '.' : marks.includes(mark) ? ' ' : mark)).join(''));
  },
  json: inJson,
  xml: (text) => oneLine(text).replace(/[<>&"'!]/g, (mark) => `&#${mark.charCodeAt(0)};`),
  url: inUrl,
  // A player reads the title as StreamTitle='…'; with no way to escape its ending.
  'stream-title': (text) => inUrl(oneLine(text).replaceAll(';', ',')),
  // Chat services read <!channel>, @everyone and [words](link) as commands.
  chat: (text) =>
    inJson(text.replaceAll('<', '‹').replaceAll('>', '›').replaceAll('@', '@\u200b').replaceAll('](', '] (')),
};

const CONTENT_TYPES: Partial<Record<Escape, string>> = {
  json: 'application/json',
  chat: 'application/json',
  xml: 'application/xml',
  url: 'application/x-www-form-urlencoded',
};

export function render(plan: ActionPlan, { template, url }: Form, fields: Fields): Message {
  const escape = plan.presetEscape ?? plan.escape ?? escapeFor(template ?? '', plan.transport);
  const fill = (text: string, how: Escape, longest: number) =>
    text.replace(FIELD_PATTERN, (whole, name: ActionField) =>
      name in fields ? ESCAPES[how](fields[name].slice(0, longest), text) : whole,
    );
  const longest = escape === 'chat' ? LONGEST_FIELD.chat : plan.transport === 'udp' ? LONGEST_FIELD.udp : Infinity;
  return {
    body:
      template &&
      fill(escape === 'json' || escape === 'chat' ? unescapeEnd(template) : unescape(template), escape, longest),
    url: url && fill(url, escape === 'stream-title' ? escape : 'url', LONGEST_FIELD.url),
    contentType: CONTENT_TYPES[escape] ?? 'text/plain; charset=utf-8',
  };
}

function escapeFor(template: string, transport: ActionPlan['transport']): Escape {
  if (/^\s*(\[\s*)?(\{\s*"|\[\s*")/.test(template)) return 'json';
  if (/<\/\w|\/>/.test(template)) return 'xml';
  return transport === 'http' && /^[\w.-]+=[^\s]*$/.test(template) ? 'url' : 'command';
}

/** The punctuation that a template uses to part or end its own fields. That of ordinary prose is left alone. */
function delimitersOf(template: string): string {
  const between = Array.from(template.matchAll(/\}([.:_-])(?=\{)/g), ([, mark]) => mark).join('');
  return between + template.replace(FIELD_PATTERN, 'x').replace(/,\s|[\p{L}\p{N}\s.:_-]/gu, '');
}

/** A form has no way to type a control character. */
function unescape(template: string): string {
  const named: Record<string, string> = { r: '\r', n: '\n', t: '\t', '\\': '\\' };
  return template.replace(
    /\\([rnt\\]|x[0-7][\da-f])/gi,
    (whole, code: string) =>
      named[code] ?? (code.length > 1 ? String.fromCharCode(parseInt(code.slice(1), 16)) : whole),
  );
}

/** Inside JSON a backslash is JSON's own, so only a line ending after it is turned into one. */
function unescapeEnd(template: string): string {
  return template.replace(/(\\[rn])+$/, unescape);
}

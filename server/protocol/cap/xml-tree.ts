/** XML as a plain tree, with names in lower case and without prefixes, and every value left as text. */
import { XMLParser } from 'fast-xml-parser';
import { InputError, messageOf } from '../input-error.js';
import { localName } from './xml-scan.js';

export interface XmlElement {
  name: string;
  attributes: Record<string, string>;
  children: XmlElement[];
  /** The element's own text, trimmed. */
  text: string;
}

type ParsedNode = Record<string, unknown>;

const parser = new XMLParser({
  preserveOrder: true,
  ignoreAttributes: false,
  attributeNamePrefix: '',
  ignorePiTags: true,
  parseTagValue: false,
  trimValues: false,
  processEntities: false,
  cdataPropName: '#cdata',
  // Otherwise it spells out the path of every node, for callbacks that are not used.
  jPath: false,
});

/** Takes one element that `scanElement` has passed. */
export function parseElement(xml: string): XmlElement {
  const { short, restore } = withoutLongTexts(xml);
  let nodes: ParsedNode[];
  try {
    nodes = parser.parse(short) as ParsedNode[];
  } catch (error) {
    throw new InputError(`the XML is malformed: ${messageOf(error)}`);
  }
  const [root] = toElement('', nodes, {}, restore).children;
  if (!root) throw new InputError('not XML: it has no element');
  return root;
}

type Restore = (text: string) => string;

/**
 * The parser gathers text a character at a time, at 32 bytes each, and an alert can embed megabytes of audio. So each
 * long run between two tags goes through it as a number between two NULs.
 */
function withoutLongTexts(xml: string): { short: string; restore: Restore } {
  const runs: string[] = [];
  const short = xml
    .replaceAll('\0', '')
    .replace(/>([^<>]{40,})(?=<)/g, (_, run: string) => `>\0${runs.push(run) - 1}\0`);
  return {
    short,
    restore: (text) => (text.includes('\0') ? text.replace(/\0(\d+)\0/g, (_, i: string) => runs[Number(i)]!) : text),
  };
}

function toElement(
  name: string,
  nodes: ParsedNode[],
  attributes: Record<string, string>,
  restore: Restore,
): XmlElement {
  const children: XmlElement[] = [];
  let text = '';
  for (const node of nodes) {
    // A node has its name as a key, and after that ":@" if it has attributes.
    const [key = '', attributesKey] = Object.keys(node);
    const content = node[key];
    if (key === '#text') text += decodeReferences(restore(content as string));
    else if (key === '#cdata') text += restore((content as Record<string, string>[])[0]?.['#text'] ?? '');
    else {
      const own = attributesKey ? readAttributes(node[attributesKey]) : {};
      children.push(toElement(localName(key), content as ParsedNode[], own, restore));
    }
  }
  return { name, attributes, children, text: (text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text).trim() };
}

function readAttributes(parsed: unknown): Record<string, string> {
  const entries = Object.entries(parsed as Record<string, string>);
  return Object.fromEntries(entries.map(([name, value]) => [name.toLowerCase(), decodeReferences(value).trim()]));
}

const NAMED: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", nbsp: ' ' };

/** An ampersand that starts no reference stays as it is: a sloppy one is no reason to lose an alert. */
function decodeReferences(text: string): string {
  if (!text.includes('&')) return text;
  return text.replace(
    /&(?:#x([0-9a-f]{1,6})|#(\d{1,7})|(amp|lt|gt|quot|apos|nbsp));/gi,
    (whole, hex?: string, decimal?: string, name?: string) => {
      if (name) return NAMED[name.toLowerCase()]!;
      const code = hex ? parseInt(hex, 16) : Number(decimal);
      return code <= 0x10ffff ? String.fromCodePoint(code) : whole;
    },
  );
}

export function childrenNamed(parent: XmlElement, name: string): XmlElement[] {
  const wanted = name.toLowerCase();
  return parent.children.filter((child) => child.name === wanted);
}

export function descendantsNamed(parent: XmlElement, name: string): XmlElement[] {
  return parent.children.flatMap((child) => (child.name === name ? [child] : descendantsNamed(child, name)));
}

/** The texts of the children with this name, leaving out the empty ones. */
export function textsOf(parent: XmlElement, name: string): string[] {
  return childrenNamed(parent, name)
    .map((child) => child.text)
    .filter(Boolean);
}

export function textOf(parent: XmlElement, name: string): string {
  return textsOf(parent, name)[0] ?? '';
}

export function escapeXml(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`).replace(/[^\t\n\r -\uFFFD]/g, ' ');
}

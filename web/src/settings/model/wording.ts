/** Puts the schema's descriptions and the server's objections in the words that the page uses. */
import type { Problem } from '#http/backend.js';
import { plainly } from '../../lib/plain.js';
import { labelOf } from '../terms/labels.js';
import { childrenOf, isSection, type Node, nodeAt, pathOf, trailOf, valueAt } from './node.js';

const DOTTED_KEY = /(?<![\w/@.:-])[a-z]+(?:\.[a-z]\w*)+(?![\w/@-]|\.\w)/gi;
const CAMEL_CASE = /(?<![\w/.])[a-z]{2,}(?:[A-Z][a-z\d]+)+\b/g;
const MISSING = /^is missing|received undefined|^must (not be empty|be )|^is needed for/;
/** Objections that speak of the file's form, which the page does not show. */
const REWORDED: [RegExp, string][] = [
  [/^has an external encoder with no path/, 'Choose the external encoder’s serial port'],
  [/^has an external encoder with no port/, 'Give the external encoder’s port'],
  [/^has an external encoder whose alertGroups/, 'The encoder cannot have more alert groups than it has groups in all'],
  [/^needs either a file/, 'Give either a file, or the latitude, the longitude and the radius'],
  [/^must have fromHour/, 'The first hour must come before the last'],
  [/^names no card/, 'Choose the sound card that feeds the air chain'],
  [/^must name a sound card/, 'Choose a sound card. Other kinds of device can be set only in the configuration file'],
  [/^must be "auto" or a list/, 'List group types, such as 0A, 2A, 3A, 9A, or leave it empty'],
  [/^must be one of/, 'Choose one from the list'],
  [/^cannot be "radiotext"/, 'This cannot be RadioText with an external encoder, whose RadioText cannot be timed'],
];

const sentence = (text: string) => text.replace(/^./, (first) => first.toUpperCase()).replace(/(?<![.?!])$/, '.');

function rootAbove(node: Node): Node {
  return node.parent ? rootAbove(node.parent) : node;
}

/** Replaces each key in `text`, and each quoted value of `node`, with its label. */
function withLabels(text: string, node: Node): string {
  const root = rootAbove(node);
  const nearby = [node, node.parent].flatMap((section) => (section ? childrenOf(section) : []));
  return text
    .replace(DOTTED_KEY, (key) => {
      const named = nodeAt(root, undefined, key);
      return named.key === key ? `“${named.label}”` : key;
    })
    .replace(CAMEL_CASE, (key) => `“${nearby.find(({ path }) => path.at(-1) === key)?.label ?? labelOf(key)}”`)
    .replace(/"([^"]+)"/g, (_, value: string) => `“${node.term.options?.[value] ?? value}”`);
}

export function hintOf(node: Node): string {
  const described = (node.schema.description ?? '')
    .replace(/Without (it|one|any)\b/g, 'Left empty')
    .replace(/,( which [a-z ]+?)? where this is present/, '');
  const hint = node.term.hint ?? withLabels(described, node);
  return node.schema.fileOnly ? `${hint} It can be set only in the configuration file.` : hint;
}

/** A problem as a sentence that stands under its field. */
export function sentenceOf({ key, message }: Problem, root: Node, document: unknown): string {
  const node = nodeAt(root, document, key);
  // It is about the whole file, or names a file that cannot be read.
  if (node === root) return sentence(plainly(key && /[/\\]/.test(key) ? `${key}: ${message}` : message));
  const value = valueAt(document, pathOf(key));
  const reworded = REWORDED.find(([pattern]) => pattern.test(message))?.[1];
  if ((value ?? '') === '' && MISSING.test(message)) {
    if (node.term.control === 'recipients') return 'Give an email address.';
    if (node.schema.enum || node.term.stock || node.term.control === 'event-list') return 'Choose one.';
    return isSection(node.schema) || node.schema.items?.oneOf ? 'Add at least one.' : 'Fill this in.';
  }
  if (/^must be a list/.test(message)) return 'Add at least one.';
  if (reworded) return sentence(reworded);
  const subject = key !== node.key && typeof value === 'string' && value ? `“${value}”` : 'This';
  const text = withLabels(message, node);
  return sentence(/^(is|must|has|needs|may|cannot|gives|does|names)\b/.test(text) ? `${subject} ${text}` : text);
}

/** The same, for a place away from its field. */
export function placedSentenceOf(problem: Problem, root: Node, document: unknown): string {
  const trail = trailOf(nodeAt(root, document, problem.key)).join(' › ');
  return `${trail && `${trail}: `}${sentenceOf(problem, root, document)}`;
}

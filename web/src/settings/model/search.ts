/** Finds a setting by any word that is said of it. Its key counts too, for whoever comes from the manual. */
import type { Choices } from '#http/backend.js';
import { childrenOf, isList, itemOf, kindsOf, type Node, trailOf } from './node.js';
import type { FilledPage } from './pages.js';
import { hintOf } from './wording.js';

export interface Entry {
  label: string;
  /** Where it is. */
  place: string;
  page: string;
  key: string;
  words: string;
}

const MOST_FOUND = 12;
const tidy = (text: string) =>
  ` ${text
    .toLowerCase()
    .replace(/e-mail/g, 'email')
    .replace(/[^\p{L}\d+]+/gu, ' ')}`;

function everythingIn(node: Node): Node[] {
  const inner = isList(node.schema) ? { ...itemOf(node, 0), label: '' } : node;
  const types = inner.schema.oneOf ? kindsOf(inner).map(({ id }) => ({ type: id })) : [undefined];
  return [node, ...types.flatMap((value) => childrenOf(inner, value)).flatMap(everythingIn)];
}

export function indexOf(pages: FilledPage[], choices?: Choices): Entry[] {
  const entries = pages.flatMap(({ id: page, title, about, also = '', cards }) => [
    { label: title, place: about, page, key: '', words: `${about} ${also}` },
    ...cards.flatMap((card) =>
      [...card.shown, ...card.folded].flatMap(everythingIn).flatMap((node) => {
        const { label, key, term } = node;
        const place = [...new Set([title, card.title, ...trailOf(node).slice(0, -1)])].filter(Boolean).join(' › ');
        const said = [hintOf(node), term.also, key, ...Object.values(term.options ?? {})];
        const events = term.control === 'events' ? (choices?.events ?? []) : [];
        return [
          { label, place, page, key, words: `${place} ${said.join(' ')}` },
          ...kindsOf(node).map(({ name, about }) => ({
            label: name,
            place,
            page,
            key,
            words: `${label} ${about ?? ''}`,
          })),
          ...events.map(({ name, code }) => ({ label: name, place, page, key: `${key}.${code}`, words: code })),
        ];
      }),
    ),
  ]);
  return entries.filter(
    (entry, i) => entries.findIndex(({ label, place }) => label === entry.label && place === entry.place) === i,
  );
}

export function search(index: Entry[], typed: string): Entry[] {
  const words = tidy(typed).split(' ').filter(Boolean);
  const has = (text: string) => words.every((word) => tidy(text).includes(` ${word}`));
  const rank = ({ label, key }: Entry) => (has(label) ? 0 : 10) + key.split('.').length;
  return index
    .filter((entry) => has(`${entry.label} ${entry.words}`))
    .sort((a, b) => rank(a) - rank(b))
    .slice(0, MOST_FOUND);
}

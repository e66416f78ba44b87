/** Which settings stand on which page. Whatever no card names folds away in the card that takes the `rest` of its section. */
import type { Aid } from '../terms/term.js';
import type { Draft } from './draft.svelte.js';
import { childrenOf, isWithin, type Node } from './node.js';

export interface Card {
  title: string;
  intro?: string;
  caution?: string;
  keys?: string[];
  /** Keys that fold away. */
  more?: string[];
  /** Sections whose other keys fold away here. '' is every section that has no card. */
  rest?: string[];
  aid?: Aid;
}

export interface Page {
  id: string;
  group: string;
  title: string;
  about: string;
  /** More words by which a search finds it. */
  also?: string;
  /** An outline of 24 by 24. */
  icon: string;
  /** How it stands, in a few words. */
  state?: (draft: Draft) => string | undefined;
  cards: Card[];
}

export type FilledCard = Card & { shown: Node[]; folded: Node[] };
export type FilledPage = Omit<Page, 'cards'> & { cards: FilledCard[] };

export function fill(pages: Page[], root: Node): FilledPage[] {
  const cards = pages.flatMap((page) => page.cards);
  const named = cards.flatMap(({ keys = [], more = [] }) => [...keys, ...more]);
  const rests = cards.flatMap(({ rest = [] }) => rest);
  const find = (key: string) =>
    key
      .split('.')
      .filter(Boolean)
      .reduce<Node | undefined>(
        (node, step) => node && childrenOf(node).find(({ path }) => path.at(-1) === step),
        root,
      ) ?? [];
  const restOf = (section: Node): Node[] =>
    childrenOf(section).flatMap((child) => {
      if (named.includes(child.key) || rests.includes(child.key) || child.term.setBy) return [];
      return [...named, ...rests].some((key) => isWithin(key, child.key)) ? restOf(child) : child;
    });
  return pages.map((page) => ({
    ...page,
    cards: page.cards
      .map((card) => ({
        ...card,
        shown: (card.keys ?? []).flatMap(find),
        folded: [...(card.more ?? []).flatMap(find), ...(card.rest ?? []).flatMap(find).flatMap(restOf)],
      }))
      .filter(({ shown, folded }) => shown.length + folded.length > 0),
  }));
}

/** The page that holds a setting, or for a whole section, its first part. */
export function pageOf(pages: FilledPage[], key: string): FilledPage | undefined {
  const having = (test: (node: Node) => boolean) =>
    pages.find(({ cards }) => cards.some(({ shown, folded }) => [...shown, ...folded].some(test)));
  return having((node) => isWithin(key, node.key)) ?? (key ? having((node) => isWithin(node.key, key)) : undefined);
}

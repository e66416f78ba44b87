/** One place in a configuration, with what the schema and the terms say of it. */
import type { SettingSchema } from '#http/backend.js';
import { termOf } from '../terms/index.js';
import { labelOf } from '../terms/labels.js';
import type { Kind, Term, Values } from '../terms/term.js';

export type Path = (string | number)[];

export interface Node {
  path: Path;
  /** As the server names it in a problem: `sources[0].url`. */
  key: string;
  /** Without indexes, and with each item's type: `sources.nws.url`. */
  name: string;
  schema: SettingSchema;
  term: Term;
  label: string;
  required: boolean;
  parent?: Node;
}

export const rootOf = (schema: SettingSchema): Node => ({
  path: [],
  key: '',
  name: '',
  schema,
  term: {},
  label: '',
  required: true,
});

export const pathOf = (key: string): Path =>
  Array.from(key.matchAll(/\[(\d+)\]|[^.[\]]+/g), ([step, index]) => (index ? Number(index) : step));

/** Whether `key` is `outer` or lies inside it. */
export const isWithin = (key: string, outer: string) =>
  outer === '' || key === outer || key.startsWith(`${outer}.`) || key.startsWith(`${outer}[`);

export const valueAt = (document: unknown, path: Path): unknown =>
  path.reduce((value, step) => (value as Values | undefined)?.[step], document);

/** The file may write a list as one text, or one item with no brackets. */
export const listOf = (value: unknown): string[] =>
  [value ?? []]
    .flat()
    .flatMap((item) => String(item).split(/[\s,;]+/))
    .filter(Boolean);

export const isSection = ({ properties, oneOf }: SettingSchema) => Boolean(properties ?? oneOf?.[0]?.properties);
export const isList = ({ items }: SettingSchema) => Boolean(items && isSection(items));
export const isItem = ({ path }: Node) => typeof path.at(-1) === 'number';
/** A section whose presence switches something on. */
export const isOptional = (node: Node) => !isItem(node) && !node.required && node.schema.fallback === undefined;

export const typeOf = (option: SettingSchema) => option.properties!.type!.const!;

function optionOf({ oneOf }: SettingSchema, value: unknown): SettingSchema | undefined {
  const type = String((value as Values | undefined)?.type)
    .trim()
    .toLowerCase();
  return oneOf?.find((option) => typeOf(option) === type);
}

/** The settings in a section. Where there are several types, `value` says which. */
export function childrenOf(parent: Node, value?: unknown): Node[] {
  const option = optionOf(parent.schema, value);
  const { properties = {}, required = [] } = option ?? parent.schema;
  return Object.entries(properties).flatMap(([step, schema]) => {
    if (schema.const) return [];
    const key = parent.key ? `${parent.key}.${step}` : step;
    const name = [parent.name, option && typeOf(option), step].filter(Boolean).join('.');
    const term = termOf(key.replace(/\[\d+\]/g, ''), name);
    const needed = required.includes(step) && schema.fallback === undefined;
    return {
      path: [...parent.path, step],
      key,
      name,
      schema,
      term,
      label: term.label ?? labelOf(step),
      required: needed,
      parent,
    };
  });
}

export function itemOf(list: Node, index: number, value?: unknown): Node {
  const item = {
    ...list,
    path: [...list.path, index],
    key: `${list.key}[${index}]`,
    schema: list.schema.items!,
    parent: list,
  };
  const own = (value as Values | undefined)?.name;
  const noun = nounOf(list).replace(/^an? (.)/, (_, first: string) => first.toUpperCase());
  return { ...item, label: String(own || (kindOf(item, value)?.name ?? `${noun} ${index + 1}`)) };
}

/** Such as "a feed". */
export function nounOf({ term, label }: Node): string {
  const noun = label.replace(/s$/, '').replace(/^.(?=[a-z])/, (first) => first.toLowerCase());
  return term.item ?? `${/^[aeiou]/i.test(noun) ? 'an' : 'a'} ${noun}`;
}

/** The kinds that an item or a section may be of. Those that the terms name come first, in their order. */
export function kindsOf({ schema, term }: Node): (Kind & { id: string })[] {
  const options = (schema.items ?? schema).oneOf ?? [];
  const named = Object.entries(term.kinds ?? {}).map(([id, kind]) => ({ id, ...kind }));
  const unnamed = options.filter((option) => !term.kinds?.[typeOf(option)]);
  return [
    ...named.filter(({ id }) => term.kindKey || options.some((option) => typeOf(option) === id)),
    ...unnamed.map((option) => ({
      id: typeOf(option),
      name: option.description?.replace(/\.$/, '') ?? labelOf(typeOf(option)),
    })),
  ];
}

export function kindOf(node: Node, value: unknown): (Kind & { id: string }) | undefined {
  const written = String((value as Values | undefined)?.[node.term.kindKey ?? 'type'] ?? '')
    .trim()
    .toLowerCase();
  return kindsOf(node).find(({ id }) => id === written);
}

/** The setting that holds `key`: for one entry of a list of texts, that is the list. */
export function nodeAt(root: Node, document: unknown, key: string): Node {
  let node = root;
  for (const step of pathOf(key)) {
    const value = valueAt(document, node.path);
    const next =
      typeof step === 'number'
        ? isList(node.schema) && itemOf(node, step, valueAt(value, [step]))
        : childrenOf(node, value).find(({ path }) => path.at(-1) === step);
    if (!next) break;
    node = next;
  }
  return node;
}

/** The labels that lead to a setting, such as Email, Mail server. Sections that only the file knows of are left out. */
export function trailOf(node: Node): string[] {
  const { parent } = node;
  if (!parent) return [];
  const isFilesOwn = parent.path.length === 1 && !isList(parent.schema) && !isOptional(parent);
  return [...(isFilesOwn ? [] : trailOf(parent)), node.label];
}

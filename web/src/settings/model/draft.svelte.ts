/** A configuration that is being edited, checked by the server as it is typed. */
import type { Choices, Identity, Problem, SettingSchema, Status } from '#http/backend.js';
import { api, ApiError, query } from '../../lib/api.js';
import { Loaded, settled } from '../../lib/task.svelte.js';
import type { Values } from '../terms/term.js';
import { changesOf } from './changes.js';
import { isWithin, listOf, type Node, nodeAt, type Path, pathOf, rootOf, valueAt } from './node.js';
import { placedSentenceOf, sentenceOf } from './wording.js';

/** What is running now. A head-end has only its sources. */
export type Running = Pick<Status, 'sources'> & Partial<Status>;

interface Verdict {
  problems: Problem[];
  doubts: Problem[];
  /** What was judged. */
  document: unknown;
}

const PAUSE_IN_TYPING_MS = 500;

export class Draft {
  document = $state<Values>({});
  saved = $state.raw<Values>({});
  root = $state.raw<Node>();
  error = $state('');
  readonly choices = new Loaded(() => api<Choices>('GET /config/choices'));
  /** What follows from the call sign and the frequency. */
  readonly identity: Loaded<Identity>;
  readonly changes = $derived(this.root ? changesOf(this.root, this.saved, this.document, this.choices.value) : []);
  #verdict = $state.raw<Verdict>({ problems: [], doubts: [], document: {} });
  /** Fields that were edited, and problems that stood in the way of a save or a test. Nothing else is ever red. */
  #touched = $state.raw<string[]>([]);
  #checks = 0;

  constructor(readonly running: () => Running) {
    const text = settled(() => (this.root ? JSON.stringify(this.document) : ''), PAUSE_IN_TYPING_MS);
    // If Capstan cannot be reached, saving says so.
    $effect(() => void (text.value && this.#check(JSON.parse(text.value)).catch(() => undefined)));
    const asked = settled(() => {
      const { callSign, frequencyMhz } = (this.document.station ?? {}) as { callSign?: string; frequencyMhz?: number };
      return callSign && query({ callSign, frequencyMhz: Number(frequencyMhz) || undefined });
    });
    this.identity = new Loaded(() => (asked.value ? api(`GET /config/identity${asked.value}`) : undefined));
    this.load().catch((error: Error) => (this.error = error.message));
  }

  get changed(): boolean {
    return this.changes.length > 0;
  }

  /** Those that may be shown: in something that was touched, and not typed over since. */
  get problems(): Problem[] {
    return this.#current(this.#verdict.problems).filter(
      ({ key }) => this.#touched.includes(key) || this.#touched.includes(this.node(key).key),
    );
  }

  get doubts(): Problem[] {
    return this.#current(this.#verdict.doubts);
  }

  /** The station's SAME codes, however the file writes them. */
  get counties(): string[] {
    return listOf(this.get('coverage.sameCodes')).map((code) => code.padStart(6, '0'));
  }

  async load(): Promise<void> {
    const [document, schema] = await Promise.all([
      api<Values>('GET /config'),
      this.root?.schema ?? api<SettingSchema>('GET /config/schema'),
    ]);
    [this.saved, this.document, this.#touched] = [document, structuredClone(document), []];
    this.root ??= rootOf(schema);
  }

  /** Shows what is wrong within `key`, touched or not, and gives it. */
  async insist(key = ''): Promise<Problem[]> {
    const { problems } = await this.#check($state.snapshot(this.document));
    const found = problems.filter((problem) => isWithin(problem.key, key));
    this.#touched = [...this.#touched, ...found.map((problem) => problem.key)];
    return found;
  }

  async save(): Promise<void> {
    await api('PUT /config', this.document).catch((error: Error) => Promise.reject(this.explain(error)));
    await this.load();
  }

  node(key: string): Node {
    return nodeAt(this.root!, this.document, key);
  }

  has(key: string): boolean {
    return this.node(key).key === key;
  }

  get(key: string | Path): unknown {
    return valueAt(this.document, typeof key === 'string' ? pathOf(key) : key);
  }

  /** Whether this part is as it was saved, and so is what runs. */
  isSaved(key: string): boolean {
    const path = pathOf(key);
    const node = this.node(key);
    const [saved, now] = [valueAt(this.saved, path), this.get(path)];
    return typeof path.at(-1) === 'number'
      ? JSON.stringify(saved) === JSON.stringify(now)
      : changesOf(node, saved, now).length === 0;
  }

  /** Undefined removes the key, so that its default applies again. */
  set(key: string | Path, value: unknown): void {
    const path = typeof key === 'string' ? pathOf(key) : key;
    if (value === undefined && this.get(path) === undefined) return;
    const last = path.at(-1)!;
    const parent = path.slice(0, -1).reduce((section: Values, step) => {
      section[step] ??= {};
      return section[step] as Values;
    }, this.document);
    if (value !== undefined) parent[last] = value;
    else if (Array.isArray(parent)) parent.splice(last as number, 1);
    else delete parent[last];
  }

  /** Sets a field as the user does, so that what is wrong with it may be shown. */
  edit(node: Node, value: unknown): void {
    this.set(node.path, value);
    if (!this.#touched.includes(node.key)) this.#touched = [...this.#touched, node.key];
  }

  /** Makes everything within `key` untouched again, as when something new takes its place. */
  forget(key: string): void {
    this.#touched = this.#touched.filter((touched) => !isWithin(touched, key));
  }

  /** What to say under one setting. */
  remarksOn(node: Node): { problems: string[]; doubts: string[] } {
    const own = (list: Problem[]) =>
      list
        .filter(({ key }) => isWithin(key, node.key) && this.node(key).key === node.key)
        .map((problem) => sentenceOf(problem, this.root!, this.document))
        .filter((text, i, all) => all.indexOf(text) === i);
    return { problems: own(this.problems), doubts: own(this.doubts) };
  }

  describe(problem: Problem, document: unknown = this.document): string {
    return placedSentenceOf(problem, this.root!, document);
  }

  /** The server's refusal of a configuration, with labels in place of its keys. */
  explain(error: Error): Error {
    const problems = error instanceof ApiError ? error.problems : undefined;
    return problems ? new Error(problems.map((problem) => this.describe(problem)).join('\n')) : error;
  }

  async #check(document: unknown): Promise<Verdict> {
    const mine = ++this.#checks;
    const verdict = { ...(await api<Omit<Verdict, 'document'>>('POST /config/check', document)), document };
    if (mine === this.#checks) this.#verdict = verdict;
    return verdict;
  }

  #current(problems: Problem[]): Problem[] {
    const textAt = (document: unknown, key: string) => JSON.stringify(valueAt(document, pathOf(key)));
    return problems.filter(({ key }) => textAt(this.#verdict.document, key) === textAt(this.document, key));
  }
}

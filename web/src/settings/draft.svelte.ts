/** A configuration that is being edited, checked by the server as it is typed. */
import type { Problem, SettingSchema } from '#http/backend.js';
import { api } from '../lib/api.js';
import { Loaded, settled } from '../lib/task.svelte.js';

export type Path = (string | number)[];
type Container = Record<string | number, unknown>;

export function keyOf(path: Path): string {
  return path
    .map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`))
    .join('')
    .slice(1);
}

export class Draft {
  document = $state<Container>({});
  schema = $state.raw<SettingSchema>();
  error = $state('');
  #saved = $state('');
  readonly #verdict: Loaded<{ problems: Problem[]; doubts: Problem[] }>;

  constructor() {
    const text = settled(() => (this.schema ? JSON.stringify(this.document) : ''));
    this.#verdict = new Loaded(() => (text.value ? api('POST /config/check', JSON.parse(text.value)) : undefined));
    this.load().catch((error: Error) => (this.error = error.message));
  }

  get changed(): boolean {
    return this.schema !== undefined && JSON.stringify(this.document) !== this.#saved;
  }

  get problems(): Problem[] {
    return this.#verdict.value?.problems ?? [];
  }

  get doubts(): Problem[] {
    return this.#verdict.value?.doubts ?? [];
  }

  async load(): Promise<void> {
    [this.document, this.schema] = await Promise.all([
      api<Container>('GET /config'),
      this.schema ?? api<SettingSchema>('GET /config/schema'),
    ]);
    this.#saved = JSON.stringify(this.document);
  }

  async save(): Promise<void> {
    await api('PUT /config', this.document);
    await this.load();
  }

  get(path: Path): unknown {
    return path.reduce<unknown>((value, step) => (value as Container | undefined)?.[step], this.document);
  }

  /** Undefined removes the key, so that its default applies again. */
  set(path: Path, value: unknown): void {
    const last = path.at(-1)!;
    const parent = path.slice(0, -1).reduce((container, step) => {
      container[step] ??= {};
      return container[step] as Container;
    }, this.document);
    if (value !== undefined) parent[last] = value;
    else if (Array.isArray(parent)) parent.splice(last as number, 1);
    else delete parent[last];
  }

  schemaAt(path: string[]): SettingSchema {
    return path.reduce((schema, step) => schema.properties![step]!, this.schema!);
  }
}

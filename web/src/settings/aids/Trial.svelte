<script lang="ts">
  import { ApiError } from '../../lib/api.js';
  import { Task } from '../../lib/task.svelte.js';
  import Confirm from '../../parts/Confirm.svelte';
  import Plain from '../../parts/Plain.svelte';
  import type { Draft } from '../model/draft.svelte.js';
  import { reveal } from '../model/reveal.js';

  interface Props {
    draft: Draft;
    /** The settings that are tested. The result stands only for as long as they do. */
    key: string;
    label: string;
    /** Gives a sentence that says how it went. */
    run(signal: AbortSignal): Promise<{ detail: string }>;
    /** For a test that listeners could notice. */
    question?: string;
    waiting?: string;
    /** It uses what runs, so changes must be saved first. */
    savedOnly?: boolean;
  }
  /** A test button, and what came of it. */
  const { draft, key, label, run, question, waiting = 'Testing…', savedOnly }: Props = $props();
  const task = new Task();
  const settings = $derived(JSON.stringify(draft.get(key)));
  let tried = $state<string>();
  let said = $state('');
  let trial: AbortController | undefined;
  /** A trial may hold a port, so it ends when the settings change or the page is left. */
  $effect(() => (void settings, () => trial?.abort()));

  const test = () =>
    task.run(async () => {
      [tried, said, trial] = [settings, '', new AbortController()];
      const [problem] = await draft.insist(key);
      if (problem) {
        void reveal(problem.key);
        throw new Error('Fix what is marked above, and test again.');
      }
      const { detail } = await run(trial.signal).catch((error: Error) => {
        said = (error instanceof ApiError && error.detail) || '';
        throw draft.explain(error);
      });
      task.done = detail;
    });
</script>

<div class="row">
  {#if savedOnly && !draft.isSaved(key)}
    <button type="button" class="small" disabled>{label}</button><span class="hint">Save first, and then test it.</span>
  {:else if question}<Confirm {label} {question} action={test} />
  {:else}<button type="button" onclick={test}>{label}</button>{/if}
  <span class="hint" role="status">{task.busy ? waiting : ''}</span>
</div>
{#if tried === settings && task.error}
  <div class="note red" role="alert">
    <p class="problem"><Plain text={task.error} /></p>
    {#if said}<details><summary>What the other end said</summary><code>{said}</code></details>{/if}
  </div>
{:else if tried === settings && task.done}<p class="note green" role="status"><Plain text={task.done} /></p>{/if}

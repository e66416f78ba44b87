<script lang="ts">
  import type { ChangePreview, Problem } from '#http/backend.js';
  import { api } from '../lib/api.js';
  import { count } from '../lib/format.js';
  import { Task } from '../lib/task.svelte.js';
  import Outcome from '../parts/Outcome.svelte';
  import Changes from './Changes.svelte';
  import type { Draft } from './model/draft.svelte.js';
  import Preview from './Preview.svelte';

  /** Follows the user from page to page for as long as something is not saved. */
  const { draft, show }: { draft: Draft; show: (key: string) => void } = $props();
  const task = new Task();
  const SHOWN_FOR_MS = 6000;
  let refused = $state.raw<Problem[]>([]);
  const standing = $derived(refused.filter(({ key }) => draft.problems.some((problem) => problem.key === key)));
  let bar = $state<HTMLElement>();
  let height = $state(0);

  $effect(() => {
    if (!task.done) return;
    const timer = setTimeout(() => (task.done = ''), SHOWN_FOR_MS);
    return () => clearTimeout(timer);
  });
  // A field that takes the keyboard must not be left under the bar.
  $effect(() => {
    document.documentElement.style.scrollPaddingBottom = `${height + 16}px`;
    return () => document.documentElement.style.removeProperty('scroll-padding-bottom');
  });

  let warning = $state.raw<ChangePreview>();
  const save = (confirmed = false) =>
    task.run(async () => {
      refused = await draft.insist();
      if (refused[0]) return show(refused[0].key);
      const preview = confirmed
        ? undefined
        : await api<ChangePreview>('POST /backup/preview', { capstanBackup: 1, document: draft.document });
      if (preview?.effects.some(({ endsAlert }) => endsAlert)) return (warning = preview);
      await draft.save();
      task.done = 'Saved and applied.';
      bar?.focus({ preventScroll: true });
    });
  const discard = () =>
    task.run(() => draft.load().then(() => bar?.focus({ preventScroll: true })), 'The changes were discarded.');
</script>

<section
  class={['bar', { card: draft.changed }]}
  aria-label="Saving"
  tabindex="-1"
  bind:this={bar}
  bind:offsetHeight={height}
>
  {#if draft.changed}
    {#if standing.length > 0}
      <ul class="note red" aria-label="What stops the save">
        {#each standing as problem, i (i)}
          <li>
            {draft.describe(problem)} <button type="button" class="link" onclick={() => show(problem.key)}>Show</button>
          </li>
        {/each}
      </ul>
    {:else if task.error}<Outcome of={task} />{/if}
    <div class="line">
      <details>
        <summary>{count(draft.changes.length, 'change')} not saved</summary>
        <Changes changes={draft.changes} />
      </details>
      <div class="row">
        <button type="button" onclick={discard}>Discard</button>
        <button type="button" class="primary" onclick={() => save()}>Save and apply</button>
      </div>
    </div>
  {:else}<Outcome of={task} />{/if}
</section>
{#if warning}
  <Preview
    {draft}
    title="End an alert that is in force?"
    verb="Save anyway"
    preview={warning}
    isDraft
    accept={() => save(true)}
    onclose={() => (warning = undefined)}
  />
{/if}

<style>
  .bar {
    position: sticky;
    z-index: 2;
    bottom: 0.6rem;
    outline: none;
  }
  .card {
    max-height: 60vh;
    overflow: auto;
    gap: 0.5rem;
    padding: 0.6rem 0.8rem;
    border-color: var(--accent);
    box-shadow: 0 2px 16px #0005;
  }
  .line {
    display: flex;
    flex-wrap: wrap;
    align-items: end;
    justify-content: space-between;
    gap: 0.3rem 1rem;
  }
  details {
    flex: 1 1 16rem;
    align-self: center;
  }
</style>

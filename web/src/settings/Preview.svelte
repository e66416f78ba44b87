<script lang="ts">
  import type { ChangePreview } from '#http/backend.js';
  import { count } from '../lib/format.js';
  import Changes from './Changes.svelte';
  import { changesOf } from './model/changes.js';
  import type { Draft } from './model/draft.svelte.js';

  interface Props {
    draft: Draft;
    title: string;
    /** What the button that does it says. */
    verb: string;
    preview: ChangePreview;
    /** It is of the changes that are not yet saved, and not of another configuration. */
    isDraft?: boolean;
    accept: () => void;
    onclose: () => void;
  }
  /** What another configuration would change, before it is put into use. */
  const { draft, title, verb, preview, isDraft, accept, onclose }: Props = $props();
  const id = $props.id();
  const { effects, problems } = $derived(preview);
  const changes = $derived(
    problems.length > 0 ? [] : changesOf(draft.root!, draft.saved, preview.document, draft.choices.value),
  );
  const moves = $derived(changes.some(({ what }) => /^(Listen on|Port|HTTPS)$/.test(what)));
</script>

<dialog aria-labelledby={id} {onclose} {@attach (dialog) => dialog.showModal()}>
  <form method="dialog" class="stack">
    <!-- A long preview must open at its top, and not at its buttons. -->
    <!-- svelte-ignore a11y_autofocus -->
    <h2 {id} tabindex="-1" autofocus>{title}</h2>
    {#if problems.length > 0}
      <div class="note red">
        <strong>It cannot be used on this unit.</strong>
        <ul>
          {#each problems as problem, i (i)}<li>{draft.describe(problem, preview.document)}</li>{/each}
        </ul>
      </div>
    {:else}
      <h3>On air</h3>
      <ul class="stack tight" aria-label="What changes on air">
        {#each effects as { text, grave } (text)}<li class={['note', grave ? 'red grave' : 'yellow']}>{text}</li>
        {:else}<li class="note">
            {changes.length > 0
              ? 'The outputs, the counties, the feeds and the events that air stay as they are.'
              : 'Nothing changes.'}
          </li>{/each}
      </ul>
      {#if moves}<p class="note yellow">The dashboard will move to another address.</p>{/if}
      {#if draft.changed && !isDraft}<p class="note yellow">The changes that you have not saved will be lost.</p>{/if}
      {#if changes.length > 0}
        <h3>{count(changes.length, 'setting')} will change</h3>
        <Changes {changes} />
      {/if}
    {/if}
    <div class="row">
      <button>Go back</button>
      {#if problems.length === 0}<button
          class={effects.some(({ grave }) => grave) ? 'danger' : 'primary'}
          onclick={accept}
        >
          {verb}
        </button>{/if}
    </div>
  </form>
</dialog>

<style>
  dialog {
    width: min(42rem, 94vw);
    max-width: none;
    padding: 1.2rem;
    border: 1px solid var(--line);
    border-radius: 10px;
    background: var(--card);
    color: var(--ink);
  }
  dialog::backdrop {
    background: #0009;
  }
  h2 {
    outline: none;
    color: var(--ink);
    font-size: 1.25rem;
    letter-spacing: 0;
    text-transform: none;
  }
  .grave {
    font-weight: 600;
  }
</style>

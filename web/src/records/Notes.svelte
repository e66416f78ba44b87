<script lang="ts">
  import type { Sheet } from '#http/routes/logbook.js';
  import { api } from '../lib/api.js';
  import { can } from '../lib/app.svelte.js';
  import { Task } from '../lib/task.svelte.js';
  import Outcome from '../parts/Outcome.svelte';
  import AfterSigning from './AfterSigning.svelte';
  import { dayName, stamp } from './dates.js';

  const { sheet, changed }: { sheet: Sheet; changed: () => void } = $props();
  const task = new Task();
  let text = $state('');

  async function add() {
    await api(`POST /records/${sheet.kind}/${sheet.start}/notes`, { text });
    text = '';
    changed();
  }
</script>

<section class="card">
  <h2>Notes</h2>
  <ul class="list">
    {#each sheet.notes as note (note.id)}
      <li>
        <p class="hint">
          {note.atMs === null
            ? 'Written before Capstan kept who and when'
            : `${note.user}, ${stamp(note.atMs)}`}{note.kind === sheet.kind
            ? ''
            : `, on the week of ${dayName(note.start)}`}
          <AfterSigning mark={note.afterSigning} />
        </p>
        <p style:white-space="pre-wrap">{note.text || '(The note above was withdrawn.)'}</p>
      </li>
    {:else}<li class="quiet">There are no notes.</li>{/each}
  </ul>
  {#if can('operator')}
    <form class="stack no-print" onsubmit={task.submit(add, 'The note is added.')}>
      <label>New note<textarea rows="2" maxlength="4000" required bind:value={text}></textarea></label>
      <div class="row">
        <button>Add the note</button><span class="hint">A note cannot be changed. To correct one, add another.</span>
      </div>
      <Outcome of={task} />
    </form>
  {/if}
</section>

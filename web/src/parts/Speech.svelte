<script lang="ts">
  import { audioFrom } from '../lib/api.js';
  import { Task } from '../lib/task.svelte.js';
  import Outcome from './Outcome.svelte';

  /** A button that fetches speech and plays it. Speech has no tones, so it needs no warning. */
  const { label, line, body }: { label: string; line: string; body?: () => unknown } = $props();
  const task = new Task();
  let source = $state<string>();
  $effect(() => {
    const url = source;
    return () => url && URL.revokeObjectURL(url);
  });
  const play = () => task.run(async () => void (source = URL.createObjectURL(await audioFrom(line, body?.()))));
</script>

<div class="row">
  <button type="button" class="small" disabled={task.busy} onclick={play}>
    {task.busy ? 'Making speech…' : label}
  </button>
  {#if source}<audio controls autoplay src={source} aria-label={label}></audio>{/if}
</div>
<Outcome of={task} />

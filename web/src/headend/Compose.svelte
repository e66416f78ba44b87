<script lang="ts">
  import type { HeadendStatus, PageResult } from '#http/headend-routes.js';
  import { api } from '../lib/api.js';
  import { count } from '../lib/format.js';
  import { Loaded, settled, Task } from '../lib/task.svelte.js';
  import Confirm from '../parts/Confirm.svelte';
  import Outcome from '../parts/Outcome.svelte';

  const { areas }: { areas: NonNullable<HeadendStatus['areas']> } = $props();
  const form = $state({ addresses: '', service: 'alert', area: '', text: '', shape: '', test: false });
  const task = new Task();
  const request = $derived({
    to: [...form.addresses.split(/[\s,;]+/).filter(Boolean), ...(form.shape.trim() ? ['shape'] : [])].map(
      (address) => `${address}.${form.service}@${form.area}`,
    ),
    text: form.text,
    shape: form.shape.trim(),
    test: form.test,
  });
  const typed = settled(() => request);
  const ready = $derived(request.to.length > 0 && form.area !== '' && form.text !== '');
  const preview = new Loaded(() =>
    typed.value.to.length > 0 && typed.value.text ? api<PageResult>('POST /pages/preview', typed.value) : undefined,
  );
  const send = () =>
    task.run(async () => {
      await api('POST /pages', { ...request, force: Boolean(preview.value?.warning) });
      form.text = '';
    }, 'The page was sent.');
</script>

<h1>Compose a page</h1>
<section class="card">
  <div class="fields">
    <label>Group codes, or “all”<input bind:value={form.addresses} /></label>
    <label>
      Service
      <select bind:value={form.service}>
        <option value="alert">Alert: one slot</option><option value="urgent">Urgent: all ten slots</option>
      </select>
    </label>
    <label>
      Area
      <select bind:value={form.area}>
        {#each areas as { name, description }, i (i)}<option value={name}>{name}: {description}</option>{/each}
      </select>
    </label>
  </div>
  <label>
    A circle (latitude,longitude km) or a polygon (latitude,longitude …), if wanted<input bind:value={form.shape} />
  </label>
  <label>
    Text, {form.text.length} of 240 characters<textarea rows="3" maxlength="240" bind:value={form.text}></textarea>
  </label>
  <label class="check"><input type="checkbox" bind:checked={form.test} />It is a test</label>
  {#if ready && preview.error}<p class="note red" role="alert">{preview.error}</p>
  {:else if ready && preview.value}
    {#if preview.value.warning}<p class="note yellow" role="alert">Take care: {preview.value.warning}</p>{/if}
    <div class="row">
      <Confirm
        label="Send the page"
        question="“{form.text}” goes to {request.to.join(', ')}, and cannot be called back."
        action={send}
      />
      <span class="hint">{count(preview.value.commands, 'command')}</span>
    </div>
  {/if}
  <Outcome of={task} />
</section>

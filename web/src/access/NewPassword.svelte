<script lang="ts">
  /** A field for a new password, which says what is wrong as it is typed. The form sends `strong`, so the server has the last word. */
  import { api } from '../lib/api.js';
  import { Loaded, settled, Task } from '../lib/task.svelte.js';
  import Outcome from '../parts/Outcome.svelte';

  interface Props {
    value: string;
    /** Whose password it will be. */
    name: string;
    label?: string;
    required?: boolean;
  }
  let { value = $bindable(), name, label = 'New password', required = true }: Props = $props();

  const id = $props.id();
  const task = new Task();
  let visible = $state(false);
  let suggested = $state('');
  const typed = settled(() => ({ name, password: value }), 300);
  const verdict = new Loaded(() => {
    const asked = typed.value;
    if (!asked.password) return undefined;
    return api<{ shortfall?: string }>('POST /password-check', asked).then((answer) => ({ ...answer, ...asked }));
  });
  // What is wrong stays up while the next answer is on its way, but praise is only ever for what is in the field.
  const shortfall = $derived(value ? verdict.value?.shortfall : undefined);
  const isStrong = $derived(!shortfall && verdict.value?.password === value && verdict.value.name === name);

  // The next password that is typed must not be on show because the last one was suggested.
  $effect(() => {
    if (suggested && !value) [suggested, visible] = ['', false];
  });

  async function suggest() {
    ({ password: suggested } = await api<{ password: string }>('POST /password-suggestion', { name }));
    [value, visible] = [suggested, true];
  }
</script>

<div class="stack tight">
  <label>
    {label}<input
      type={visible ? 'text' : 'password'}
      class={{ mono: visible }}
      bind:value
      {required}
      maxlength="1000"
      autocomplete="new-password"
      autocapitalize="none"
      spellcheck="false"
      aria-describedby={id}
    />
  </label>
  <p {id} class={['hint', { strong: isStrong, short: shortfall }]} aria-live="polite">
    {#if shortfall}{shortfall}
    {:else if isStrong}Strong enough.{value === suggested ? ' Save it somewhere safe before you go on.' : ''}
    {:else}At least 15 characters, with no dictionary words.{/if}
  </p>
  <div class="row">
    <button type="button" class="small" onclick={() => task.run(suggest)}>Suggest one</button>
    <button type="button" class="small" onclick={() => (visible = !visible)}>{visible ? 'Hide' : 'Show'}</button>
  </div>
  <Outcome of={task} />
</div>

<style>
  .strong {
    color: var(--green);
  }
  .short {
    color: var(--yellow);
  }
</style>

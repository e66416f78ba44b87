<script lang="ts">
  import { loadSession } from '../lib/api.js';
  import { Task } from '../lib/task.svelte.js';
  import Outcome from '../parts/Outcome.svelte';

  const task = new Task();
  const form = $state({ name: '', password: '', code: '' });
  let codeNeeded = $state(false);

  /** It does its own asking, since one refusal is no error: the password was right, and a code must follow. */
  async function logIn() {
    const response = await fetch('/api/session', {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ ...form, clockMs: Date.now() }),
    }).catch(() => {
      throw new Error('Capstan cannot be reached.');
    });
    if (response.ok) return loadSession();
    const refusal = (await response.json().catch(() => ({}))) as { error?: string; codeNeeded?: boolean };
    form.code = '';
    if (refusal.codeNeeded) codeNeeded = true;
    else throw new Error(refusal.error ?? `Capstan answered ${response.status}.`);
  }
</script>

<form class="stack" onsubmit={task.submit(logIn)}>
  <label>Name<input bind:value={form.name} required autocomplete="username" autocapitalize="none" /></label>
  <label>Password<input type="password" bind:value={form.password} required autocomplete="current-password" /></label>
  {#if codeNeeded}
    <label>
      Code from your authenticator app<span class="hint">No phone? Type one of your recovery codes instead.</span>
      <input
        bind:value={form.code}
        autocomplete="one-time-code"
        autocapitalize="characters"
        spellcheck="false"
        {@attach (input) => input.focus()}
      />
    </label>
  {/if}
  <div class="row"><button class="primary">Log in</button></div>
  <Outcome of={task} />
</form>

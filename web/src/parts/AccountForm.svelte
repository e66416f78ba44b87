<script lang="ts">
  import { api, loadSession } from '../lib/api.js';
  import { Task } from '../lib/task.svelte.js';
  import Outcome from './Outcome.svelte';

  /** Logs in, or with `first`, makes the first account. */
  const { first }: { first: boolean } = $props();
  const task = new Task();
  const form = $state({ code: '', name: '', password: '' });

  async function submit() {
    await api(first ? 'POST /first-account' : 'POST /session', form);
    await loadSession();
  }
</script>

<form class="stack" onsubmit={task.submit(submit)}>
  {#if first}
    <p class="quiet">
      There is no default password. The one-time code is on the front panel, and on the console where Capstan was
      started.
    </p>
    <label>
      One-time code<input
        bind:value={form.code}
        required
        autocomplete="one-time-code"
        autocapitalize="characters"
        placeholder="XXXX-XXXX"
      />
    </label>
  {/if}
  <label>Name<input bind:value={form.name} required autocomplete="username" autocapitalize="none" /></label>
  <label>
    Password{#if first}<span class="hint">At least 10 characters.</span>{/if}
    <input
      type="password"
      bind:value={form.password}
      required
      minlength={first ? 10 : 1}
      autocomplete={first ? 'new-password' : 'current-password'}
    />
  </label>
  <div class="row"><button class="primary" disabled={task.busy}>{first ? 'Make the account' : 'Log in'}</button></div>
  <Outcome of={task} />
</form>

<style>
  form {
    max-width: 26rem;
  }
</style>

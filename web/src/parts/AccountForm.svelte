<script lang="ts">
  import LogInForm from '../access/LogInForm.svelte';
  import NewPassword from '../access/NewPassword.svelte';
  import { api, loadSession } from '../lib/api.js';
  import { Task } from '../lib/task.svelte.js';
  import Outcome from './Outcome.svelte';

  /** Logs in, or with `first`, makes the first account. */
  const { first }: { first: boolean } = $props();
  const task = new Task();
  const form = $state({ code: '', name: '', password: '', strong: true });
  const submit = () => api('POST /first-account', form).then(loadSession);
</script>

{#if !first}<LogInForm />{:else}
  <form class="stack" onsubmit={task.submit(submit)}>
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
    <label>Name<input bind:value={form.name} required autocomplete="username" autocapitalize="none" /></label>
    <NewPassword label="Password" bind:value={form.password} name={form.name} />
    <div class="row"><button class="primary" disabled={task.busy}>Make the account</button></div>
    <Outcome of={task} />
  </form>
{/if}

<style>
  form {
    max-width: 26rem;
  }
</style>

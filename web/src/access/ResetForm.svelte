<script lang="ts">
  /** For a forgotten password, with the code that the front panel shows. */
  import { api, loadSession } from '../lib/api.js';
  import { Task } from '../lib/task.svelte.js';
  import Outcome from '../parts/Outcome.svelte';
  import NewPassword from './NewPassword.svelte';

  const task = new Task();
  const form = $state({ code: '', name: '', password: '', strong: true });
  const reset = () => api('POST /password-reset', form).then(loadSession);
</script>

<form class="stack" onsubmit={task.submit(reset)}>
  <p>
    Have someone at the unit choose <strong>Reset password</strong> in the front panel’s menu. It shows a code that is good
    for ten minutes.
  </p>
  <label>
    Code from the front panel<input
      bind:value={form.code}
      required
      autocomplete="off"
      autocapitalize="characters"
      placeholder="XXXX-XXXX"
    />
  </label>
  <label>Name<input bind:value={form.name} required autocomplete="username" autocapitalize="none" /></label>
  <NewPassword bind:value={form.password} name={form.name} />
  <p class="hint">This also switches off the account’s authenticator app, and logs it out everywhere else.</p>
  <div class="row"><button class="primary">Reset and log in</button></div>
  <Outcome of={task} />
</form>

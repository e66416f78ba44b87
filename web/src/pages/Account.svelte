<script lang="ts">
  import { api, loadSession } from '../lib/api.js';
  import { app, go } from '../lib/app.svelte.js';
  import { Task } from '../lib/task.svelte.js';
  import Outcome from '../parts/Outcome.svelte';

  const task = new Task();
  const form = $state({ current: '', password: '' });

  async function logOut() {
    await api('DELETE /session');
    go('/');
    await loadSession();
  }
</script>

<div class="row spread">
  <h1>{app.session?.user?.name}, {app.session?.user?.role}</h1>
  <button onclick={() => task.run(logOut)}>Log out</button>
</div>
<form
  class="card"
  onsubmit={task.submit(
    () => api('PUT /session/password', form),
    'The password is changed. Other devices are logged out.',
  )}
>
  <h2>Change the password</h2>
  <div class="fields">
    <label>
      Present password<input type="password" bind:value={form.current} required autocomplete="current-password" />
    </label>
    <label>
      New password<input
        type="password"
        bind:value={form.password}
        required
        minlength="10"
        autocomplete="new-password"
      />
    </label>
  </div>
  <div class="row"><button class="primary">Change it</button></div>
  <Outcome of={task} />
</form>

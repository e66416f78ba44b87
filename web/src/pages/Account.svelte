<script lang="ts">
  import NewPassword from '../access/NewPassword.svelte';
  import SecondFactor from '../access/SecondFactor.svelte';
  import { isWeak, loadSecurity, security } from '../access/security.svelte.js';
  import { api, loadSession } from '../lib/api.js';
  import { app, go } from '../lib/app.svelte.js';
  import { Task } from '../lib/task.svelte.js';
  import Outcome from '../parts/Outcome.svelte';

  const task = new Task();
  const form = $state({ current: '', password: '', strong: true });
  const user = $derived(app.session?.user);

  async function logOut() {
    await api('DELETE /session');
    go('/');
    await loadSession();
  }

  async function changePassword() {
    await api('PUT /session/password', form);
    Object.assign(form, { current: '', password: '' });
    await loadSecurity();
  }
</script>

<div class="row spread">
  <h1>{user?.name}, {user?.role}</h1>
  <button onclick={() => task.run(logOut)}>Log out</button>
</div>
<div class="columns">
  <form
    class="card no-print"
    onsubmit={task.submit(changePassword, 'The password is changed. Other devices are logged out.')}
  >
    <h2>Change the password</h2>
    {#if security.value && isWeak(security.value)}
      <p class="note yellow">
        Your password is weaker than this station requires. Change it, or set up an authenticator app. It keeps working
        until you do.
      </p>
    {/if}
    <label>
      Current password<input type="password" bind:value={form.current} required autocomplete="current-password" />
    </label>
    <NewPassword bind:value={form.password} name={user?.name ?? ''} />
    <div class="row"><button class="primary">Change it</button></div>
    <Outcome of={task} />
  </form>
  {#if security.value}<SecondFactor standing={security.value} />{/if}
</div>

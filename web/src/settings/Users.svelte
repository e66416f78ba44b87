<script lang="ts">
  import type { Identity, Standing } from '#http/login/accounts.js';
  import NewPassword from '../access/NewPassword.svelte';
  import { api } from '../lib/api.js';
  import { app } from '../lib/app.svelte.js';
  import { Loaded, Task } from '../lib/task.svelte.js';
  import AccountForm from '../parts/AccountForm.svelte';
  import Confirm from '../parts/Confirm.svelte';
  import Outcome from '../parts/Outcome.svelte';

  type Listed = Identity & Partial<Standing>;
  const accounts = new Loaded(() => (void app.session, api<Record<'users' | 'tokens', Listed[]>>('GET /accounts')));
  const task = new Task();
  const user = $state({ name: '', role: 'viewer', password: '' });
  const token = $state({ name: '', role: 'viewer' });
  let secret = $state('');
  const change = (line: string, body?: unknown) =>
    api<{ token?: string }>(line, body).then((result) => ((secret = result.token ?? ''), accounts.reload()));

  async function saveUser() {
    const { name, role, password } = user;
    await change(`PUT /users/${encodeURIComponent(name)}`, { role, password: password || undefined, strong: true });
    Object.assign(user, { name: '', password: '' });
  }

  function guardsOf({ strongPassword, secondFactor }: Listed): string {
    const password =
      strongPassword === undefined ? 'Password not checked yet' : strongPassword ? 'Strong password' : 'Weak password';
    return `${password}. Authenticator app ${secondFactor ? 'on' : 'off'}.`;
  }
</script>

{#snippet list(kind: 'users' | 'tokens')}
  <ul class="list">
    {#each accounts.value?.[kind] ?? [] as listed (listed.name)}
      {@const { name, role, secondFactor, strongPassword } = listed}
      {@const path = `/${kind}/${encodeURIComponent(name)}`}
      <li class="row spread">
        <div>
          <strong>{name}</strong> <span class="quiet">{role}</span>
          {#if kind === 'users'}
            <p class={['hint', { weak: strongPassword === false && !secondFactor }]}>{guardsOf(listed)}</p>
          {/if}
        </div>
        <div class="row">
          {#if secondFactor && name !== app.session?.user?.name}
            <Confirm
              label="Switch off the app"
              question="Switch off the authenticator app of {name}? They will be logged out, and can then log in with their password alone."
              action={() =>
                task.run(() => change(`DELETE ${path}/second-factor`), `${name} no longer needs a code to log in.`)}
            />
          {/if}
          <Confirm label="Remove" question="Remove {name}?" action={() => task.run(() => change(`DELETE ${path}`))} />
        </div>
      </li>
    {:else}<li class="quiet">None.</li>{/each}
  </ul>
{/snippet}
{#snippet who(form: typeof token)}
  <label>Name<input required bind:value={form.name} autocomplete="off" /></label>
  <label>
    Role<select bind:value={form.role}>
      <option value="viewer">Viewer: looks</option><option value="operator">
        Operator: also approves and sends
      </option><option value="administrator">Administrator: also sets up</option>
    </select>
  </label>
{/snippet}

{#if app.session?.firstAccount}<section class="card">
    <h2>First account</h2>
    <AccountForm first />
  </section>
{:else}
  <Outcome of={task} />
  <div class="columns">
    <section class="card">
      <h2>Users</h2>
      {@render list('users')}
      <form class="stack" onsubmit={task.submit(saveUser, 'The user is saved.')}>
        <h3>Add or change a user</h3>
        <div class="fields">{@render who(user)}</div>
        <NewPassword label="Password" bind:value={user.password} name={user.name} required={false} />
        <div class="row"><button>Add or change the user</button></div>
      </form>
    </section>
    <section class="card">
      <h2>API tokens</h2>
      {@render list('tokens')}
      <form class="stack" onsubmit={task.submit(() => change('POST /tokens', token))}>
        <div class="fields">{@render who(token)}</div>
        <div class="row"><button>Make a token</button></div>
      </form>
      {#if secret}<p class="note green" role="status">
          Copy it now. It is not shown again.<br /><code>{secret}</code>
        </p>{/if}
    </section>
  </div>
{/if}

<style>
  .weak {
    color: var(--yellow);
  }
</style>

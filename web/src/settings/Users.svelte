<script lang="ts">
  import type { Identity } from '#http/accounts.js';
  import { api } from '../lib/api.js';
  import { app } from '../lib/app.svelte.js';
  import { Loaded, Task } from '../lib/task.svelte.js';
  import AccountForm from '../parts/AccountForm.svelte';
  import Confirm from '../parts/Confirm.svelte';
  import Outcome from '../parts/Outcome.svelte';

  const accounts = new Loaded(() => (void app.session, api<Record<'users' | 'tokens', Identity[]>>('GET /accounts')));
  const task = new Task();
  const user = $state({ name: '', role: 'viewer', password: '' });
  const token = $state({ name: '', role: 'viewer' });
  let secret = $state('');
  const change = (line: string, body?: unknown) =>
    api<{ token?: string }>(line, body).then((result) => ((secret = result.token ?? ''), accounts.reload()));
</script>

{#snippet list(kind: 'users' | 'tokens')}
  <ul class="list">
    {#each accounts.value?.[kind] ?? [] as { name, role } (name)}
      <li class="row spread">
        <span><strong>{name}</strong> <span class="quiet">{role}</span></span><Confirm
          label="Remove"
          question="Remove {name}?"
          action={() => task.run(() => change(`DELETE /${kind}/${encodeURIComponent(name)}`))}
        />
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
      <form
        class="stack"
        onsubmit={task.submit(
          () =>
            change(`PUT /users/${encodeURIComponent(user.name)}`, {
              role: user.role,
              password: user.password || undefined,
            }),
          'The user is saved.',
        )}
      >
        <div class="fields">
          {@render who(user)}<label>
            Password<input type="password" minlength="10" bind:value={user.password} autocomplete="new-password" />
          </label>
        </div>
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

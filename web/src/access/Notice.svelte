<script lang="ts">
  /** What 47 CFR 11.35(d) still asks of this user or station. It is advice, so it is no fault and stops nothing. */
  import { api } from '../lib/api.js';
  import { app } from '../lib/app.svelte.js';
  import { Task } from '../lib/task.svelte.js';
  import Outcome from '../parts/Outcome.svelte';
  import { isWeak, loadSecurity, security } from './security.svelte.js';

  const REFRESH_MS = 15_000;
  const task = new Task();
  /** These pages hold a draft of the settings, which would undo a change that was made behind it. */
  const isEditing = $derived(/^\/(settings|setup)/.test(app.path));

  $effect(() => {
    void app.path;
    void loadSecurity();
  });
  $effect(() => {
    const timer = setInterval(loadSecurity, REFRESH_MS);
    return () => {
      clearInterval(timer);
      security.value = undefined;
    };
  });

  async function switchOn() {
    const document = await api<{ http?: object }>('GET /config');
    await api('PUT /config', { ...document, http: { ...document.http, strongPasswords: true } });
    await loadSecurity();
    globalThis.document.querySelector('main')?.focus();
  }
</script>

{#if security.value?.ruleNeeded && !isEditing}
  <aside class="no-print" aria-label="Login advice">
    <div class="row">
      <p>EAS is on, so FCC rule 11.35(d) calls for strong passwords. Present logins will keep working.</p>
      <button class="small" onclick={() => task.run(switchOn)}>Require strong passwords</button>
      <Outcome of={task} />
    </div>
  </aside>
{:else if security.value && isWeak(security.value) && app.path !== '/account'}
  <aside class="no-print" aria-label="Login advice">
    <div class="row">
      <p>Your password is weaker than this station requires. <a href="/account">Change it when you have time.</a></p>
    </div>
  </aside>
{/if}

<style>
  aside {
    background: var(--yellow-tint);
    font-size: 0.9rem;
  }
  .row {
    max-width: 78rem;
    margin-inline: auto;
    padding: 0.4rem 1rem;
  }
</style>

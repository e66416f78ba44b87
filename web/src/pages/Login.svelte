<script lang="ts">
  import icon from '../icon.svg';
  import { app } from '../lib/app.svelte.js';
  import AccountForm from '../parts/AccountForm.svelte';

  const first = $derived(app.session?.firstAccount ?? false);
</script>

<main class="card">
  <div class="row">
    <img src={icon} alt="" width="40" height="40" />
    <h1>{first ? 'Welcome to Capstan' : 'Capstan'}</h1>
  </div>
  <AccountForm {first} />
  {#if !first}<p class="hint">
      Forgot the password? On the machine, run <code>capstan reset-password NAME</code>.
    </p>{/if}
</main>

<style>
  main {
    width: min(26rem, 94vw);
    margin: 10vh auto;
    padding: 1.5rem;
  }
</style>

<script lang="ts">
  import ResetForm from '../access/ResetForm.svelte';
  import icon from '../icon.svg';
  import { app } from '../lib/app.svelte.js';
  import AccountForm from '../parts/AccountForm.svelte';

  const first = $derived(app.session?.firstAccount ?? false);
  const hasPanel = $derived(app.session?.product === 'station');
  let forgot = $state(false);
  let heading: HTMLElement;

  function turn() {
    forgot = !forgot;
    heading.focus();
  }
</script>

<main class="card">
  <div class="row">
    <img src={icon} alt="" width="40" height="40" />
    <h1 tabindex="-1" bind:this={heading}>{first ? 'Welcome to Capstan' : forgot ? 'Reset a password' : 'Capstan'}</h1>
  </div>
  {#if first || !forgot}
    <AccountForm {first} />
  {:else}
    {#if hasPanel}<ResetForm />{/if}
    <p class={{ hint: hasPanel }}>
      {hasPanel ? 'Nobody at the site? Another' : 'Another'} administrator can give you a new password. Or run
      <code>sudo capstan reset-password NAME --data /var/lib/capstan</code> on the machine.
    </p>
  {/if}
  {#if !first}
    <div class="row">
      <button class="link" onclick={turn}>{forgot ? 'Back to login' : 'Forgot your password?'}</button>
    </div>
  {/if}
</main>

<style>
  main {
    width: min(26rem, 94vw);
    margin: 10vh auto;
    padding: 1.5rem;
  }
  h1:focus {
    outline: none;
  }
  .link {
    padding: 0;
    border: 0;
    color: var(--accent);
    font-weight: 400;
    text-decoration: underline;
  }
</style>

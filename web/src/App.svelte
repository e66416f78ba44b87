<script lang="ts">
  import Notice from './access/Notice.svelte';
  import { loadSession } from './lib/api.js';
  import { app } from './lib/app.svelte.js';
  import Login from './pages/Login.svelte';
  import Station from './Station.svelte';

  $effect(() => {
    if (app.session) return;
    const timer = setInterval(loadSession, 2000);
    void loadSession();
    return () => clearInterval(timer);
  });
</script>

{#if !app.session}
  <main><p class="quiet" style="padding: 2rem">Connecting to Capstan…</p></main>
{:else if app.path === '/receiver' && (app.session.user || app.session.publicReceiver)}
  {#await import('./receiver/Receiver.svelte') then { default: Receiver }}<Receiver />{/await}
{:else if !app.session.user}
  <Login />
{:else}
  <Notice />
  {#if app.session.product === 'headend'}
    {#await import('./headend/Headend.svelte') then { default: Headend }}<Headend />{/await}
  {:else}
    <Station />
  {/if}
{/if}

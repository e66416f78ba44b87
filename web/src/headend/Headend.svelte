<script lang="ts">
  import type { LogEntry } from '#http/backend.js';
  import type { HeadendStatus } from '#http/headend-routes.js';
  import { api } from '../lib/api.js';
  import { app, can } from '../lib/app.svelte.js';
  import { Live } from '../lib/live.svelte.js';
  import { plainName } from '../lib/plain.js';
  import { Loaded } from '../lib/task.svelte.js';
  import Account from '../pages/Account.svelte';
  import Lamp from '../parts/Lamp.svelte';
  import LogList from '../parts/LogList.svelte';
  import Plain from '../parts/Plain.svelte';
  import Shell from '../parts/Shell.svelte';
  import Settings from '../settings/Settings.svelte';
  import Compose from './Compose.svelte';
  import Fleet from './Fleet.svelte';
  import { HEADEND_PAGES } from './headend-pages.js';
  import Member from './Member.svelte';

  const live = new Live<HeadendStatus>('/status');
  const status = $derived(live.value);
  /** Goes up every three seconds while there is a connection. */
  const beat = $derived(Math.floor((status?.nowMs ?? 0) / 3000));
  const log = new Loaded(() => (app.path === '/log' ? (void beat, api<LogEntry[]>('GET /log')) : undefined));
  $effect.pre(() => {
    if (status) app.timeZone = status.timeZone;
  });
  const [section = '', detail = ''] = $derived(
    app.path
      .replace(/^\/users$/, '/settings/users')
      .split('/')
      .slice(1),
  );
  const links = $derived([
    { href: '/', label: 'Fleet' },
    ...(status?.areas && can('operator') ? [{ href: '/compose', label: 'Compose a page' }] : []),
    { href: '/log', label: 'Log' },
    ...(can('administrator') ? [{ href: '/settings', label: 'Settings' }] : []),
  ]);
</script>

<Shell
  {links}
  current={section === 'station' ? '/' : `/${section}`}
  name="Head-end"
  faults={status?.faults ?? []}
  nowMs={status?.nowMs}
  lostSinceMs={live.lostSinceMs}
>
  {#if !status}<p class="quiet">Connecting…</p>
  {:else if app.path === '/compose'}<Compose areas={status.areas ?? []} />
  {:else if app.path === '/account'}<Account />
  {:else if section === 'settings'}<Settings {status} {detail} layout={HEADEND_PAGES} />
  {:else if section === 'station'}{#key detail}<Member name={detail} {beat} />{/key}
  {:else if app.path === '/log'}
    <h1>Log</h1>
    <section class="card"><LogList entries={log.value ?? []} dated /></section>
  {:else}
    <h1>Fleet</h1>
    {#each status.faults as { id, severity, summary, advice } (id)}
      <p class={['note', severity === 'fault' ? 'red' : 'yellow']}><Plain text={summary} {advice} strong /></p>
    {/each}
    <div class="row">
      {#each status.sources as { name, light } (name)}<Lamp {light} label={plainName(name)} />{/each}
    </div>
    <Fleet {beat} />
  {/if}
</Shell>

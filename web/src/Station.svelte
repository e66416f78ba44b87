<script lang="ts">
  import type { Status } from '#http/backend.js';
  import type { Component } from 'svelte';
  import { app, can } from './lib/app.svelte.js';
  import { Live } from './lib/live.svelte.js';
  import Overview from './pages/Overview.svelte';
  import Shell from './parts/Shell.svelte';

  /** A page takes whichever of these it needs. */
  type Page = Component<{ status: Status; detail: string }>;

  const live = new Live<Status>('/status');
  const status = $derived(live.value);
  const [section = '', detail = ''] = $derived(app.path.split('/').slice(1));
  $effect.pre(() => {
    if (status) app.timeZone = status.station.timeZone;
  });

  const pages: Record<string, () => Promise<{ default: unknown }>> = {
    alerts: () => import('./history/History.svelte'),
    bulletin: () => import('./history/Event.svelte'),
    proof: () => import('./history/Proof.svelte'),
    alert: () => import('./pages/Alert.svelte'),
    records: () => import('./records/Records.svelte'),
    signal: () => import('./pages/Signal.svelte'),
    gauges: () => import('./pages/Gauges.svelte'),
    panel: () => import('./pages/Panel.svelte'),
    machine: () => import('./machine/Machine.svelte'),
    originate: () => import('./pages/Originate.svelte'),
    diagnostics: () => import('./pages/Diagnostics.svelte'),
    setup: () => import('./setup/Wizard.svelte'),
    settings: () => import('./settings/Settings.svelte'),
    account: () => import('./pages/Account.svelte'),
  };
  const page = $derived(pages[section] as (() => Promise<{ default: Page }>) | undefined);
  /** These share one place in the menu, since they are opened for one reason: to see how the equipment is doing. */
  const EQUIPMENT = {
    signal: 'RDS and signal',
    diagnostics: 'Diagnostics',
    gauges: 'Gauges',
    panel: 'Panel',
    machine: 'Network and updates',
  };
  const isEquipment = $derived(Object.hasOwn(EQUIPMENT, section));
  const PARENTS: Record<string, string> = { alert: 'alerts', bulletin: 'alerts', proof: 'alerts', setup: 'settings' };
  const current = $derived(`/${isEquipment ? 'signal' : (PARENTS[section] ?? section)}`);
  const links = $derived([
    { href: '/', label: 'Overview' },
    { href: '/alerts', label: 'History' },
    { href: '/records', label: 'Records' },
    ...(can('operator') ? [{ href: '/originate', label: 'Send' }] : []),
    { href: '/signal', label: 'Equipment' },
    ...(can('administrator') ? [{ href: '/settings', label: 'Settings' }] : []),
    { href: '/receiver', label: 'Receiver' },
  ]);
</script>

<Shell
  {links}
  {current}
  name={status?.station.configured
    ? `${status.station.name}${status.station.frequencyMhz ? ` ${status.station.frequencyMhz.toFixed(1)}` : ''}`
    : 'Capstan'}
  bench={status?.station.bench}
  faults={status?.faults ?? []}
  held={status?.held.count}
  nowMs={status?.nowMs}
  lostSinceMs={live.lostSinceMs}
>
  {#if !status}
    <p class="quiet">Connecting…</p>
  {:else if !section}
    <Overview {status} />
  {:else if page}
    {#if isEquipment}
      <nav class="pages no-print" aria-label="Equipment">
        {#each Object.entries(EQUIPMENT).filter(([key]) => key !== 'machine' || can('administrator')) as [key, label] (key)}
          <a href="/{key}" aria-current={key === section ? 'page' : undefined}>{label}</a>
        {/each}
      </nav>
    {/if}
    {#await page() then { default: Shown }}
      <!-- One alert's page, with its buttons, must never stand under another's address. -->
      {#key current === '/alerts' && app.path}<Shown {status} {detail} />{/key}
    {:catch}
      <p class="note red">This page could not be loaded. <a href={location.href}>Try again.</a></p>
    {/await}
  {:else}
    <h1>There is no such page</h1>
    <p><a href="/">Go to the overview.</a></p>
  {/if}
</Shell>

<style>
  .pages {
    display: flex;
    flex-wrap: wrap;
    column-gap: 1.4rem;
    border-bottom: 1px solid var(--line);
  }
  .pages a {
    padding-block: 0.4rem;
    border-bottom: 3px solid transparent;
    color: var(--quiet);
    font-weight: 550;
    text-decoration: none;
  }
  .pages a[aria-current] {
    border-color: var(--accent);
    color: var(--ink);
  }
</style>

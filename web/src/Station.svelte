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
    alerts: () => import('./pages/Alerts.svelte'),
    alert: () => import('./pages/Alert.svelte'),
    signal: () => import('./pages/Signal.svelte'),
    gauges: () => import('./pages/Gauges.svelte'),
    panel: () => import('./pages/Panel.svelte'),
    originate: () => import('./pages/Originate.svelte'),
    diagnostics: () => import('./pages/Diagnostics.svelte'),
    setup: () => import('./setup/Wizard.svelte'),
    settings: () => import('./settings/Settings.svelte'),
    account: () => import('./pages/Account.svelte'),
  };
  const page = $derived(
    pages[section === 'bulletin' ? 'alert' : section] as (() => Promise<{ default: Page }>) | undefined,
  );
  const current = $derived(['alert', 'bulletin'].includes(section) ? '/alerts' : `/${section}`);
  const links = $derived([
    { href: '/', label: 'Overview' },
    { href: '/alerts', label: 'Alerts' },
    { href: '/signal', label: 'RDS and signal' },
    ...(can('operator') ? [{ href: '/originate', label: 'Originate' }] : []),
    { href: '/gauges', label: 'Gauges' },
    { href: '/panel', label: 'Panel' },
    { href: '/diagnostics', label: 'Diagnostics' },
    ...(can('administrator')
      ? [
          { href: '/setup', label: 'Set-up' },
          { href: '/settings', label: 'Settings' },
        ]
      : []),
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

<script lang="ts">
  import type { AuditEntry, LogEntry, Status } from '#http/backend.js';
  import Checks from '../diagnostics/Checks.svelte';
  import { api } from '../lib/api.js';
  import { can } from '../lib/app.svelte.js';
  import { dateTime } from '../lib/format.js';
  import { Loaded } from '../lib/task.svelte.js';
  import LogList from '../parts/LogList.svelte';
  import Outcome from '../parts/Outcome.svelte';
  import Plain from '../parts/Plain.svelte';
  import Tabs from '../parts/Tabs.svelte';

  const { status, detail }: { status: Status; detail: string } = $props();
  const tab = $derived(detail || 'checks');
  const revision = $derived(status.revision);
  let problems = $state(false);
  const log = new Loaded(() =>
    tab === 'log' ? (void revision, api<LogEntry[]>(`GET /log?limit=300&problems=${problems}`)) : undefined,
  );
  const audit = new Loaded(() => (tab === 'audit' ? api<AuditEntry[]>('GET /audit') : undefined));
</script>

<h1 class="no-print">Diagnostics</h1>
<Tabs
  base="/diagnostics"
  current={tab}
  tabs={{
    checks: 'Checks and system',
    log: 'Log',
    ...(can('administrator') ? { audit: 'Audit' } : {}),
  }}
/>
{#if tab === 'log'}
  <section class="card">
    <label class="check"><input type="checkbox" bind:checked={problems} />Only warnings and faults</label>
    <Outcome of={log} />
    {#if log.value}<LogList entries={log.value} dated />{/if}
  </section>
{:else if tab === 'compliance'}<p>The record of tests and alerts is now on the <a href="/records">Records</a> page.</p>
{:else if tab === 'audit'}
  <section class="card">
    <Outcome of={audit} />
    {#if audit.value?.length}
      <table>
        <thead><tr><th>When</th><th>Who</th><th>What</th></tr></thead>
        <tbody>
          {#each audit.value as { atMs, user, address, action }, i (i)}<tr>
              <td class="time">{dateTime(atMs)}</td><td>{user} <span class="hint">{address}</span></td><td>
                <Plain text={action} />
              </td>
            </tr>{/each}
        </tbody>
      </table>
    {:else if audit.value}<p class="quiet">Nobody has done anything yet.</p>{/if}
  </section>
{:else}<Checks {status} />{/if}

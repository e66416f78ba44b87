<script lang="ts">
  import type { ConfigVersion } from '#http/backend.js';
  import { api } from '../lib/api.js';
  import { dateTime } from '../lib/format.js';
  import { Loaded, Task } from '../lib/task.svelte.js';
  import Confirm from '../parts/Confirm.svelte';
  import DropBox from '../parts/DropBox.svelte';
  import Outcome from '../parts/Outcome.svelte';

  const { restored }: { restored: () => Promise<void> } = $props();
  const versions = new Loaded(() => api<ConfigVersion[]>('GET /config/versions'));
  const task = new Task();
  const apply = (work: () => Promise<unknown>) =>
    task.run(
      () =>
        work()
          .then(restored)
          .then(() => versions.reload()),
      'Restored and applied.',
    );
  let chosen = $state<File>();

  async function restore(file: File) {
    const backup: unknown = await new Response(file)
      .json()
      .catch(() => Promise.reject(new Error(`${file.name} is not a Capstan backup.`)));
    await api('POST /backup', backup);
    chosen = undefined;
  }

  /** The keys whose values differ. */
  function changes(now: unknown, before: unknown, key = ''): string[] {
    const isSection = (value: unknown) =>
      value === undefined || (typeof value === 'object' && value !== null && !Array.isArray(value));
    if (JSON.stringify(now) === JSON.stringify(before)) return [];
    if (!isSection(now) || !isSection(before)) return [key];
    const [a, b] = [now ?? {}, before ?? {}] as Record<string, unknown>[];
    const inner = Object.keys({ ...a, ...b }).flatMap((name) =>
      changes(a![name], b![name], key ? `${key}.${name}` : name),
    );
    return inner.length > 0 ? inner : [key];
  }
</script>

<Outcome of={task} />
<div class="columns">
  <section class="card">
    <h2>History</h2>
    <ul class="list">
      {#each versions.value ?? [] as { id, atMs, user, document }, i (id)}
        <li>
          <div class="row spread">
            <span>{dateTime(atMs)}, by {user}</span>
            {#if i === 0}<span class="hint">In use</span>{:else}<Confirm
                label="Roll back"
                question="Put the configuration of {dateTime(atMs)} into use?"
                action={() => apply(() => api(`POST /config/versions/${id}`))}
              />{/if}
          </div>
          <p class="hint">{changes(document, versions.value![i + 1]?.document).join(', ')}</p>
        </li>
      {:else}<li class="quiet">No configuration has been saved yet.</li>{/each}
    </ul>
  </section>
  <section class="card">
    <h2>Backup</h2>
    <p class="quiet">
      The configuration and its contour, to put on a spare unit. It holds the PINs and passwords, so keep it safe.
    </p>
    <div class="row"><a class="button" href="/api/backup">Download a backup</a></div>
    <DropBox label={chosen?.name ?? 'Drop a backup here to restore it'} take={(file) => (chosen = file)} />
    {#if chosen}<div class="row">
        <button class="danger" onclick={() => apply(() => restore(chosen!))}>Replace the configuration with it</button>
      </div>{/if}
  </section>
</div>

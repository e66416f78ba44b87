<script lang="ts">
  import type { ChangePreview, ConfigVersion } from '#http/backend.js';
  import { api } from '../lib/api.js';
  import { dateTime } from '../lib/format.js';
  import { Loaded, Task } from '../lib/task.svelte.js';
  import DropBox from '../parts/DropBox.svelte';
  import Outcome from '../parts/Outcome.svelte';
  import Changes from './Changes.svelte';
  import { changesOf } from './model/changes.js';
  import type { Draft } from './model/draft.svelte.js';
  import Preview from './Preview.svelte';

  const { draft }: { draft: Draft } = $props();
  const [FIRST_VERSIONS, FIRST_CHANGES] = [10, 4];
  const versions = new Loaded(() => (void draft.saved, api<ConfigVersion[]>('GET /config/versions')));
  const task = new Task();
  let all = $state(false);
  let offer = $state.raw<{ title: string; verb: string; preview: ChangePreview; apply: () => Promise<unknown> }>();

  async function offerBackup(file: File) {
    const backup = (await new Response(file).json().catch(() => undefined)) as Record<string, unknown> | undefined;
    if (backup?.capstanBackup !== 1) throw new Error(`That file is not a Capstan backup.`);
    const preview = await api<ChangePreview>('POST /backup/preview', backup);
    offer = { title: 'Restore this backup?', verb: 'Restore', preview, apply: () => api('POST /backup', backup) };
  }

  async function offerVersion({ id, atMs }: ConfigVersion) {
    const preview = await api<ChangePreview>(`GET /config/versions/${id}/preview`);
    offer = {
      title: `Roll back to ${dateTime(atMs)}?`,
      verb: 'Roll back',
      preview,
      apply: () => api(`POST /config/versions/${id}`),
    };
  }

  const accept = (apply: () => Promise<unknown>) =>
    task
      .run(async () => {
        await apply().catch((error: Error) => Promise.reject(draft.explain(error)));
        await draft.load();
      }, 'Restored and applied.')
      .then(() => scrollTo(0, 0));
</script>

<Outcome of={task} />
<section class="card">
  <h2>Backup</h2>
  <p class="quiet">
    All the settings, to put on a spare unit. The file holds your PINs and passwords, so keep it safe.
  </p>
  <div class="row"><a class="button" href="/api/backup">Download a backup</a></div>
  <DropBox
    label="Restore a backup: drop it here, or choose it. You see what will change first."
    take={(file) => task.run(() => offerBackup(file))}
  />
</section>
<section class="card">
  <h2>History</h2>
  <ul class="list">
    {#each versions.value?.slice(0, all ? undefined : FIRST_VERSIONS) ?? [] as version, i (version.id)}
      {@const earlier = versions.value![i + 1]}
      {@const changes = earlier ? changesOf(draft.root!, earlier.document, version.document, draft.choices.value) : []}
      <li>
        <div class="row spread">
          <strong>{dateTime(version.atMs)}, by {version.user}</strong>
          {#if i === 0}<span class="hint">In use</span>
          {:else}<button type="button" class="small" onclick={() => task.run(() => offerVersion(version))}>
              Roll back to this
            </button>{/if}
        </div>
        <div class="hint">
          {#if !earlier}The earliest that is kept.{/if}
          <Changes changes={changes.slice(0, FIRST_CHANGES)} />
          {#if changes.length > FIRST_CHANGES}
            <details>
              <summary>{changes.length - FIRST_CHANGES} more</summary><Changes changes={changes.slice(FIRST_CHANGES)} />
            </details>
          {/if}
        </div>
      </li>
    {:else}<li class="quiet">No settings have been saved yet.</li>{/each}
  </ul>
  {#if (versions.value?.length ?? 0) > FIRST_VERSIONS}
    <div class="row">
      <button type="button" class="small" onclick={() => (all = !all)}>
        {all ? 'Show fewer' : 'Show earlier ones'}
      </button>
    </div>
  {/if}
</section>
{#if offer}
  {@const { apply, ...shown } = offer}
  <Preview {draft} {...shown} accept={() => accept(apply)} onclose={() => (offer = undefined)} />
{/if}

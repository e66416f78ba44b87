<script lang="ts">
  import { api, query } from '../../lib/api.js';
  import { Loaded } from '../../lib/task.svelte.js';
  import type { Draft } from '../model/draft.svelte.js';

  const { draft }: { draft: Draft } = $props();
  const plan = new Loaded(() =>
    api<{ place: string; group: string; groupCode?: number }[]>(
      `GET /places/gss${query({ codes: `,${draft.counties.join()}`, encoder: draft.get(['gss', 'encoder']) as number | undefined })}`,
    ),
  );
</script>

<details>
  <summary>Suggested groups for the station’s counties</summary>
  <div class="stack">
    <p class="hint">
      These follow the ALERT FM manual’s rule. Have GSS confirm them, because the manual does not list its state
      numbers.
    </p>
    <table>
      <thead><tr><th>Place</th><th>Multicast group</th><th>Group code</th></tr></thead>
      <tbody>
        {#each plan.value ?? [] as { place, group, groupCode } (group)}<tr>
            <td>{place}</td><td class="mono">{group}</td><td class="mono">
              {groupCode ? `${groupCode} (0x${groupCode.toString(16).toUpperCase()})` : ''}
            </td>
          </tr>{/each}
      </tbody>
    </table>
    <div class="row">
      <button
        type="button"
        onclick={() =>
          draft.set(
            ['gss', 'groups'],
            plan.value?.slice(1).map(({ group }) => group),
          )}
      >
        Use these groups
      </button>
    </div>
  </div>
</details>

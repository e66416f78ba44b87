<script lang="ts">
  import { api } from '../lib/api.js';
  import { Loaded } from '../lib/task.svelte.js';
  import type { Change } from './model/changes.js';

  const { changes }: { changes: Change[] } = $props();
  const SAME_CODE = /\b\d{6}\b/g;
  const isOfCounties = ({ what }: Change) => what.endsWith('Counties');
  const codes = $derived(
    changes
      .filter(isOfCounties)
      .flatMap(({ how }) => how.match(SAME_CODE) ?? [])
      .slice(0, 500)
      .join(),
  );
  const places = new Loaded(() =>
    codes ? api<{ code: string; name: string }[]>(`GET /places?codes=${codes}`) : undefined,
  );
  const nameOf = (code: string) =>
    places.value?.find((place) => place.code === code)?.name.replace(/, (\w\w)$/, ' ($1)') ?? code;
</script>

<ul>
  {#each changes as change, i (i)}
    <li><strong>{change.what}:</strong> {isOfCounties(change) ? change.how.replace(SAME_CODE, nameOf) : change.how}</li>
  {/each}
</ul>

<style>
  li {
    padding-block: 0.12rem;
  }
  strong {
    font-weight: 550;
  }
</style>

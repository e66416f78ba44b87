<script lang="ts">
  import type { Draft } from '../model/draft.svelte.js';
  import Setting from '../Setting.svelte';

  /** What goes on air for this call sign. Where no PI code follows from it, one is asked for here. */
  const { draft }: { draft: Draft } = $props();
  const identity = $derived(draft.get('station.callSign') ? draft.identity.value : undefined);
  const ownPi = $derived(draft.get('rds.pi'));
</script>

{#if identity}
  <dl class="text">
    <div>
      <dt>PI code</dt>
      <dd>
        <span class="mono">{String(ownPi ?? identity.pi ?? 'None').toUpperCase()}</span>
        <span class="hint">{ownPi ? 'set by you' : 'from the call sign'}</span>
      </dd>
    </div>
    <div>
      <dt>Name on radios</dt>
      <dd class="mono">{draft.get('rds.ps') ?? identity.ps}</dd>
    </div>
    <div>
      <dt>RadioText</dt>
      <dd class="mono">{[draft.get('rds.radioText') ?? identity.radioText].flat()[0]}</dd>
    </div>
  </dl>
  {#if !identity.pi && String(draft.get('station.callSign')).length > 3}
    <div class="fields"><Setting {draft} node={draft.node('rds.pi')} /></div>
  {/if}
{/if}

<style>
  dl {
    display: flex;
    flex-wrap: wrap;
    gap: 0.5rem 2.5rem;
    white-space: normal;
  }
  dt {
    color: var(--quiet);
    font-size: 0.87rem;
  }
</style>

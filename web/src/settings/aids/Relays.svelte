<script lang="ts">
  import { api } from '../../lib/api.js';
  import type { Draft } from '../model/draft.svelte.js';
  import { RELAYS } from '../terms/plant.js';
  import Trial from './Trial.svelte';

  const { draft }: { draft: Draft } = $props();
  const CONSEQUENCES: Record<string, string> = {
    alert: 'Whatever is wired to it will act as if an alert were on air.',
    eas: 'If it switches the air chain, listeners will hear 2 seconds of silence.',
    pending: 'Automation will act as if EAS audio were waiting.',
    healthy: 'Your remote control may raise an alarm.',
    strobe: 'The strobe or the bed shaker will run.',
  };
  const nodes = $derived((draft.get('panel.livewire') ?? []) as { relays?: { relay?: string }[] }[]);
  const isWired = (relay: string) =>
    (draft.get('panel.gpio') && (relay !== 'pending' || draft.get('panel.gpio.relays.pending') !== undefined)) ||
    nodes.some(({ relays = [] }) => relays.some((pin) => pin.relay === relay));
  const wired = $derived(Object.entries(RELAYS).filter(([relay]) => isWired(relay)));
</script>

{#if wired.length > 0}
  <div class="stack tight">
    <h3>Test a relay</h3>
    {#if draft.isSaved('panel')}
      {#each wired as [relay, name] (relay)}
        <Trial
          {draft}
          key="panel"
          label="Test the {name.replace(/^[A-Z](?=[a-z])/, (first) => first.toLowerCase())}"
          question="The relay changes over for 2 seconds. {CONSEQUENCES[relay]}"
          run={() => api('POST /panel/relays/test', { relay })}
        />
      {/each}
    {:else}<p class="hint">Save first, and then test them.</p>{/if}
  </div>
{/if}

<style>
  div {
    padding-top: 0.9rem;
    border-top: 1px solid var(--line);
  }
  h3 {
    font-size: 1rem;
  }
</style>

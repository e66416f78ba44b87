<script lang="ts">
  import { plainName } from '../../lib/plain.js';
  import Plain from '../../parts/Plain.svelte';
  import Trim from '../../parts/Trim.svelte';
  import Fields from '../Fields.svelte';
  import type { Draft } from '../model/draft.svelte.js';

  /** How the saved output or receiver is doing, and what an external encoder needs to be told. */
  const { draft, part }: { draft: Draft; part: 'output' | 'receiver' } = $props();
  const { air, chain = [], receiver } = $derived(draft.running());
  const outputs = $derived((draft.get('outputs') ?? []) as { type?: string; stationData?: boolean }[]);
  const encoder = $derived(outputs.findIndex(({ type }) => type === 'encoder'));
  const NAMES: Record<string, string> = { receiver: 'Receiver', transmitter: 'Transmitter' };
</script>

{#if part === 'output'}
  {#if encoder >= 0 && !outputs[encoder]!.stationData}
    <div>
      <h3>After an alert</h3>
      <p class="hint">
        An alert covers the encoder’s RadioText, and can cover its program type. Give what to put back.
      </p>
    </div>
    <Fields {draft} shown={[draft.node('rds.radioText'), draft.node('rds.pty')]} />
  {/if}
  {#if draft.isSaved('outputs')}
    {#each air?.outputs ?? [] as { name, light, detail }, i (i)}
      <p class="note {light}"><strong>{plainName(name)}:</strong> <Plain text={detail} /></p>
    {/each}
  {/if}
{:else if receiver && draft.isSaved('receiver')}
  {#each chain.filter((link) => link.part in NAMES).reverse() as { part, light, summary, advice } (part)}
    <p class="note {light}"><strong>{NAMES[part]}:</strong> <Plain text={summary} {advice} /></p>
  {/each}
  {#if outputs.some(({ type }) => type === 'dac') && receiver.tuner !== 'none' && !draft.changed}<Trim
      {receiver}
    />{/if}
{/if}

<style>
  h3 {
    font-size: 1rem;
  }
</style>

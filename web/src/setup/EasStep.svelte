<script lang="ts">
  import Aid from '../settings/aids/Aid.svelte';
  import Fields from '../settings/Fields.svelte';
  import type { Draft } from '../settings/model/draft.svelte.js';
  import Section from '../settings/Section.svelte';
  import { NOT_CERTIFIED } from '../settings/station-pages.js';
  import { certifiedUnitOf, type Way } from './ways.js';

  const { draft, way }: { draft: Draft; way: Way } = $props();
  const nodes = (...keys: string[]) => keys.map((key) => draft.node(key));
  const unit = $derived(certifiedUnitOf(draft));
</script>

{#if way === 'audio'}
  <p class="note yellow">{NOT_CERTIFIED}</p>
  <p class="quiet">Once this step is saved, alerts interrupt the program with EAS tones and speech.</p>
  <Fields {draft} shown={nodes('eas.device', 'eas.levelDb')}><Aid aid="line-up" {draft} /></Fields>
  <Fields {draft} shown={nodes('eas.weeklyTest', 'panel.gpio', 'eas.monitors')}><Aid aid="relays" {draft} /></Fields>
{:else}
  {#if !draft.isSaved('eas.enabled')}
    <p class="note yellow">Capstan’s own EAS audio is on now. Saving this step switches it off.</p>
  {/if}
  {#if way === 'beside' && unit >= 0}
    <p class="quiet">
      Set one of the unit’s serial or network ports to its decoder feed or its news feed, and say here how Capstan
      reaches it. The unit keeps all of the EAS audio.
    </p>
    <Section {draft} node={draft.node(`sources[${unit}]`)} />
  {:else}
    <p class="quiet">
      Capstan sends no EAS audio, so there is nothing to connect. Your certified EAS unit goes on meeting the FCC’s
      rules, as it does today.
    </p>
  {/if}
{/if}

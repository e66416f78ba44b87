<script lang="ts">
  import type { BulletinView } from '#http/backend.js';
  import type { Lane } from '#http/routes/history.js';
  import { resultOf, toneOf, whereOf } from '../lib/events.js';
  import { proofOf, when } from '../lib/format.js';
  import HazardIcon from '../parts/HazardIcon.svelte';
  import Lamp from '../parts/Lamp.svelte';

  interface Props {
    /** The most dangerous first, and at least one. */
    events: BulletinView[];
    /** How many more are in force than are given. */
    unlisted: number;
    lanes: Lane[];
    nowMs: number;
  }
  const { events, unlisted, lanes, nowMs }: Props = $props();
  const lead = $derived(events[0]!);
  const alike = $derived(events.filter(({ name, sample }) => name === lead.name && sample === lead.sample));
  const places = $derived([...new Set(alike.flatMap((event) => event.places))]);
  const others = $derived.by(() => {
    const rest = events.filter((event) => !alike.includes(event));
    return [...new Set(rest.map(({ name }) => name))].map((name) => rest.filter((event) => event.name === name));
  });
  const until = $derived.by(() => {
    const ends = alike.map((event) => event.ends ?? event.expiresMs);
    if (ends.includes('open')) return 'In force until further notice.';
    return `${new Set(ends).size > 1 ? 'The last is in' : 'In'} force until ${when(Math.max(...(ends as number[])), nowMs)}.`;
  });
  /** The worst of them, so that one that is verified does not speak for the rest. */
  const result = $derived.by(() => {
    const results = alike.map((event) => {
      const lane = lanes.find(({ id, name }) => id === event.id && name === event.name);
      return lane ? resultOf(lane) : proofOf(event);
    });
    const good = results.filter(({ light }) => light === 'green').length;
    const worst = results.find(({ light }) => light === 'red') ?? results.find(({ light }) => light !== 'green');
    return worst?.light === 'yellow' && good > 0
      ? { ...worst, label: `${good} of ${results.length} verified` }
      : (worst ?? results[0]!);
  });
  const several = (name: string, count: number) =>
    count === 1
      ? name
      : `${count} ${name
          .replace(/Emergency\b/, 'Emergencies')
          .replace(/(Warning|Statement)\b/, '$1s')
          .replace(/Watch\b/, 'Watches')}`;
</script>

<section class={toneOf(lead)} aria-label="In force">
  <div class="lead">
    <span class="icon"><HazardIcon event={lead.code ?? ''} kind={lead.kind} /></span>
    <div aria-live="polite" aria-atomic="true">
      <h1>{several(lead.name, alike.length)}</h1>
      <p class="where">{whereOf(places, 6)}</p>
      <p class="what">{[lead.action, until].filter(Boolean).join(' ')}</p>
    </div>
  </div>
  <div class="row spread foot">
    <p class="row">
      <Lamp {...result} size={22} />{#if lead.sample}<span class="chip tone-over">Bench sample, not real</span>{/if}
    </p>
    {#if others.length + unlisted > 0}
      <ul class="row" aria-label="Also in force">
        <li class="also">Also</li>
        {#each others as group (group[0]!.name)}
          <li class={['chip', toneOf(group[0]!)]}>{several(group[0]!.name, group.length)}</li>
        {/each}
        {#if unlisted > 0}<li class="also">and {unlisted} more</li>{/if}
      </ul>
    {/if}
  </div>
</section>

<style>
  section {
    overflow: hidden;
    border: 2px solid var(--hazard);
    border-radius: 12px;
    background: var(--card);
  }
  .lead {
    display: grid;
    grid-template-columns: auto minmax(0, 1fr);
    align-items: center;
    gap: 0.6rem 1.5rem;
    padding: 1rem 1.5rem;
    background: var(--hazard);
    color: var(--on-hazard);
  }
  .icon {
    display: flex;
    font-size: clamp(1.6rem, 4.4vw, 3.6rem);
  }
  h1 {
    font-size: clamp(1.7rem, 4.4vw, 4rem);
    font-weight: 800;
    line-height: 1.05;
    overflow-wrap: break-word;
  }
  .where {
    margin-top: 0.3rem;
    font-size: clamp(1.2rem, 2.3vw, 2rem);
    font-weight: 650;
    line-height: 1.2;
  }
  .what {
    font-size: clamp(1rem, 1.6vw, 1.4rem);
  }
  .foot {
    padding: 0.55rem 1.5rem;
    font-size: 1.05rem;
  }
  .also {
    color: var(--quiet);
  }
  .chip {
    padding: 0.15rem 0.7rem;
    border-radius: 2rem;
    background: var(--hazard);
    color: var(--on-hazard);
    font-size: 0.95rem;
    font-weight: 600;
  }
  @media (max-width: 800px) {
    .lead {
      grid-template-columns: minmax(0, 1fr);
      padding: 0.9rem;
    }
    .icon {
      display: none;
    }
    .foot {
      padding-inline: 0.9rem;
    }
  }
</style>

<script lang="ts">
  import { go } from '../lib/app.svelte.js';

  /** The settings' sections: a column beside the form, or on a phone a list to pick from. */
  interface Props {
    current: string;
    labels: Record<string, string>;
    /** Sections that hold a mistake. */
    wrong: string[];
  }
  const { current, labels, wrong }: Props = $props();
</script>

<nav aria-label="Sections">
  {#each Object.entries(labels) as [key, label] (key)}
    <a href="/settings/{key}" aria-current={key === current ? 'page' : undefined}>
      {label}{#if wrong.includes(key)}<strong class="problem">Check</strong>{/if}
    </a>
  {/each}
</nav>
<select aria-label="Section" value={current} onchange={({ currentTarget }) => go(`/settings/${currentTarget.value}`)}>
  {#each Object.entries(labels) as [key, label] (key)}<option value={key}>{label}</option>{/each}
</select>

<style>
  a {
    display: flex;
    justify-content: space-between;
    padding: 0.4rem 0.7rem;
    border-left: 3px solid transparent;
    border-radius: 0 6px 6px 0;
    color: var(--ink);
    text-decoration: none;
  }
  a:hover,
  a[aria-current] {
    background: var(--card);
  }
  a[aria-current] {
    border-color: var(--accent);
    font-weight: 600;
  }
  select {
    display: none;
    font-weight: 600;
  }
  @media (max-width: 700px) {
    nav {
      display: none;
    }
    select {
      display: block;
    }
  }
</style>

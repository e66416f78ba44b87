<script lang="ts">
  import type { Choice } from '#http/backend.js';

  /** What has been chosen, each with a button that removes it. */
  const { label, items, remove }: { label: string; items: Choice[]; remove: (value: string) => void } = $props();
  let list: HTMLElement;
</script>

<ul class="row" aria-label={label} tabindex="-1" bind:this={list}>
  {#each items as { value, label } (value)}
    <li>
      {label}
      <button type="button" aria-label="Remove {label}" onclick={() => (list.focus(), remove(value))}>×</button>
    </li>
  {/each}
</ul>

<style>
  ul {
    gap: 0.4rem;
    outline: none;
  }
  li {
    display: flex;
    align-items: center;
    padding-left: 0.7rem;
    border-radius: 1rem;
    background: color-mix(in srgb, var(--accent) 16%, var(--card));
  }
  button {
    width: 2rem;
    min-height: 2rem;
    padding: 0;
    border-color: transparent;
    border-radius: 1rem;
    background: none;
    font-size: 1.1rem;
  }
</style>

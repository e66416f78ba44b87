<script lang="ts">
  import type { ChainLink } from '#http/backend.js';
  import Lamp from '../parts/Lamp.svelte';
  import Plain from '../parts/Plain.svelte';

  const { chain }: { chain: (Omit<ChainLink, 'part'> & { part: string })[] } = $props();
</script>

<ol aria-label="Signal chain">
  {#each chain as { part, light, summary, advice } (part)}
    <li class={light}>
      <div class="row">
        <Lamp {light} />
        <h2>{part}</h2>
      </div>
      <p><Plain text={summary} {advice} /></p>
    </li>
  {/each}
</ol>

<style>
  ol {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(9.3rem, 1fr));
    gap: 1.3rem;
  }
  li {
    position: relative;
    display: grid;
    gap: 0.3rem;
    align-content: start;
    padding: 0.6rem 0.8rem;
    font-size: 0.93rem;
    border: 1px solid var(--line);
    border-radius: 10px;
    background: var(--card);
    --flow: var(--edge);
  }
  li.green {
    --flow: var(--green);
  }
  li.yellow {
    border-color: var(--yellow);
    background: var(--yellow-tint);
  }
  li.red {
    border-color: var(--red);
    background: var(--red-tint);
    box-shadow: 0 0 0 1px var(--red);
    --flow: var(--red);
  }
  h2 {
    color: var(--ink);
  }
  li:not(:last-child)::after {
    content: '';
    position: absolute;
    top: 1.1rem;
    left: calc(100% + 1px);
    width: 1.3rem;
    border-top: 3px dotted var(--flow);
  }
  li.green:not(:last-child)::after {
    border-top-style: solid;
  }
  @media (max-width: 900px) {
    ol {
      grid-template-columns: minmax(0, 1fr);
      gap: 0.6rem;
    }
    li {
      padding-block: 0.5rem;
      gap: 0.1rem;
    }
    li:not(:last-child)::after {
      top: calc(100% + 1px);
      left: 1.35rem;
      width: 0;
      height: 0.6rem;
      border-top: 0;
      border-left: 3px solid var(--flow);
    }
  }
</style>

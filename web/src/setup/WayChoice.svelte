<script lang="ts">
  import { type Way, WAYS } from './ways.js';

  let { way = $bindable() }: { way: Way | undefined } = $props();
  const id = $props.id();
</script>

<fieldset>
  <legend>How will Capstan be installed?</legend>
  <div>
    {#each Object.entries(WAYS) as [value, { name, about }] (value)}
      <label>
        <input type="radio" {value} bind:group={way} name={id} aria-label={name} aria-describedby="{id}-{value}" />
        <span><strong>{name}</strong><br /><span class="quiet" id="{id}-{value}">{about}</span></span>
      </label>
    {/each}
  </div>
</fieldset>

<style>
  legend {
    font-size: 1.1rem;
  }
  div {
    display: grid;
    gap: 0.7rem;
    grid-template-columns: repeat(auto-fit, minmax(min(100%, 16rem), 1fr));
  }
  label {
    display: flex;
    gap: 0.7rem;
    padding: 0.9rem;
    border: 1px solid var(--edge);
    border-radius: 8px;
    font-weight: 400;
    cursor: pointer;
  }
  label:has(:checked) {
    border-color: var(--accent);
    background: color-mix(in srgb, var(--accent) 8%, var(--card));
    box-shadow: 0 0 0 1px var(--accent);
  }
</style>

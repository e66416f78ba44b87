<script lang="ts">
  import type { Choice } from '#http/backend.js';

  const { options, chosen, change }: { options: Choice[]; chosen: string[]; change: (chosen: string[]) => void } =
    $props();
  const toggle = (toggled: string, on: boolean) =>
    change(options.map(({ value }) => value).filter((value) => (value === toggled ? on : chosen.includes(value))));
</script>

<div>
  {#each options as { value, label } (value)}
    <label class="check">
      <input
        type="checkbox"
        checked={chosen.includes(value)}
        onchange={({ currentTarget }) => toggle(value, currentTarget.checked)}
      />{label}
    </label>
  {/each}
</div>

<style>
  div {
    display: flex;
    flex-wrap: wrap;
    gap: 0.5rem 1.2rem;
    padding-block: 0.2rem;
  }
  label.check {
    gap: 0.4rem;
  }
</style>

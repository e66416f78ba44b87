<script lang="ts">
  const { base, current, tabs }: { base: string; current: string; tabs: Record<string, string> } = $props();
</script>

<nav class="row no-print" aria-label="Sections">
  {#each Object.entries(tabs) as [key, label] (key)}
    <a
      class={['button small', { primary: key === current }]}
      href="{base}/{key}"
      aria-current={key === current ? 'page' : undefined}
    >
      {label}
    </a>
  {/each}
</nav>

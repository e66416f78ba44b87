<script lang="ts">
  import type { AfterSigning } from '#http/routes/logbook.js';

  const { mark }: { mark?: AfterSigning } = $props();
</script>

{#if mark}<strong>{mark === 'added' ? 'Added after signing' : 'Outcome changed after signing'}</strong>{/if}

<style>
  strong {
    display: inline-block;
    padding: 0 0.4rem;
    border: 1px solid var(--yellow);
    border-radius: 4px;
    background: var(--yellow-tint);
    color: var(--ink);
    font-size: 0.85rem;
  }
</style>

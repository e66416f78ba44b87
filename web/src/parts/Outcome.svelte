<script lang="ts">
  import Plain from './Plain.svelte';

  const { of }: { of: { error: string; done?: string } } = $props();
</script>

{#if of.error}
  <p class="note red problem" role="alert"><Plain text={of.error} /></p>
{:else if of.done}
  <p class="note green" role="status">{of.done}</p>
{/if}

<script lang="ts">
  import Speech from '../../parts/Speech.svelte';
  import type { Draft } from '../model/draft.svelte.js';

  const { draft }: { draft: Draft } = $props();
  let text = $state('');
  let language = $state('en');
  const pronunciations = $derived(draft.get('eas.speech.pronunciations') ?? {});
  const example = $derived(`Flooding on ${Object.keys(pronunciations).at(-1) ?? 'Tchoupitoulas'} Street`);
  const body = () => ({ text: text || example, language, pronunciations });
</script>

<div class="stack try">
  <div class="fields">
    <label>Words to say<input bind:value={text} maxlength="500" placeholder={example} /></label>
    <label>
      Language
      <select bind:value={language}><option value="en">English</option><option value="es">Spanish</option></select>
    </label>
  </div>
  <Speech label="Say it" line="POST /speech" {body} />
  <p class="hint">It uses the words above, saved or not. It plays here only, and nothing goes on air.</p>
</div>

<style>
  .try {
    gap: 0.5rem;
    padding: 0.8rem;
    border-radius: 8px;
    background: var(--well);
  }
</style>

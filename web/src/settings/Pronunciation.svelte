<script lang="ts">
  import Speech from '../parts/Speech.svelte';
  import type { Draft } from './draft.svelte.js';

  const { draft }: { draft: Draft } = $props();
  let text = $state('');
  let language = $state('en');
  const body = () => ({ text, language, pronunciations: draft.get(['eas', 'speech', 'pronunciations']) ?? {} });
</script>

<section class="card">
  <h2>Try a pronunciation</h2>
  <p class="hint">It uses the pronunciations above, saved or not. It plays here only, and nothing goes on air.</p>
  <div class="fields">
    <label>Words to say<input bind:value={text} maxlength="500" placeholder="Flooding on Tchoupitoulas St." /></label>
    <label>
      Language
      <select bind:value={language}><option value="en">English</option><option value="es">Spanish</option></select>
    </label>
  </div>
  <Speech label="Say it" line="POST /speech" {body} />
</section>

<script lang="ts">
  import { dateTime } from '../lib/format.js';
  import { plainly, withPlainNames } from '../lib/plain.js';

  /**
   * A message from the server in plain words. If that left anything out, the original is under "Details".
   * With `advice`, the message is a heading for it. It is all inline, so it may stand in a paragraph.
   */
  const { text, advice, strong = false }: { text: string; advice?: string; strong?: boolean } = $props();
  const local = (words: string) =>
    words.replace(/\b\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ/g, (time) =>
      Date.parse(time) ? dateTime(Date.parse(time)) : time,
    );
  const [words, plainAdvice] = $derived([local(plainly(text)), advice && local(plainly(advice))]);
  const hasMore = $derived([text, advice ?? ''].some((original) => plainly(original) !== withPlainNames(original)));
  let open = $state(false);
</script>

{#if strong}<strong>{words}</strong>{:else}{words}{/if}
{#if plainAdvice}<span class={['advice', { hint: !strong }]}>{plainAdvice}</span>{/if}
{#if hasMore}
  <button type="button" class="link" aria-expanded={open} onclick={() => (open = !open)}>Details</button>
  {#if open}<code>{text}{advice ? `\n${advice}` : ''}</code>{/if}
{/if}

<style>
  .advice,
  code {
    display: block;
    margin-top: 0.2rem;
  }
  code {
    padding: 0.4rem 0.5rem;
    border-radius: 4px;
    background: var(--well);
    color: var(--ink);
    font-weight: 400;
    white-space: pre-wrap;
  }
</style>

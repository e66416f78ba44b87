<script lang="ts">
  import type { MessageRow } from '#http/backend.js';
  import { clock, count, day } from '../lib/format.js';
  import { plainName } from '../lib/plain.js';
  import Plain from '../parts/Plain.svelte';

  /** An event's messages, each with its repeats counted under it. */
  const { messages }: { messages: MessageRow[] } = $props();
  const KINDS: Record<string, string> = { new: 'New', update: 'Update', cancel: 'Cancellation', held: 'Held' };
  const keyOf = ({ sender, identifier, sentMs }: MessageRow) => `${sender} ${identifier} ${sentMs}`;
  const distinct = $derived(
    [...new Set(messages.map(keyOf))].map((key) => {
      const copies = messages.filter((message) => keyOf(message) === key);
      const message = copies.find(({ air }) => air) ?? copies[0]!;
      return { message, repeats: copies.filter((copy) => copy !== message) };
    }),
  );
</script>

<ol class="list">
  {#each distinct as { message, repeats } (message.id)}
    <li>
      <a href="/alert/{message.id}">{day(message.receivedMs)}, {clock(message.receivedMs)}</a>
      <strong>{KINDS[message.why] ?? 'Not for air'}</strong>
      <span class="quiet">from {plainName(message.source)}: <Plain text={message.reason} /></span>
      {#if repeats.length > 0}
        <p class="hint">
          It came {count(repeats.length, 'more time')}, from
          {[...new Set(repeats.map(({ source }) => plainName(source)))].join(', ')}.
        </p>
      {/if}
    </li>
  {/each}
</ol>

<script lang="ts">
  import type { Draft } from '../model/draft.svelte.js';

  /** The one line that puts the banner on the station's website. */
  const { draft }: { draft: Draft } = $props();
  const upload = $derived(URL.parse(String(draft.get('http.publicFeedUpload.url'))));
  const folder = $derived(upload ? (upload.origin + upload.pathname).replace(/\/?$/, '/') : `${location.origin}/api/`);
  const line = $derived(`<script src="${folder}feed-banner.js" async></${'script'}>`);
</script>

{#if upload || draft.get('http.publicFeed')}
  <label>
    Put this line in your site’s pages
    <textarea class="mono" rows="2" readonly value={line} onfocus={({ currentTarget }) => currentTarget.select()}
    ></textarea>
  </label>
  <p class="hint">
    The banner shows only while an alert is in force. Your visitors must be able to reach the address in that line.
  </p>
{/if}

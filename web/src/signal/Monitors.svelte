<script lang="ts">
  import type { Status } from '#http/backend.js';
  import { dateTime } from '../lib/format.js';
  import Confirm from '../parts/Confirm.svelte';
  import Lamp from '../parts/Lamp.svelte';

  const { monitors }: { monitors: Status['monitors'] } = $props();
  let listening = $state<string>();
</script>

<section class="card">
  <h2>Monitored EAS sources</h2>
  <ul class="list">
    {#each monitors as { name, light, detail, levelDb, lastHeader } (name)}
      <li class="stack tight">
        <div class="row spread">
          <span class="row"><Lamp {light} /><strong>{name}</strong><span class="hint">{levelDb} dB</span></span>
          {#if listening === name}<button class="small" onclick={() => (listening = undefined)}>Stop</button>
          {:else}<Confirm
              label="Listen"
              question="{name} may carry real EAS tones. Listen only where no microphone or air chain can pick them up."
              action={() => (listening = name)}
            />{/if}
        </div>
        <p class="quiet">{detail}</p>
        {#if lastHeader}<p class="hint">
            {dateTime(lastHeader.atMs)}: <span class="mono">{lastHeader.text}</span>
          </p>{/if}
        {#if listening === name}<audio autoplay controls src="/api/monitors/{encodeURIComponent(name)}/audio"
          ></audio>{/if}
      </li>
    {/each}
  </ul>
</section>

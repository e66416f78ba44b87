<script lang="ts">
  import type { Light } from '#http/backend.js';

  /** Each state has a shape of its own as well as a color. */
  const { light, label = '', size = 18 }: { light: Light; label?: string; size?: number } = $props();
  const WORDS = { green: 'Good', yellow: 'Attention', red: 'Fault', off: 'Off' };
</script>

<span class="lamp" style:color="var(--{light})">
  <svg
    viewBox="0 0 20 20"
    width={size}
    height={size}
    role={label ? undefined : 'img'}
    aria-hidden={label ? true : undefined}
    aria-label={label ? undefined : WORDS[light]}
  >
    {#if light === 'green'}<circle cx="10" cy="10" r="9" /><path class="mark" d="m6 10.3 2.8 2.7 5.2-5.6" />
    {:else if light === 'yellow'}<path d="M10 1.2 19.5 18H.5z" /><path class="mark" d="M10 7.5v4.3m0 3v.1" />
    {:else if light === 'red'}<path d="M6.2 1h7.6L19 6.2v7.6L13.8 19H6.2L1 13.8V6.2z" /><path
        class="mark"
        d="m7 7 6 6m0-6-6 6"
      />
    {:else}<circle class="ring" cx="10" cy="10" r="7.5" />{/if}
  </svg>{label}
</span>

<style>
  .lamp {
    display: inline-flex;
    align-items: center;
    gap: 0.4rem;
    font-weight: 600;
    flex: none;
    max-width: 100%;
  }
  svg {
    fill: currentColor;
    flex: none;
  }
  .mark {
    fill: none;
    stroke: var(--card);
    stroke-width: 2.1;
    stroke-linecap: round;
    stroke-linejoin: round;
  }
  .ring {
    fill: none;
    stroke: currentColor;
    stroke-width: 1.8;
  }
</style>

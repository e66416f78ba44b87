<script lang="ts">
  import type { Status } from '#http/backend.js';

  const {
    paging,
    pages,
  }: { paging: NonNullable<NonNullable<Status['air']>['paging']>; pages: Status['receiver']['pages'] } = $props();
  const code = (value: number | undefined) => value?.toString(16).toUpperCase().padStart(3, '0');
  const at = (slot: number, radius: number) =>
    [radius * Math.sin((slot * Math.PI) / 5), -radius * Math.cos((slot * Math.PI) / 5)] as const;
  const buffered = $derived(paging.waiting.reduce((sum, calls) => sum + calls));
</script>

<section class="card">
  <h2>ALERT FM</h2>
  <div class="row">
    <svg
      viewBox="-80 -80 160 160"
      width="170"
      role="img"
      aria-label="Slot wheel: slot {paging.interval} is now, and {buffered} calls wait"
    >
      {#each paging.waiting as calls, slot (slot)}
        {@const [x, y] = at(slot + 0.5, 60)}
        <path
          class={{ now: slot === paging.interval, full: calls > 0 }}
          d="M{at(slot + 0.04, 60)}A60,60 0 0 1 {at(slot + 0.96, 60)}"
        />
        <text {x} y={y + 4} class={{ lit: slot === paging.interval || calls > 0 }}>{slot}</text>
      {/each}
      <text y="8" class="code">{code(paging.systemCode) ?? '–'}</text>
    </svg>
    <dl class="facts">
      <dt>System code</dt>
      <dd>{code(paging.systemCode) ?? 'None until the clock is set'}</dd>
      <dt>Comm server’s</dt>
      <dd>{code(paging.pushedCode) ?? 'Not received today'}</dd>
      <dt>Buffer</dt>
      <dd>{buffered} of 10 slots</dd>
      <dt>Calls</dt>
      <dd>{paging.sent} sent, {pages.heard} heard</dd>
      <dt>Overloads</dt>
      <dd class={{ problem: paging.overloads > 0 }}>{paging.overloads}</dd>
    </dl>
  </div>
</section>

<style>
  .row {
    gap: 1.5rem;
  }
  path {
    fill: none;
    stroke: var(--line);
    stroke-width: 28;
  }
  .full {
    stroke: var(--yellow);
  }
  .now {
    stroke: var(--accent);
  }
  text {
    fill: var(--ink);
    font-size: 12px;
    text-anchor: middle;
  }
  .lit {
    fill: var(--on-accent);
    font-weight: 700;
  }
  .code {
    font: 600 24px var(--mono);
  }
</style>

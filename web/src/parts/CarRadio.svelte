<script lang="ts">
  import type { Status } from '#http/backend.js';

  const { status }: { status: Status } = $props();
  const { station, tuner } = $derived(status.receiver);
</script>

<div class="radio">
  <div class="top">
    <span class="ps">{station.ps ?? '--------'}</span>
    <span>
      {[station.pty ? station.ptyName : '', station.ta && 'TA', station.tp && 'TP', station.pi && `PI ${station.pi}`]
        .filter(Boolean)
        .join(' · ')}
    </span>
  </div>
  <p>
    {station.radioText ??
      (tuner === 'none' ? 'There is no receiver to hear it.' : station.pi ? '' : 'No RDS is heard.')}
  </p>
</div>

<style>
  .radio {
    padding: 0.8rem 1rem;
    border-radius: 8px;
    background: #07141a;
    color: #8fe8f5;
    font-family: var(--mono);
    box-shadow: inset 0 0 0 1px #1d3843;
  }
  .top {
    display: flex;
    flex-wrap: wrap;
    justify-content: space-between;
    align-items: baseline;
    font-size: 0.85rem;
  }
  .ps {
    font-size: 1.7rem;
    letter-spacing: 0.12em;
    white-space: pre;
  }
  p {
    min-height: 2.9em;
  }
</style>

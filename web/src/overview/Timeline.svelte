<script lang="ts">
  import type { Status } from '#http/backend.js';
  import type { Airing, Lane } from '#http/routes/history.js';
  import { EDITIONS, resultOf, stateOf, toneOf, whereOf } from '../lib/events.js';
  import { clock, clockFace, count, duration, when } from '../lib/format.js';
  import Lamp from '../parts/Lamp.svelte';

  interface Props {
    status: Status;
    lanes: Lane[];
    minutes: number;
    /** The event that the pointer or the keyboard is on, which the map marks. */
    pointed?: number;
  }
  let { status, lanes, minutes, pointed = $bindable() }: Props = $props();
  const { nowMs, onAir, queue } = $derived(status);
  const fromMs = $derived(nowMs - minutes * 60_000);
  const at = (utcMs: number) => Math.max(0, Math.min(100, (100 * (utcMs - fromMs)) / (nowMs - fromMs)));
  const bar = (startMs: number, endMs: number) => `left:${at(startMs)}%;width:${at(endMs) - at(startMs)}%`;
  let unfolded = $state<number>();

  const isOnAir = (lane: Lane) => lane.id === onAir?.id && status.air?.flowing === true;
  /** One with no end is on air now, or else the power failed during it, and nothing is known of its length. */
  const endOf = (lane: Lane, airing: Airing) =>
    airing.endedMs ?? (isOnAir(lane) && airing === lane.airings.at(-1) ? nowMs : airing.startedMs);

  function nextOf(lane: Lane): string {
    const dueInMs = queue.items.find(({ id }) => id === lane.id)?.dueInMs;
    if (lane.state !== 'active') return lane.state === 'held' ? '' : `${stateOf(lane)} at ${when(lane.untilMs, nowMs)}`;
    if (isOnAir(lane)) return 'On air now';
    if (dueInMs === undefined) return `Sent ${count(lane.transmissions, 'time')}`;
    return dueInMs > 0 ? `Again in ${duration(dueInMs)}` : queue.items[0]?.id === lane.id ? 'Next' : 'Waiting its turn';
  }

  function describe({ airings }: Lane): string {
    const last = airings.at(-1);
    return last
      ? `On air ${count(airings.length, 'time')} in this period, last at ${clockFace(last.startedMs)}`
      : 'Not on air in this period';
  }
</script>

<div class="timeline">
  <div class="line axis hint" aria-hidden="true">
    <span class="track">
      <span>{clockFace(fromMs)}</span><span>{clockFace((fromMs + nowMs) / 2)}</span><span>Now</span>
    </span>
  </div>
  <ol>
    {#each lanes as lane, i (lane.id)}
      {@const over = lane.state === 'ended' || lane.state === 'cancelled'}
      <li
        class={[over ? 'tone-over' : toneOf(lane), { sending: isOnAir(lane) }]}
        onpointerenter={() => (pointed = lane.id)}
        onpointerleave={() => (pointed = undefined)}
        onfocusin={() => (pointed = lane.id)}
        onfocusout={() => (pointed = undefined)}
      >
        <div class="line">
          <button
            aria-expanded={unfolded === lane.id}
            onclick={() => (unfolded = unfolded === lane.id ? undefined : lane.id)}
          >
            <span class="number" aria-hidden="true">{over ? '' : i + 1}</span>
            <span>
              <strong>{lane.name}</strong><span class="hint">
                {whereOf(lane.places, lane.places.length > 2 ? 1 : 2)}
              </span>
            </span>
          </button>
          <div class="track" role="img" aria-label={describe(lane)}>
            <i class="span" style={bar(lane.arrivedMs, over ? lane.untilMs : nowMs)}></i>
            {#each lane.airings as airing, n (n)}
              {#if endOf(lane, airing) > fromMs}
                <i
                  class={['airing', airing.edition]}
                  style={bar(airing.startedMs, endOf(lane, airing))}
                  title="{EDITIONS[airing.edition]} at {clock(airing.startedMs)}{airing.whole || !airing.endedMs
                    ? ''
                    : ', cut short'}"
                ></i>
              {/if}
            {/each}
            {#each lane.easMs.filter((ms) => ms > fromMs) as ms, n (n)}<i class="eas" style:left="{at(ms)}%"></i>{/each}
            {#each lane.heardMs.filter((ms) => ms > fromMs) as ms, n (n)}<i class="heard" style:left="{at(ms)}%"
              ></i>{/each}
          </div>
          <div class="result"><Lamp {...resultOf(lane)} size={14} /><span class="hint">{nextOf(lane)}</span></div>
        </div>
        {#if unfolded === lane.id}
          {#await import('./Unfolded.svelte') then { default: Unfolded }}<Unfolded id={lane.id} {status} />{/await}
        {/if}
      </li>
    {/each}
  </ol>
  <p class="row hint key tone-over" aria-hidden="true">
    <span><i class="airing brief"></i> Brief</span>
    <span><i class="airing full"></i> Full text</span>
    <span><i class="airing cancel"></i> Cancellation</span>
    <span><i class="heard"></i> Verified</span>
    {#if status.eas.link}<span><i class="eas"></i> EAS audio</span>{/if}
    <span>Choose an event for its words, audio and proof.</span>
  </p>
</div>

<style>
  .timeline {
    container-type: inline-size;
  }
  li {
    border-top: 1px solid var(--line);
  }
  li:hover,
  .sending {
    background: var(--well);
  }
  .line {
    display: grid;
    grid-template-columns: minmax(0, 17rem) minmax(8rem, 1fr) 12.2rem;
    align-items: center;
    column-gap: 0.8rem;
  }
  button {
    justify-content: start;
    gap: 0.55rem;
    padding: 0.3rem 0.2rem;
    border: 0;
    background: none;
    font-size: 0.93rem;
    line-height: 1.25;
    text-align: left;
  }
  button .hint,
  .result .hint {
    display: block;
  }
  button:hover strong {
    text-decoration: underline;
  }
  .number {
    display: grid;
    flex: none;
    place-items: center;
    width: 1.6rem;
    height: 1.6rem;
    border-radius: 50%;
    background: var(--hazard);
    color: var(--on-hazard);
    font-size: 0.85rem;
    font-weight: 700;
  }
  .result {
    font-size: 0.87rem;
    line-height: 1.25;
  }
  .sending .result .hint {
    color: var(--accent);
    font-weight: 650;
  }
  .track {
    position: relative;
    align-self: stretch;
    min-height: 2.4rem;
  }
  li .track {
    border-right: 2px solid var(--accent);
    background: linear-gradient(90deg, var(--line) 1px, transparent 0) 0 0 / 25% 100%;
  }
  .axis .track {
    display: flex;
    grid-column: 2;
    justify-content: space-between;
    min-height: 1.4rem;
    font-size: 0.8rem;
  }
  .track i {
    position: absolute;
    top: 50%;
    translate: 0 -50%;
  }
  .track .heard {
    top: calc(50% - 0.85rem);
  }
  .track .eas {
    top: calc(50% + 0.85rem);
  }
  .span {
    height: 3px;
    background: var(--hazard-line);
    opacity: 0.45;
  }
  .airing {
    min-width: 2px;
    height: 1.15rem;
    border-radius: 2px;
    background: var(--hazard-line);
  }
  .brief {
    height: 0.65rem;
  }
  .cancel {
    border: 1px solid var(--hazard-line);
    background: var(--card);
  }
  .heard,
  .eas {
    width: 0.6rem;
    height: 0.6rem;
    margin-left: -0.3rem;
    outline: 1.5px solid var(--card);
  }
  .heard {
    border-radius: 50%;
    background: var(--green);
  }
  .eas {
    rotate: 45deg;
    background: var(--ink);
  }
  .key {
    padding-top: 0.6rem;
    border-top: 1px solid var(--line);
  }
  .key i {
    display: inline-block;
    margin: 0 0.15rem 0 0;
    vertical-align: middle;
  }
  .key .airing {
    width: 1rem;
  }
  @container (max-width: 41rem) {
    .line {
      grid-template-columns: minmax(0, 1fr);
      padding-bottom: 0.3rem;
    }
    .axis .track {
      grid-column: 1;
    }
    .result {
      display: flex;
      flex-wrap: wrap;
      justify-content: space-between;
      padding-top: 0.2rem;
    }
  }
</style>

<script lang="ts">
  import type { Button, PanelView } from '#http/routes/panel.js';
  import { api } from '../lib/api.js';
  import { can } from '../lib/app.svelte.js';
  import { Live } from '../lib/live.svelte.js';

  const BUTTONS: Record<Button, string> = { up: 'Up', down: 'Down', select: 'Select', back: 'Back' };
  const RELAYS = {
    alert: 'Alert active',
    eas: 'EAS keying',
    pending: 'EAS pending',
    healthy: 'No fault',
    strobe: 'Strobe',
  };

  const live = new Live<PanelView>('/panel');
  const view = $derived(live.value);
  const lamps = $derived(
    view && {
      Service: view.lamps.service,
      Alert: view.lamps.alert ? 'red' : 'off',
      Verified: view.lamps.verified ? 'green' : 'off',
      Fault: view.lamps.fault ? 'red' : 'off',
    },
  );
  let canvas = $state<HTMLCanvasElement>();
  let error = $state('');

  $effect(() => {
    const context = canvas?.getContext('2d');
    if (!context || !view) return;
    const bytes = atob(view.pixels);
    context.clearRect(0, 0, 128, 64);
    context.fillStyle = '#cfeeff';
    for (let y = 0; y < 64; y++) {
      for (let x = 0; x < 128; x++)
        if ((bytes.charCodeAt(x + 128 * (y >> 3)) >> (y & 7)) & 1) context.fillRect(x, y, 1, 1);
    }
  });

  /** Presses go one after another, so that quick ones keep their order. */
  let pressed = Promise.resolve();
  function press(button: string) {
    pressed = pressed
      .then(async () => void ([live.value, error] = [await api<PanelView>(`POST /panel/${button}`), '']))
      .catch((failure: Error) => void (error = failure.message));
  }
</script>

<h1>Front panel</h1>
{#if view && lamps}
  <section class="face" aria-label="The front panel">
    <ul>
      {#each Object.entries(lamps) as [name, light] (name)}
        <li><span class={['led', light]}></span>{name}<span class="hidden">: {light}</span></li>
      {/each}
    </ul>
    <div class="glass" role="img" aria-label={view.lines.filter(Boolean).join('. ')}>
      <canvas bind:this={canvas} width="128" height="64"></canvas>
    </div>
    <div class="keys">
      {#each Object.entries(BUTTONS) as [button, label] (button)}
        <button disabled={!can('operator')} onclick={() => press(button)}>{label}</button>
      {/each}
    </div>
  </section>
  {#if error}<p class="note red" role="alert">{error}</p>{/if}
  <section class="card">
    <h2>Relays</h2>
    <dl class="facts">
      {#each Object.entries(RELAYS) as [key, name] (key)}
        <dt>{name}</dt>
        <dd>{view.relays[key as keyof typeof RELAYS] ? 'Energized' : 'Released'}</dd>
      {/each}
    </dl>
    <p class="hint">
      This is what Capstan asks of them. They move only where they are wired, under Relays and signs in Settings.
    </p>
  </section>
{/if}

<style>
  .face {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    justify-content: space-evenly;
    gap: 1.2rem;
    padding: 1.4rem 0.8rem;
    border-radius: 10px;
    background: #232b34;
    color: #e6edf3;
  }
  ul,
  .keys {
    display: grid;
    grid-template-columns: 1fr 1fr;
    gap: 0.7rem 1rem;
    margin: 0;
    padding: 0;
  }
  li {
    display: flex;
    align-items: center;
    gap: 0.5rem;
  }
  .led {
    width: 0.9rem;
    height: 0.9rem;
    border-radius: 50%;
    background: var(--glow, #10151a);
    box-shadow: 0 0 9px var(--glow, transparent);
    outline: 1px solid #6b7c8f;
  }
  .led.red {
    --glow: #ff4b3e;
  }
  .led.yellow {
    --glow: #ffc933;
  }
  .led.green {
    --glow: #35e07c;
  }
  .glass {
    padding: 0.6rem;
    border-radius: 6px;
    background: #000;
  }
  canvas {
    display: block;
    width: 384px;
    image-rendering: pixelated;
  }
  @media (max-width: 480px) {
    canvas {
      width: 256px;
    }
  }
</style>

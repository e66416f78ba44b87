<script lang="ts">
  import type { AirAlarm, AirAlarmState, Light, Status } from '#http/backend.js';
  import Lamp from '../parts/Lamp.svelte';

  const { status }: { status: Status } = $props();
  const ALARMS: [AirAlarm, fault: string, name: string, clear: string][] = [
    ['deadAir', 'dead-air', 'Program', 'No dead air'],
    ['channelLost', 'channel-lost', 'Channels', 'Neither is lost'],
    ['pilotLost', 'pilot-lost', 'Stereo pilot', 'On air'],
    ['overmodulation', 'overmodulation', 'Modulation', 'Within the limit'],
    ['foreignEas', 'foreign-eas', 'EAS headers', 'None is foreign'],
  ];
  const WORDS: Partial<Record<AirAlarmState, string>> = {
    off: 'Not watched',
    waiting: 'None heard yet',
    blind: 'Cannot tell just now',
  };
  const rows = $derived(
    ALARMS.map(([key, id, name, clear]): { name: string; light: Light; text?: string } => {
      const state = status.receiver.alarms[key];
      const fault = status.faults.find((one) => one.id === id);
      if (fault) return { name, light: fault.severity === 'fault' ? 'red' : 'yellow', text: fault.summary };
      return state === 'clear' ? { name, light: 'green', text: clear } : { name, light: 'off', text: WORDS[state] };
    }),
  );
</script>

<section class="card" aria-labelledby="air-alarms">
  <h2 id="air-alarms">Air alarms</h2>
  <ul>
    {#each rows as { name, light, text } (name)}
      <li><Lamp {light} label={name} /><span class="quiet">{text}</span></li>
    {/each}
  </ul>
</section>

<style>
  ul {
    display: grid;
    gap: 0.6rem 1rem;
    grid-template-columns: repeat(auto-fit, minmax(8.5rem, 1fr));
    margin: 0;
    padding: 0;
  }
  li {
    display: grid;
    align-content: start;
    overflow-wrap: anywhere;
  }
</style>

<script lang="ts">
  import type { Status } from '#http/backend.js';
  import type { Offer as Offered } from '#http/routes/originate.js';
  import { api } from '../lib/api.js';
  import { go } from '../lib/app.svelte.js';
  import { whereOf } from '../lib/events.js';
  import { dateTime } from '../lib/format.js';
  import { TEST_DRAFT } from '../lib/test-draft.js';
  import { Loaded, Task } from '../lib/task.svelte.js';
  import Confirm from '../parts/Confirm.svelte';
  import Offer from '../parts/Offer.svelte';
  import Outcome from '../parts/Outcome.svelte';

  const { status }: { status: Status } = $props();
  const KINDS = { test: 'Test message', alert: 'Local alert', weekly: 'EAS weekly test' };
  const RESPONSES = {
    '': 'Only what the instruction says',
    Shelter: 'Take shelter',
    Evacuate: 'Evacuate',
    Avoid: 'Avoid the hazard',
    Prepare: 'Get prepared',
    Monitor: 'Watch for updates',
  };
  const choices = new Loaded(() =>
    api<Record<'events' | 'places', { code: string; name: string }[]>>('GET /originate'),
  );
  const task = new Task();
  const cancelling = new Task();
  let kind = $state<keyof typeof KINDS>('test');
  let testText = $state(TEST_DRAFT.description);
  const form = $state({
    event: 'LAE',
    description: '',
    instruction: '',
    response: '',
    durationMinutes: 60,
    eas: false,
  });
  let leftOut = $state<string[]>([]);
  const sameCodes = $derived(
    choices.value?.places.map(({ code }) => code).filter((code) => !leftOut.includes(code)) ?? [],
  );
  const draft = $derived(
    kind === 'test'
      ? { ...TEST_DRAFT, description: testText }
      : { ...form, response: form.response || undefined, sameCodes },
  );
  /** A preview stands only while the form still says what it was made from. */
  let previewed = $state.raw<{ key: string; offer: Offered }>();
  const key = $derived(JSON.stringify([kind, draft]));

  async function preview() {
    if (kind === 'alert' && sameCodes.length === 0) throw new Error('Choose at least one county.');
    previewed = {
      key,
      offer: await (kind === 'weekly'
        ? api<Offered>('POST /originate/weekly-test')
        : api<Offered>('POST /originate/preview', draft)),
    };
  }
</script>

<h1>Send or cancel an alert</h1>
{#if status.station.bench}
  <p class="note yellow">
    This station is on the bench, so nothing reaches a transmitter, automation or the public feed. But an alert that you
    make here does operate the relays, signs and notices. The samples on the overview do not.
  </p>
{/if}
<div class="columns">
  <form class="card" onsubmit={task.submit(preview)}>
    <h2>1. Compose</h2>
    <div class="row">
      {#each Object.entries(KINDS) as [value, label] (value)}<button
          type="button"
          aria-pressed={kind === value}
          onclick={() => (kind = value as typeof kind)}
        >
          {label}
        </button>{/each}
    </div>
    {#if kind === 'test'}
      <label>Text<textarea rows="3" required bind:value={testText}></textarea></label>
      <p class="hint">It is labeled as a test, goes out as RDS text only, and wakes nobody.</p>
    {:else if kind === 'alert'}
      <p class="note yellow">A station is not an alerting authority. Send this only on the word of one.</p>
      <div class="fields">
        <label>
          Event<select bind:value={form.event}>
            {#each choices.value?.events.toSorted( (a, b) => a.name.localeCompare(b.name) ) ?? [] as { code, name } (code)}<option
                value={code}
              >
                {name}
              </option>{/each}
          </select>
        </label>
        <label>
          Lasts for, in minutes<input type="number" min="5" max="5970" required bind:value={form.durationMinutes} />
        </label>
      </div>
      <label>What is happening<textarea rows="3" required bind:value={form.description}></textarea></label>
      <label>
        What to do<select bind:value={form.response}>
          {#each Object.entries(RESPONSES) as [value, label] (value)}<option {value}>{label}</option>{/each}
        </select>
      </label>
      <label>Instruction<textarea rows="2" bind:value={form.instruction}></textarea></label>
      <fieldset class="row">
        <legend>Where</legend>
        {#each choices.value?.places ?? [] as { code, name } (code)}
          <label class="check">
            <input
              type="checkbox"
              checked={!leftOut.includes(code)}
              onchange={({ currentTarget }) =>
                (leftOut = currentTarget.checked ? leftOut.filter((other) => other !== code) : [...leftOut, code])}
            />{name}
          </label>
        {/each}
      </fieldset>
      <label class="check">
        <input type="checkbox" bind:checked={form.eas} disabled={!status.eas.enabled} />Send an EAS activation too{status
          .eas.enabled
          ? ''
          : ' (live EAS output is off)'}
      </label>
    {:else}
      <p>Three headers and three end markers on the program audio, with no tone and no message.</p>
      {#if status.eas.nextWeeklyTestMs}<p class="hint">
          The next automatic one is at {dateTime(status.eas.nextWeeklyTestMs)}.
        </p>{/if}
    {/if}
    {#if kind === 'weekly' || (kind === 'alert' && form.eas)}<p class="hint">
        Capstan is not FCC-certified EAS equipment.
      </p>{/if}
    <div class="row"><button class="primary">Preview</button></div>
    <Outcome of={task} />
  </form>
  <section class="card">
    <h2>2. Check and send</h2>
    {#if previewed?.key === key}
      {#key previewed}<Offer
          offer={previewed.offer}
          bench={status.station.bench}
          sent={(id) => go(id ? `/bulletin/${id}` : '/')}
        />{/key}
    {:else}<p class="quiet">Nothing goes on air until you have previewed it and typed the confirmation.</p>{/if}
  </section>
</div>

<section class="card">
  <h2>Cancel an alert</h2>
  <ul class="list">
    {#each status.active.items.filter(({ state }) => state === 'active') as { id, name, places } (id)}
      <li class="row spread">
        <a href="/bulletin/{id}">{name} for {whereOf(places)}</a>
        <Confirm
          label="Cancel it"
          question="Tell every receiver that the {name} for {whereOf(
            places,
          )} is canceled? Do this only if it is false or over."
          action={() => cancelling.run(() => api(`POST /bulletins/${id}/cancel`))}
        />
      </li>
    {:else}<li class="quiet">No alert is in force.</li>{/each}
  </ul>
  <Outcome of={cancelling} />
</section>

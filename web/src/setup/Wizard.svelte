<script lang="ts">
  import type { Status } from '#http/backend.js';
  import { app } from '../lib/app.svelte.js';
  import { Task } from '../lib/task.svelte.js';
  import AccountForm from '../parts/AccountForm.svelte';
  import Outcome from '../parts/Outcome.svelte';
  import Trim from '../parts/Trim.svelte';
  import { codesOf } from '../settings/codes.js';
  import { Draft } from '../settings/draft.svelte.js';
  import Problems from '../settings/Problems.svelte';
  import Setting from '../settings/Setting.svelte';
  import Counties from './Counties.svelte';
  import SourceTrial from './SourceTrial.svelte';
  import TestMessage from './TestMessage.svelte';

  const { status }: { status: Status } = $props();
  const STEPS = ['Station', 'Counties', 'Sources', 'Output', 'Loopback', 'Test'];
  const draft = new Draft();
  const task = new Task();
  let step = $state(0);
  let heading = $state<HTMLElement>();
  const { receiver, air, chain } = $derived(status);
  const outputs = $derived((draft.get(['outputs']) ?? []) as { type?: string; stationData?: boolean }[]);
  const keepsOwnText = $derived(outputs.some(({ type, stationData }) => type === 'encoder' && !stationData));

  $effect(() => {
    if (draft.schema && !status.station.configured && !draft.get(['station', 'timeZone']) && !draft.changed) {
      draft.set(['station', 'timeZone'], Intl.DateTimeFormat().resolvedOptions().timeZone);
    }
  });

  /** Each step is saved as it is left, so that the next can show it working. */
  async function move(to: number) {
    if (to > step && !(draft.get(['station', 'callSign']) && draft.get(['station', 'frequencyMhz'])))
      throw new Error('Give the call sign and the frequency.');
    if (to > step && to > 1 && codesOf(draft).length === 0 && !draft.get(['coverage', 'contour']))
      throw new Error('Choose at least one county.');
    if (draft.changed && to >= step) await draft.save();
    step = to;
    heading?.focus();
  }
</script>

<h1>Set-up</h1>
{#if app.session?.firstAccount}
  <section class="card">
    <h2>First, an account</h2>
    <AccountForm first />
  </section>
{:else if draft.schema}
  <ol class="row">
    {#each STEPS as name, i (name)}<li>
        <button
          class={['small', { primary: i === step }]}
          aria-current={i === step ? 'step' : undefined}
          onclick={() => task.run(() => move(i))}
        >
          {i + 1}. {name}
        </button>
      </li>{/each}
  </ol>
  <section class="card">
    <h2 tabindex="-1" bind:this={heading}>Step {step + 1} of {STEPS.length}: {STEPS[step]}</h2>
    {#if step === 0}
      <Setting {draft} path={['station']} schema={draft.schemaAt(['station'])} />
      {#if draft.problems.some(({ key }) => key === 'rds.pi') || draft.get(['rds', 'pi'])}<Setting
          {draft}
          path={['rds']}
          schema={draft.schemaAt(['rds'])}
          first={['pi']}
        />{/if}
    {:else if step === 1}<Counties {draft} />
    {:else if step === 2}
      <p class="quiet">
        Where do alerts come from? Two sources are safer than one, and an alert that both carry airs once.
      </p>
      <Setting
        {draft}
        path={['sources']}
        schema={draft.schemaAt(['sources'])}
        first={['address', 'port', 'pin', 'contact', 'path', 'token']}
      >
        {#snippet extra(i)}<SourceTrial source={draft.get(['sources', i])} />{/snippet}
      </Setting>
    {:else if step === 3}
      <p class="quiet">
        Use the DAC into the exciter’s SCA input, or the RDS encoder that the station already has. With neither, Capstan
        stays on the bench.
      </p>
      <Setting
        {draft}
        path={['outputs']}
        schema={draft.schemaAt(['outputs'])}
        first={['device', 'profile', 'transport', 'address', 'port', 'path', 'alertGroups', 'totalGroups']}
      />
      {#if keepsOwnText}
        <p class="quiet">An alert covers the encoder’s RadioText, and can cover its PTY. Give what to put back.</p>
        {#each ['radioText', 'pty'] as key (key)}
          <Setting {draft} path={['rds', key]} schema={draft.schemaAt(['rds', key])} />
        {/each}
      {/if}
      {#if !draft.changed}{#each air?.outputs ?? [] as { name, light, detail }, i (i)}<p class="note {light}">
            {name}: {detail}
          </p>{/each}{/if}
    {:else if step === 4}
      <p class="quiet">
        A receiver tuned to the station proves that each alert left the antenna, and measures the injection.
      </p>
      <Setting
        {draft}
        path={['receiver', 'tuner']}
        schema={draft.schemaAt(['receiver', 'tuner'])}
        first={['serial', 'address', 'port', 'gainDb', 'device', 'path']}
      />
      {#if !draft.changed}
        {#each chain.slice(3).reverse() as { part, light, summary, advice } (part)}<p class="note {light}">
            <strong>{part === 'receiver' ? 'Receiver' : 'Transmitter'}:</strong>
            {summary}. {advice ?? ''}
          </p>{/each}
        <Trim {receiver} />
      {/if}
    {:else}<TestMessage {status} />{/if}

    <Problems {draft} />
    <Outcome of={task} />
    <div class="row">
      {#if step > 0}<button onclick={() => task.run(() => move(step - 1))}>Back</button>{/if}
      {#if draft.changed && (step === 3 || step === 4)}<button onclick={() => task.run(() => draft.save())}>
          Apply and check
        </button>{/if}
      {#if step < STEPS.length - 1}<button class="primary" onclick={() => task.run(() => move(step + 1))}>
          {draft.changed ? 'Save and go on' : 'Go on'}
        </button>
      {:else}<a class="button" href="/">To the overview</a>{/if}
    </div>
  </section>
{:else}<Outcome of={draft} />{/if}

<style>
  h2:focus {
    outline: none;
  }
</style>

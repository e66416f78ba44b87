<script lang="ts">
  import type { Problem, Status } from '#http/backend.js';
  import { app } from '../lib/app.svelte.js';
  import { Task } from '../lib/task.svelte.js';
  import AccountForm from '../parts/AccountForm.svelte';
  import Outcome from '../parts/Outcome.svelte';
  import Card from '../settings/Card.svelte';
  import { Draft } from '../settings/model/draft.svelte.js';
  import { fill } from '../settings/model/pages.js';
  import { reveal } from '../settings/model/reveal.js';
  import { STATION_PAGES } from '../settings/station-pages.js';
  import EasStep from './EasStep.svelte';
  import TestMessage from './TestMessage.svelte';
  import WayChoice from './WayChoice.svelte';
  import { follow, type Way, wayOf } from './ways.js';

  const { status }: { status: Status } = $props();
  const STEPS = ['Installation', 'Station', 'Counties', 'Feeds', 'Output', 'Receiver', 'EAS', 'Test'] as const;
  type Step = (typeof STEPS)[number];
  /** Most steps are a card of the settings, known by its first key, without what is folded away there. */
  const CARDS: Partial<Record<Step, string>> = {
    Station: 'station.callSign',
    Counties: 'coverage.sameCodes',
    Feeds: 'sources',
    Output: 'outputs',
    Receiver: 'receiver.tuner',
  };

  const draft = new Draft(() => status);
  const task = new Task();
  let at = $state(0);
  const step = $derived(STEPS[at]!);
  let chosenWay = $state<Way>();
  const way = $derived(chosenWay ?? wayOf(draft));
  const cards = $derived(draft.root ? fill(STATION_PAGES, draft.root).flatMap((page) => page.cards) : []);
  const card = $derived(cards.find(({ shown }) => shown[0] && shown[0].key === CARDS[step]));
  const needsAccount = $derived(at > 0 && app.session?.firstAccount);
  let heading = $state<HTMLElement>();
  let refused = $state.raw<Problem[]>([]);
  const standing = $derived(refused.filter(({ key }) => draft.problems.some((problem) => problem.key === key)));
  let takeBack: (() => void) | undefined;
  // An objection is to the answers as they were.
  $effect(() => {
    void [way, JSON.stringify(draft.document)];
    task.error = '';
  });

  /** What must be given before a step may be passed, and where. */
  function lackOf(passed: Step): [key: string, text: string] | undefined {
    const lacks: [Step, unknown, string, string][] = [
      ['Installation', !way, '', 'Choose how Capstan will be installed.'],
      ['Station', !draft.get('station.callSign'), 'station.callSign', 'Give the call sign and the frequency.'],
      ['Station', !draft.get('station.frequencyMhz'), 'station.frequencyMhz', 'Give the call sign and the frequency.'],
      [
        'Counties',
        draft.counties.length === 0 && !draft.get('coverage.contour'),
        'coverage.sameCodes',
        'Choose at least one county.',
      ],
      [
        'EAS',
        way === 'audio' && !draft.get('eas.device'),
        'eas.device',
        'Choose the sound card that feeds the air chain. If there is none yet, go back to the first step and choose RDS only.',
      ],
    ];
    const [, , key, text] = lacks.find(([own, lacking]) => own === passed && lacking) ?? [];
    return text ? [key!, text] : undefined;
  }

  function enter(next: Step) {
    takeBack?.();
    takeBack = next === 'EAS' && way ? follow(way, draft) : undefined;
    if (next === 'Station' && !draft.get('station.timeZone') && !draft.get('station.callSign'))
      draft.set('station.timeZone', Intl.DateTimeFormat().resolvedOptions().timeZone);
    [at, refused] = [STEPS.indexOf(next), []];
    heading?.focus();
  }

  async function save(): Promise<boolean> {
    const lack = lackOf(step);
    if (lack) {
      void reveal(lack[0]);
      throw new Error(lack[1]);
    }
    if (step === 'Installation') return true;
    draft.set('http.strongPasswords', true);
    refused = await draft.insist();
    if (refused[0]) void reveal(refused[0].key);
    else if (draft.changed) await draft.save();
    return refused.length === 0;
  }

  /** Each step is saved as it is left, so that the next can show it working. None that lacks something is jumped over. */
  async function move(to: number) {
    if (to === at || (to > at && !needsAccount && !(await save()))) return;
    const isDue = (between: Step) => lackOf(between) || (between === 'EAS' && way !== wayOf(draft));
    enter(STEPS.slice(at + 1, to).find(isDue) ?? STEPS[to]!);
  }
</script>

<h1>Setup</h1>
{#if draft.root}
  <ol>
    {#each STEPS as name, i (name)}
      <li class={{ passed: i < at }}>
        <button
          type="button"
          aria-current={i === at ? 'step' : undefined}
          disabled={needsAccount && i > at}
          onclick={() => task.run(() => move(i))}
        >
          <span class="number">{i + 1}</span> <span class="name">{name}</span>
        </button>
      </li>
    {/each}
  </ol>
  <section class="card">
    <h2 tabindex="-1" bind:this={heading}>
      {needsAccount ? 'First, an account' : `Step ${at + 1} of ${STEPS.length}: ${step}`}
    </h2>
    {#if needsAccount}<AccountForm first />
    {:else}
      {#if step === 'Installation'}
        <WayChoice bind:way={() => way, (chosen) => (chosenWay = chosen)} />
        <p class="hint">
          You can change this later. Setup also makes new passwords meet the FCC’s rule of 15 characters.
        </p>
      {:else if step === 'EAS'}<EasStep {draft} way={way!} />
      {:else if step === 'Test'}<TestMessage {status} />
      {:else if card}
        {#key step}<Card {draft} card={{ ...card, folded: [] }} />{/key}
        {#if step === 'Feeds' && way === 'beside'}<p class="hint">
            Your certified unit is connected in the EAS step.
          </p>{/if}
      {/if}

      {#if standing.length > 0}
        <ul class="note red" aria-label="What stops the save">
          {#each standing as problem, i (i)}<li>{draft.describe(problem)}</li>{/each}
        </ul>
      {/if}
      <Outcome of={task} />
      <div class="row onward">
        {#if at > 0}<button type="button" onclick={() => task.run(() => move(at - 1))}>Back</button>{/if}
        {#if draft.changed && ['Output', 'Receiver', 'EAS'].includes(step)}
          <button type="button" onclick={() => task.run(save)}>Apply and check</button>
        {/if}
        {#if step !== 'Test'}
          <button type="button" class="primary" onclick={() => task.run(() => move(at + 1))}>
            {draft.changed && at > 0 ? 'Save and continue' : 'Continue'}
          </button>
        {:else}
          <a class="button" href="/settings/notifications">Choose who is told of faults</a>
          <a class="button" href="/">To the overview</a>
        {/if}
      </div>
    {/if}
  </section>
{:else}<Outcome of={draft} />{/if}

<style>
  h2:focus {
    outline: none;
  }
  ol {
    display: flex;
    justify-content: space-between;
  }
  li {
    display: flex;
    align-items: center;
  }
  li:not(:last-child) {
    flex: 1;
  }
  li:not(:last-child)::after {
    content: '';
    flex: 1;
    border-top: 2px solid var(--line);
  }
  li.passed::after {
    border-color: var(--accent);
  }
  li button {
    padding-inline: 0.4rem;
    border: 0;
    background: none;
    font-weight: 400;
  }
  .number {
    display: grid;
    place-content: center;
    width: 1.8rem;
    height: 1.8rem;
    border: 2px solid var(--edge);
    border-radius: 50%;
    font-weight: 650;
  }
  .passed .number,
  [aria-current] .number {
    border-color: var(--accent);
  }
  [aria-current] .number {
    background: var(--accent);
    color: var(--on-accent);
  }
  li [aria-current] {
    font-weight: 650;
  }
  .onward {
    padding-top: 0.8rem;
    border-top: 1px solid var(--line);
  }
  @media (max-width: 900px) {
    li button {
      padding-inline: 0.15rem;
    }
    .name {
      position: absolute;
      width: 1px;
      overflow: hidden;
      clip-path: inset(50%);
    }
  }
</style>

<script lang="ts">
  /** Setting up an authenticator app, and its recovery codes. */
  import type { Enrollment, Security } from '#http/routes/own-account.js';
  import { api } from '../lib/api.js';
  import { app } from '../lib/app.svelte.js';
  import { count } from '../lib/format.js';
  import { Task } from '../lib/task.svelte.js';
  import Outcome from '../parts/Outcome.svelte';
  import QrCode from './QrCode.svelte';
  import { loadSecurity } from './security.svelte.js';

  const { standing }: { standing: Security } = $props();
  const FEW_CODES = 3;
  const task = new Task();
  const form = $state({ current: '', code: '' });
  let enrollment = $state<Enrollment>();
  let recoveryCodes = $state<string[]>();
  let heading: HTMLElement;

  const codesFile = $derived(
    `Capstan recovery codes for ${app.session?.user?.name} at ${location.hostname}. Each works once.\n\n${recoveryCodes?.join('\n')}\n`,
  );

  /** Each step replaces the controls of the last, so the keyboard goes back to the top of the card. */
  function show(step: { enrollment?: Enrollment; recoveryCodes?: string[] } = {}) {
    ({ enrollment, recoveryCodes } = step);
    Object.assign(form, { current: '', code: '' });
    heading.focus();
  }
  async function begin() {
    show({ enrollment: await api<Enrollment>('POST /session/second-factor', { current: form.current }) });
  }
  async function change(line: string, body: unknown = { current: form.current }) {
    show(await api<{ recoveryCodes?: string[] }>(line, body));
    await loadSecurity();
  }
  const confirm = () => change('PUT /session/second-factor', { code: form.code, clockMs: Date.now() });
  const renew = () => change('POST /session/recovery-codes');
  const switchOff = () => change('POST /session/second-factor/off');
  /** Enter in the password field must not pick one of the three buttons for the user. */
  const withPassword =
    (work: () => Promise<void>, done = '') =>
    ({ currentTarget }: { currentTarget: HTMLButtonElement }) =>
      currentTarget.form?.reportValidity() && task.run(work, done);
</script>

{#snippet password()}
  <label>
    Your password<input type="password" bind:value={form.current} required autocomplete="current-password" />
  </label>
{/snippet}

<section class="card">
  <h2 tabindex="-1" bind:this={heading}>Authenticator app</h2>
  {#if recoveryCodes}
    <p class="note green" role="status">The authenticator app is on. Now save these recovery codes.</p>
    <p>
      Each logs you in once in place of the app’s code, even with no phone or when Capstan’s clock is wrong. They are
      not shown again. Keep a copy at the transmitter site.
    </p>
    <ul class="codes mono" aria-label="Recovery codes">
      {#each recoveryCodes as code (code)}<li>{code}</li>{/each}
    </ul>
    <div class="row">
      <a
        class="button"
        download="capstan-recovery-codes.txt"
        href="data:text/plain;charset=utf-8,{encodeURIComponent(codesFile)}"
      >
        Download
      </a>
      <button onclick={() => print()}>Print</button>
      <button class="primary" onclick={() => show()}>I have saved them</button>
    </div>
  {:else if enrollment}
    <form class="stack" onsubmit={task.submit(confirm)}>
      <p>Scan this with an authenticator app, such as Google Authenticator, Microsoft Authenticator or 1Password.</p>
      <QrCode text={enrollment.uri} label="QR code for the authenticator app" />
      <p class="hint">
        On the phone itself? <a href={enrollment.uri}>Open it in the app</a>, or type this key:<br />
        <code>{enrollment.secret.replace(/.{4}(?!$)/g, '$& ')}</code>
      </p>
      <label>
        Six-digit code from the app
        <input bind:value={form.code} required inputmode="numeric" autocomplete="one-time-code" />
      </label>
      <div class="row">
        <button class="primary">Switch it on</button><button type="button" onclick={() => show()}>Cancel</button>
      </div>
    </form>
  {:else if standing.secondFactor}
    <p><strong>On.</strong> Logging in takes your password and a code from the app.</p>
    <p class={standing.recoveryCodesLeft > FEW_CODES ? 'quiet' : 'note yellow'}>
      You have {count(standing.recoveryCodesLeft, 'recovery code')} left.
    </p>
    <form class="stack" onsubmit={(event) => event.preventDefault()}>
      {@render password()}
      <div class="row">
        <button type="button" onclick={withPassword(renew)}>Make new recovery codes</button>
        <button type="button" onclick={withPassword(begin)}>Move to another phone</button>
        <button type="button" onclick={withPassword(switchOff, 'The authenticator app is off.')}>Switch it off</button>
      </div>
    </form>
  {:else}
    <p>
      <strong>Off.</strong> With this second factor, logging in also takes a code from your phone, so a stolen password cannot
      put an alert on air. The phone needs no signal.
    </p>
    <form class="stack" onsubmit={task.submit(begin)}>
      {@render password()}
      <div class="row"><button class="primary">Set up an authenticator app</button></div>
    </form>
  {/if}
  <Outcome of={task} />
</section>

<style>
  h2:focus {
    outline: none;
  }
  .codes {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(16ch, 1fr));
    gap: 0.3rem 0.5rem;
    padding: 0.7rem 0.8rem;
    border-radius: 6px;
    background: var(--well);
  }
</style>

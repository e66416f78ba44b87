<script lang="ts">
  import type { SourceState } from '#http/backend.js';
  import { api } from '../../lib/api.js';
  import type { Draft } from '../model/draft.svelte.js';
  import { pathOf } from '../model/node.js';
  import type { Aid } from '../terms/term.js';
  import Embed from './Embed.svelte';
  import GssPlan from './GssPlan.svelte';
  import Identity from './Identity.svelte';
  import Pronunciation from './Pronunciation.svelte';
  import Relays from './Relays.svelte';
  import Running from './Running.svelte';
  import Trial from './Trial.svelte';

  /** `key` names the settings that it stands under. */
  const { aid, draft, key = '' }: { aid: Aid; draft: Draft; key?: string } = $props();
  const index = $derived(pathOf(key).find((step) => typeof step === 'number'));
  const NOTICE_TESTS: Partial<Record<Aid, string>> = {
    email: 'Send a test email',
    webhook: 'Send a test notice',
    trap: 'Send a test trap',
    syslog: 'Send a test line',
    heartbeat: 'Send one heartbeat',
  };

  async function trySource(signal: AbortSignal) {
    const { light, detail, lastError, type } = await api<SourceState>('POST /sources/try', draft.get(key), signal);
    if (type === 'http') return { detail: `${detail}.` };
    if (light === 'green') return { detail: `It works. ${detail}.` };
    // A certified unit is silent between its tests, so a connection is all that can be proved.
    if (type === 'eas-box' && detail.startsWith('Connected'))
      return { detail: 'Capstan is connected to the unit. Send a weekly test on it to prove the rest.' };
    const why = lastError?.text.replace(/\.$/, '');
    throw new Error(
      why
        ? `It does not work yet: ${why}.`
        : 'Nothing arrived in 70 seconds. Check the address, the port and the firewall.',
    );
  }
</script>

{#if NOTICE_TESTS[aid]}
  <Trial
    {draft}
    {key}
    label={NOTICE_TESTS[aid]}
    run={() => api('POST /notices/test', { document: draft.document, channel: aid, index })}
  />
{:else if aid === 'source'}
  <Trial
    {draft}
    {key}
    label="Test this source"
    waiting={String(draft.get(`${key}.type`)).startsWith('prss')
      ? 'Listening. A satellite heartbeat can take a minute…'
      : undefined}
    run={trySource}
  />
{:else if aid === 'action'}
  <Trial
    {draft}
    {key}
    label="Send a test"
    question="The equipment gets a test message now, and acts on it. Listeners may see it on a stream or on HD Radio."
    run={() => api('POST /actions/test', { document: draft.document, index })}
  />
{:else if aid === 'sign'}
  <Trial {draft} {key} savedOnly label="Show a test on the sign" run={() => api('POST /panel/signs/test', { index })} />
{:else if aid === 'line-up'}
  <Trial
    {draft}
    key="eas.device"
    label="Play a line-up tone"
    question="A plain 1 kHz tone plays for 5 seconds on the EAS output. No relay closes, but listeners will hear it if that output is on air."
    waiting="Playing…"
    run={() => api('POST /eas/line-up', { device: draft.get('eas.device'), levelDb: draft.get('eas.levelDb') })}
  />
{:else if aid === 'relays'}<Relays {draft} />
{:else if aid === 'identity'}<Identity {draft} />
{:else if aid === 'pronunciation'}<Pronunciation {draft} />
{:else if aid === 'embed'}<Embed {draft} />
{:else if aid === 'gss-plan' && draft.has('gss.groups')}<GssPlan {draft} />
{:else if aid === 'output' || aid === 'receiver'}<Running {draft} part={aid} />{/if}

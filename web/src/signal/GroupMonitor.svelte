<script lang="ts">
  const { lines, applications }: { lines: string[]; applications: Record<string, string> } = $props();
  let frozen = $state<string[]>();

  const NAMES: Record<string, string> = {
    '1A': 'Paging and country',
    '4A': 'Clock time',
    '7A': 'Paging call',
    '8A': 'Traffic',
    '10A': 'Type name',
    '4BD7': 'RT+ tags',
    CD46: 'Traffic',
  };
  const ADDRESSES = [
    'control',
    'start and duration',
    'identity',
    'event',
    'area',
    'area',
    'area',
    'frequencies',
    'agency',
    'agency',
  ];

  function explain(line: string): { type: string; meaning: string } {
    const [, b = NaN, c = NaN, d = NaN] = line.split(' ').map((block) => parseInt(block, 16));
    if (Number.isNaN(b)) return { type: '?', meaning: 'Lost' };
    const type = `${b >> 12}${b & 0x800 ? 'B' : 'A'}`;
    const letters = (...blocks: number[]) =>
      `“${String.fromCharCode(...blocks.flatMap((block) => [block >> 8, block & 0xff])).replace(/[^ -~]/g, '·')}”`;
    const alert = (b & 0x1f) >= 16 ? `Alert text ${letters(c, d)}` : `Alert ${ADDRESSES[b & 0x1f] ?? 'data'}`;
    const known: Record<string, string> = {
      '0A': `Name ${letters(d)}`,
      '2A': `RadioText ${letters(c, d)}`,
      '3A': d === 0xe911 ? 'Alerting beacon' : `Announces ${line.slice(-4)}`,
      E911: alert,
      ...NAMES,
    };
    return { type, meaning: known[applications[type] ?? type] ?? known[type] ?? 'Other data' };
  }
</script>

<section class="card">
  <div class="row spread">
    <h2>Groups heard</h2>
    <button class="small" aria-pressed={Boolean(frozen)} onclick={() => (frozen = frozen ? undefined : lines)}>
      Pause
    </button>
  </div>
  <ol class="mono">
    {#each (frozen ?? lines).slice(-12) as line, i (i)}
      {@const { type, meaning } = explain(line)}
      <li><span class="quiet">{line}</span> {type.padStart(3)} {meaning}</li>
    {:else}<li class="quiet">None.</li>{/each}
  </ol>
</section>

<style>
  li {
    white-space: pre;
    overflow: hidden;
    text-overflow: ellipsis;
  }
  @media (max-width: 700px) {
    ol {
      font-size: 0.75rem;
    }
  }
</style>

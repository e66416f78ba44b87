<script lang="ts">
  const { event, kind }: { event: string; kind: string } = $props();

  const ICONS: [events: RegExp, path: string][] = [
    [/^(TO[RA]|EWW)/, 'M3 4h18M5 8h15M8 12h10M10 16h6M11 20h2'],
    [/^(SV|SMW)/, 'M7 15a4.5 4.5 0 0 1-.5-9 6 6 0 0 1 11.5 1.5 3.8 3.8 0 0 1-.5 7.5M13 10l-3 6h4l-3 6'],
    [/^(F[FL]|CF|SS|TS)/, 'M2 7q2.5-3 5 0t5 0 5 0 5 0M2 13q2.5-3 5 0t5 0 5 0 5 0M2 19q2.5-3 5 0t5 0 5 0 5 0'],
    [/^(HU|TR|HW|HLS|DSW)/, 'M2 9h12a3 3 0 1 0-3-3M2 13h17a3 3 0 1 1-3 3M2 17h8'],
    [/^(WS|BZ|AV)/, 'M12 2v20M3.3 7l17.4 10M20.7 7 3.3 17M9 4l3 2 3-2M9 20l3-2 3 2'],
    [/^(FRW|VOW)/, 'M12 2c1 5 7 7 7 13a7 7 0 0 1-14 0c0-3 2-5 3-6 0 2 1 3 2 3 0-4 0-7 2-10z'],
    [/^(CAE|MEP|BLU)/, 'M12 12a4.5 4.5 0 1 0 0-9 4.5 4.5 0 0 0 0 9zM4 22a8 7 0 0 1 16 0'],
    [/^SPW/, 'M2 12 12 3l10 9M5 10v11h14V10M10 21v-6h4v6'],
    [/^EVI/, 'M13 3H4v18h9M10 12h12M18 8l4 4-4 4'],
  ];
  const NOTICE = 'M12 22a10 10 0 1 0 0-20 10 10 0 0 0 0 20zM12 11v6M12 7v.1';
  const DANGER = 'M12 3 22 21H2zM12 10v5M12 18v.1';
  const path = $derived(
    ICONS.find(([events]) => events.test(event))?.[1] ?? (kind === 'test' || kind === 'statement' ? NOTICE : DANGER),
  );
</script>

<svg viewBox="0 0 24 24" aria-hidden="true"><path d={path} /></svg>

<style>
  svg {
    width: 1.7em;
    height: 1.7em;
    flex: none;
    fill: none;
    stroke: currentColor;
    stroke-width: 1.9;
    stroke-linecap: round;
    stroke-linejoin: round;
  }
</style>

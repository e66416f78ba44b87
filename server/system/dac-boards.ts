/** The DAC boards that `setup-pi` knows. I2S itself takes GPIO18 to 21 on all of them. */

export interface DacBoard {
  description: string;
  overlay?: string;
  /** The name of its ALSA card. */
  card?: string;
  /** Other pins that the board takes. */
  pins?: number[];
  lines?: string[];
}

const HIFIBERRY = 'sndrpihifiberry';

export const DAC_BOARDS = {
  pcm5102a: { description: 'a PCM5102A module', overlay: 'hifiberry-dac', card: HIFIBERRY },
  'hifiberry-dacplus': { description: 'a HiFiBerry DAC+', overlay: 'hifiberry-dacplus-std', card: HIFIBERRY },
  'hifiberry-dacplus-pro': {
    description: 'a HiFiBerry DAC+ Pro or DAC2 Pro',
    overlay: 'hifiberry-dacplus-pro',
    card: HIFIBERRY,
  },
  'hifiberry-dacplusadc': { description: 'a HiFiBerry DAC+ ADC', overlay: 'hifiberry-dacplusadc', card: HIFIBERRY },
  'allo-boss': { description: 'an Allo Boss', overlay: 'allo-boss-dac-pcm512x-audio', card: 'BossDAC', pins: [6] },
  // GPIO25 unmutes it.
  pimoroni: {
    description: 'a Pimoroni DAC',
    overlay: 'hifiberry-dac',
    card: HIFIBERRY,
    pins: [25],
    lines: ['gpio=25=op,dh'],
  },
  none: { description: 'no DAC, for an external encoder' },
} satisfies Record<string, DacBoard>;

export type DacName = keyof typeof DAC_BOARDS;

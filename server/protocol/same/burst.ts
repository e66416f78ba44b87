/** How SAME text is sent (47 CFR 11.31(a)): 520.83 bit/s, least significant bit first, after sixteen bytes of 0xAB. */

export const BAUD = 3125 / 6;
/** Four whole cycles a bit, and three. */
export const MARK_HZ = 4 * BAUD;
export const SPACE_HZ = 3 * BAUD;
export const PREAMBLE_BYTES = 16;
export const ATTENTION_HZ = [853, 960] as const;
/** NOAA Weather Radio's own attention tone. */
export const WEATHER_TONE_HZ = 1050;
/** The ECIG guide's rate for EAS audio. All program audio inside Capstan has it. */
export const AUDIO_RATE_HZ = 22_050;

export function burstBits(text: string): number[] {
  const bytes = [...Array<number>(PREAMBLE_BYTES).fill(0xab), ...Buffer.from(text, 'latin1')];
  return bytes.flatMap((byte) => Array.from({ length: 8 }, (_, bit) => (byte >> bit) & 1));
}

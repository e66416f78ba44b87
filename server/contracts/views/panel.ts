/** The front panel as plain data, for the hardware and for its mirror in the dashboard. */
import type { RELAYS } from '../../config/panel.js';
import type { Light } from '../air.js';

export const BUTTONS = ['up', 'down', 'select', 'back'] as const;
export type Button = (typeof BUTTONS)[number];

export const SCREEN = { width: 128, height: 64 };

export interface Lamps {
  service: Light;
  alert: boolean;
  verified: boolean;
  fault: boolean;
}

export type Relays = Record<(typeof RELAYS)[number], boolean>;

export interface PanelView {
  lamps: Lamps;
  relays: Relays;
  /** What the screen says. */
  lines: string[];
  /** The display's memory in base64: the pixel at x, y is bit `y & 7` of byte `x + 128 * (y >> 3)`. */
  pixels: string;
  /** Whether the real display is resting, to spare it. */
  resting: boolean;
}

/** The GPIO lines of Livewire's routing protocol (LWRP), as Rivendell's client writes and reads them. */

export const PINS_IN_A_PORT = 5;

export interface PortState {
  side: 'GPI' | 'GPO';
  /** From 1. */
  port: number;
  /** Whether each of the five pins is active, which is low. */
  active: boolean[];
}

export type NodeLine =
  | ({ type: 'state' } & PortState)
  | { type: 'version'; ports: Partial<Record<PortState['side'], number>> }
  | { type: 'error'; text: string };

const line = (text: string) => Buffer.from(`${text}\r\n`, 'latin1');

export const VERSION_REQUEST = line('VER');

/** A node answers each ADD with the state of every port, and from then on with each change. */
export function greeting(password: string | undefined): Buffer {
  return Buffer.concat([
    line(password ? `LOGIN ${password}` : 'LOGIN'),
    VERSION_REQUEST,
    line('ADD GPI'),
    line('ADD GPO'),
  ]);
}

export function formatState({ side, port, active }: PortState): Buffer {
  return line(`${side} ${port} ${active.map((on) => (on ? 'l' : 'h')).join('')}`);
}

/** Undefined for the lines about audio and the like. A capital marks the pin that changed, and means the same. */
export function parseLine(text: string): NodeLine | undefined {
  const [, side, port, pins] = /^(GP[IO]) (\d+) ([hlHL]{5})\b/.exec(text) ?? [];
  if (pins) {
    const active = Array.from(pins.toLowerCase(), (level) => level === 'l');
    return { type: 'state', side: side as PortState['side'], port: Number(port), active };
  }
  const count = (name: string) => Number(new RegExp(` N${name}:(\\d+)`).exec(text)?.[1] ?? Infinity);
  if (text.startsWith('VER ')) return { type: 'version', ports: { GPI: count('GPI'), GPO: count('GPO') } };
  return text.startsWith('ERROR') ? { type: 'error', text: text.slice(0, 100) } : undefined;
}

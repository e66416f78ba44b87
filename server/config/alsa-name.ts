/** Reads an ALSA device's name. ALSA takes a whole configuration as a name, and some run a program or write a file. */

export interface CardAddress {
  /** The card's number or its name. */
  card: string;
  device: number;
  subdevice?: number;
}

/** The devices of alsa.conf that lead to a card and nowhere else. */
const KINDS = 'hw|plughw|default|sysdefault|front|dmix|dsnoop|hdmi|iec958';
const ON_A_CARD = new RegExp(
  String.raw`^(?:plug:)?(?:${KINDS})(?::(?:CARD=)?(\w[\w-]*)(?:,(?:DEV=)?(\d+)(?:,(?:SUBDEV=)?(\d+))?)?)?$`,
);

/** Undefined unless the name itself says which card it is. One that leaves the card out means card 0. */
export function cardAddressOf(name: string): CardAddress | undefined {
  const match = ON_A_CARD.exec(name);
  if (!match) return undefined;
  const [, card = '0', device = '0', subdevice] = match;
  return { card, device: Number(device), subdevice: subdevice === undefined ? undefined : Number(subdevice) };
}

/** Such as `default`, which leaves the choice of a card to ALSA. */
export function leavesCardOpen(name: string): boolean {
  return new RegExp(`^(?:plug:)?(?:${KINDS})$`).test(name);
}

/** An allow-list. Even a bare word can be a plugin that starts a server, as `jack` and `pulse` do. */
export function isHarmlessName(name: string): boolean {
  return name === 'null' || ON_A_CARD.test(name);
}

/** The machine's sound cards, and which of them an ALSA name leads to. It opens no device. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cardAddressOf } from '../config/alsa-name.js';

const SOUND_CLASS = '/sys/class/sound';

export interface SoundCard {
  number: number;
  /** Numbers move from one boot to the next, and this does not. */
  id: string;
}

/** One input or output of a card that is present. */
export interface Endpoint {
  card: number;
  device: number;
  subdevice?: number;
}

export function soundCards(): SoundCard[] {
  const orNone = <Item>(read: () => Item[]) => {
    try {
      return read();
    } catch {
      // The machine has no sound, or the card has just been unplugged.
      return [];
    }
  };
  return orNone(() => readdirSync(SOUND_CLASS))
    .filter((name) => /^card\d+$/.test(name))
    .flatMap((name) =>
      orNone(() => [{ number: Number(name.slice(4)), id: readFileSync(join(SOUND_CLASS, name, 'id'), 'utf8').trim() }]),
    );
}

/** Undefined if the name does not say which card, or the card is not there. */
export function endpointOf(name: string, cards: SoundCard[]): Endpoint | undefined {
  const address = cardAddressOf(name);
  if (!address) return undefined;
  const card = cards.find(({ number, id }) =>
    /^\d+$/.test(address.card) ? number === Number(address.card) : id === address.card,
  );
  return card && { ...address, card: card.number };
}

export function isSameEndpoint(a: Endpoint | undefined, b: Endpoint | undefined): boolean {
  if (!a || !b) return false;
  const eitherIsOpen = a.subdevice === undefined || b.subdevice === undefined;
  return a.card === b.card && a.device === b.device && (eitherIsOpen || a.subdevice === b.subdevice);
}

/** Why the card that a name asks for cannot be found, if it asks for one. */
export function missingCard(name: string, cards: SoundCard[]): string | undefined {
  return cardAddressOf(name) && !endpointOf(name, cards)
    ? `there is no such card. Present: ${cards.map(({ id }) => id).join(', ') || 'none'}`
    : undefined;
}

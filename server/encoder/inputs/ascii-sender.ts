/** What one sender builds up over several commands. It outlasts a connection, since some open a new one for each command. */
import type { Clock } from '../../core/time/clock.js';
import { encodeRdsText } from '../../protocol/rds/charset.js';
import { CONTENT } from '../../protocol/rds/rt-plus.js';
import { RADIOTEXT_LENGTH } from '../../protocol/rds/station-groups.js';
import { frequencyList } from '../../protocol/uecp/ascii.js';
import type { Element } from '../../protocol/uecp/element.js';

const SEPARATOR = ' - ';
/** The parts of one song come together. A later one belongs to the next, though the last had only a title. */
const SAME_SONG_MS = 10_000;

export class AsciiSender {
  #song: { artist?: string; title?: string } = {};
  #songMs = -Infinity;
  readonly #frequencies: (number | undefined)[] = [];

  constructor(private readonly clock: Pick<Clock, 'monotonicMs'>) {}

  /** A part that comes a second time starts the next song, so that no title is shown with the last song's artist. */
  song(part: 'artist' | 'title', text: string): Element[] {
    const nowMs = this.clock.monotonicMs();
    if (this.#song[part] !== undefined || nowMs - this.#songMs > SAME_SONG_MS) this.#song = {};
    this.#song[part] = text;
    this.#songMs = nowMs;
    const artist = encodeRdsText(this.#song.artist ?? '');
    const title = encodeRdsText(this.#song.title ?? '');
    const gap = artist.length > 0 && title.length > 0 ? encodeRdsText(SEPARATOR) : [];
    const codes = [...artist, ...gap, ...title].slice(0, RADIOTEXT_LENGTH);
    const tags = [
      { type: CONTENT.artist, start: 0, length: artist.length },
      { type: CONTENT.title, start: artist.length + gap.length, length: title.length },
    ].filter(({ length }) => length > 0);
    return [
      { name: 'radioText', codes, append: false, times: 0 },
      { name: 'rtPlus', tags },
    ];
  }

  /** Gives the whole list, with this place of it filled or emptied. */
  frequency(place: number, mhz: number | undefined): Element {
    this.#frequencies[place] = mhz;
    return frequencyList([...new Set(this.#frequencies.filter((frequency) => frequency !== undefined))]);
  }
}

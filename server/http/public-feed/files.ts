/** The public feed's files, made again only when what is in force has changed. */
import { createHash } from 'node:crypto';
import { stationId } from '../../config/derived.js';
import type { Config } from '../../config/schema.js';
import type { Bulletin } from '../../core/alert/bulletin.js';
import { formatTime } from '../../protocol/cap/time.js';
import { atomEntriesOf, writeAtom } from './atom.js';
import { showBanner } from './banner.js';
import { type InForce, jsonAlertOf, type JsonFeed } from './json.js';

export const FILE_NAMES = ['feed.json', 'feed.atom', 'feed-banner.js'] as const;
export type FileName = (typeof FILE_NAMES)[number];
export type Files = Record<FileName, { type: string; body: string; etag: string }>;

export interface FeedStation {
  readonly config: Config;
  readonly clock: { now(): number };
  /** It has no samples. */
  readonly real: { readonly public: Bulletin[] };
}

const BANNER = fileOf('text/javascript', `(${showBanner.toString()})();\n`);

export class PublicFiles {
  #made: { from: unknown[]; content: string; files: Files } | undefined;

  constructor(private readonly station: FeedStation) {}

  /** The same object for as long as the files are the same. */
  get current(): Files {
    const { config, clock, real } = this.station;
    const bulletins = real.public
      .filter((bulletin): bulletin is InForce => bulletin.state === 'active' && !!bulletin.current?.event.parts.length)
      .filter(({ kind }) => kind !== 'test' || config.http.publicFeedTests)
      .sort((a, b) => b.danger - a.danger || b.id - a.id);
    // A bulletin gets a new `current` whenever its event is worked out again.
    const from = [config, ...bulletins.map(({ current }) => current)];
    const made = this.#made;
    if (made?.from.length === from.length && made.from.every((part, i) => part === from[i])) return made.files;

    const station = { name: stationId(config).trim(), timeZone: config.station.timeZone };
    const [alerts, entries] = [bulletins.map(jsonAlertOf), atomEntriesOf(bulletins)];
    const content = JSON.stringify([station, alerts, entries]);
    const feed: JsonFeed = { station, updated: formatTime(clock.now()), alerts };
    const files =
      content === made?.content
        ? made.files
        : {
            'feed.json': fileOf('application/json', JSON.stringify(feed)),
            'feed.atom': fileOf('application/atom+xml', writeAtom(station.name, clock.now(), entries)),
            'feed-banner.js': BANNER,
          };
    this.#made = { from, content, files };
    return files;
  }
}

function fileOf(type: string, body: string): Files[FileName] {
  const etag = `"${createHash('sha256').update(body).digest('base64url').slice(0, 22)}"`;
  return { type: `${type}; charset=utf-8`, body, etag };
}

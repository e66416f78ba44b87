/** One message of a Sage's decoder or news feed, as bytes. */
import { toSevenBit } from '../rds/charset.js';
import { NEWS_END, NEWS_START } from './feed-reader.js';

export interface FeedEntry {
  /** `local` is being sent. The others were received: for this station, not for it, and not for the first time. */
  type: 'local' | 'match' | 'nomatch' | 'dup';
  header: string;
  text: string;
  /** A date whose UTC fields read as the station's time. */
  localTime: Date;
}

const MAX_TEXT_LENGTH = 2000;

export function writeFeed(format: 'decoder' | 'news', { type, header, text, localTime }: FeedEntry): Buffer {
  const [, year, month, day, time] = /^..(..)-(..)-(..)T(.{8})/.exec(localTime.toISOString())!;
  const status = `${type === 'local' ? 'Local Alert sent' : 'Alert Received'} at ${month}/${day}/${year} ${time}`;
  const news = type === 'local' || type === 'match' ? [NEWS_START, status, inert(text), header, NEWS_END] : [];
  const lines = format === 'decoder' ? [`${type}:${header}`, inert(text)] : news;
  return Buffer.from(lines.map((line) => `${line}\r\n`).join(''), 'latin1');
}

/** One line, in which nothing can pass for a header or for the feed's own marks. */
function inert(text: string): string {
  return toSevenBit(text)
    .replace(/[^!-~]+/g, ' ')
    .replace(/<(?=ENDEC)/gi, '')
    .replace(/ZCZC|NNNN|ENDEC(?=START|END)/gi, (mark) => [...mark].join(' '))
    .trim()
    .slice(0, MAX_TEXT_LENGTH);
}

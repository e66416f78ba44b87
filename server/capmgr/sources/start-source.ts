import type { SourceConfig } from '../../config/alerts.js';
import type { SourceContext } from '../../contracts/source.js';
import type { Cancel } from '../../core/time/clock.js';
import { startBroker } from './broker.js';
import { ipawsFeed, plainFeed } from './feeds.js';
import { startFolder } from './folder.js';
import { startNws } from './nws.js';
import { startNwws } from './nwws/nwws.js';
import { type Feed, Poller } from './poller.js';
import { startPrss } from './prss.js';
import type { ZoneMemory } from './zones.js';

export interface Source {
  stop: Cancel;
  /** Asks now rather than at the next poll. */
  hurry?(): void;
}

/** `sameCodes` narrows the feeds that can be asked by area. */
export function startSource(
  config: Exclude<SourceConfig, { type: 'eas-box' }>,
  context: SourceContext,
  sameCodes: readonly string[],
  zones: ZoneMemory,
): Source {
  const poll = (feed: Feed) => new Poller(feed, context);
  switch (config.type) {
    case 'prss-udp':
    case 'prss-tcp':
      return { stop: startPrss(config, context) };
    case 'ipaws':
      return poll(ipawsFeed(config, context));
    case 'nws':
      return startNws(config, context, sameCodes, zones);
    case 'nwws':
      return { stop: startNwws(config, context) };
    case 'feed':
      return poll(plainFeed(config));
    case 'folder':
      return { stop: startFolder(config, context) };
    case 'mqtt':
      return { stop: startBroker(config, context, sameCodes) };
    case 'http':
      // The web server receives for it.
      context.health.waiting('Waiting for a POST to /api/inbox');
      return { stop: () => undefined };
  }
}

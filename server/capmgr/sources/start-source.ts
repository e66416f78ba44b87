import type { Cancel } from '../../core/clock.js';
import type { SourceConfig } from '../../core/config/alerts.js';
import type { SourceContext } from '../../core/source.js';
import { ipawsFeed, nwsFeed, plainFeed } from './feeds.js';
import { startFolder } from './folder.js';
import { type Feed, Poller } from './poller.js';
import { startPrss } from './prss.js';

/** `sameCodes` narrows the feeds that can be asked by area. */
export function startSource(config: SourceConfig, context: SourceContext, sameCodes: readonly string[]): Cancel {
  const poll = (feed: Feed) => {
    const poller = new Poller(feed, context);
    return () => poller.stop();
  };
  switch (config.type) {
    case 'prss-udp':
    case 'prss-tcp':
      return startPrss(config, context);
    case 'ipaws':
      return poll(ipawsFeed(config, context));
    case 'nws':
      return poll(nwsFeed(config, sameCodes));
    case 'feed':
      return poll(plainFeed(config));
    case 'folder':
      return startFolder(config, context);
    case 'http':
      // The web server receives for it.
      context.health.waiting('Waiting for a POST to /api/inbox');
      return () => undefined;
  }
}

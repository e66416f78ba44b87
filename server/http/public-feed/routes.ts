/** Serves the public feed to anyone, from any origin. */
import { type Api, found } from '../api.js';
import { type FeedStation, FILE_NAMES, type FileName, type PublicFiles } from './files.js';

const ROUTES: Record<FileName, { summary: string; maxAgeSeconds: number }> = {
  'feed.json': { summary: 'What is in force, as JSON', maxAgeSeconds: 5 },
  'feed.atom': { summary: 'What is in force, as Atom with CAP', maxAgeSeconds: 5 },
  'feed-banner.js': { summary: 'A script that shows what is in force in any web page', maxAgeSeconds: 3600 },
};

export function publicFeedRoutes(api: Api, station: FeedStation, files: PublicFiles): void {
  for (const name of FILE_NAMES) {
    const { summary, maxAgeSeconds } = ROUTES[name];
    api.route(`GET /api/${name}`, { access: 'public', summary: `${summary}. Needs http.publicFeed.` }, (call) => {
      const { type, body, etag } = found(station.config.http.publicFeed && files.current[name], 'route');
      call.reply.headers({
        etag,
        // The banner judges expiry by this, and a box with no NTP knows the time only from its heartbeat.
        date: new Date(station.clock.now()).toUTCString(),
        'cache-control': `public, max-age=${maxAgeSeconds}`,
        'access-control-allow-origin': '*',
        'access-control-expose-headers': 'date, age, etag',
        'cross-origin-resource-policy': 'cross-origin',
      });
      // A proxy that compresses makes the tag a weak one.
      const known = call.request.headers['if-none-match']?.split(',').map((tag) => tag.trim().replace(/^W\//, ''));
      const isKnown = known?.includes(etag) || known?.includes('*');
      call.reply.code(isKnown ? 304 : 200).type(type);
      return isKnown ? '' : body;
    });
  }
}

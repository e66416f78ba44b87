/** The Weather Service's API: one poller for its alerts and one for its cancellations, so that neither waits for the other. */
import type { SourceConfig } from '../../config/alerts.js';
import type { SourceContext } from '../../contracts/source.js';
import { nwsCancellations, nwsFeed } from './feeds.js';
import { Poller } from './poller.js';
import type { ZoneMemory } from './zones.js';

export function startNws(
  config: Extract<SourceConfig, { type: 'nws' }>,
  context: SourceContext,
  sameCodes: readonly string[],
  zones: ZoneMemory,
): Pick<Poller, 'stop' | 'hurry'> {
  const alerts = new Poller(
    { ...nwsFeed(config, sameCodes, context, zones), recovered: () => cancellations.pollNow() },
    context,
  );
  const cancellations = new Poller(
    nwsCancellations(config, sameCodes, context),
    context,
    context.health.beside('cancellations', 'Alerts still arrive, but one that is canceled airs until it expires.'),
  );
  return {
    stop: () => [alerts, cancellations].forEach((poller) => poller.stop()),
    hurry: () => [alerts, cancellations].forEach((poller) => poller.hurry()),
  };
}

/** What is in force, for the station's website: served from here, and sent to a web server. */
import { Restartable } from '../../core/restartable.js';
import type { Api } from '../../http/api.js';
import { PublicFiles } from '../../http/public-feed/files.js';
import { publicFeedRoutes } from '../../http/public-feed/routes.js';
import { Upload } from '../../http/public-feed/upload.js';
import type { Appliance } from '../appliance.js';

export function startPublicFeed(appliance: Appliance): (api: Api) => void {
  const { station } = appliance;
  const files = new PublicFiles(station);
  const upload = new Restartable<Upload>();
  const sync = () =>
    upload.sync(
      [station.config.http.publicFeedUpload],
      (settings) => new Upload(settings, files, station.clock, station.report),
    );
  sync();
  appliance.on('configured', sync).on('closing', () => upload.stop());
  return (api) => publicFeedRoutes(api, station, files);
}

/** The history by event, the overview's map and timeline, and the bench's made-up outbreak. */
import { SituationMap } from '../../capmgr/screening/maps.js';
import { isBench } from '../../config/derived.js';
import type { Api } from '../../http/api.js';
import { historyRoutes } from '../../http/routes/history.js';
import { History } from '../../store/history.js';
import type { Appliance } from '../appliance.js';
import { OutbreakPlayer } from '../inputs/outbreak-player.js';

export function startHistory(appliance: Appliance): (api: Api) => void {
  const { station } = appliance;
  const ownCodes = () => station.manager.coverage.sameCodes;
  const history = new History(station.store.database, ownCodes);
  const map = new SituationMap();
  const outbreak = new OutbreakPlayer(station);
  appliance.on('closing', () => outbreak.halt()).on('configured', () => isBench(station.config) || outbreak.halt());

  return (api) =>
    historyRoutes(api, {
      history,
      clock: station.clock,
      map: () => map.of(station.manager.bulletins.open, station.manager.coverage),
      ownCodes,
      outbreak: () => (isBench(station.config) ? outbreak : undefined),
    });
}

/** Gives the dashboard the station log. */
import { stationId } from '../../config/derived.js';
import { Logbook } from '../../eas/logbook/logbook.js';
import { sheetCsv } from '../../eas/logbook/sheet-csv.js';
import type { Api } from '../../http/api.js';
import { complianceRoutes } from '../../http/routes/compliance.js';
import { logbookRoutes } from '../../http/routes/logbook.js';
import { LogbookStore } from '../../store/logbook-store.js';
import type { Appliance } from '../appliance.js';
import type { StatusReport } from '../status-report.js';
import { ChainChecker } from './chain-checker.js';

export function startLogbook(appliance: Appliance, _status: StatusReport): (api: Api) => void {
  const { station } = appliance;
  const { clock, secrets } = station;
  const logbook = new Logbook(new LogbookStore(station.store), clock, station.report);
  const checker = new ChainChecker(appliance.dataFolder, clock);
  appliance.on('closing', () => checker.stop());
  return (api) => {
    complianceRoutes(api, logbook);
    logbookRoutes(api, {
      logbook,
      csvOf: (sheet) => sheetCsv(secrets.clearMessages(sheet), stationId(station.config), clock.zone),
      checkChain: (fresh) => checker.check(fresh),
    });
  };
}

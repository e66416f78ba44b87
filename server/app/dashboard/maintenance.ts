/** Joins the maintenance routes to the privileged helper. */
import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { UPLOADED_UPDATE } from '../../contracts/maintenance.js';
import type { Api } from '../../http/api.js';
import { type MaintenanceBackend, maintenanceRoutes } from '../../http/routes/maintenance.js';
import { askHelper, hasHelper } from '../../system/helper-client.js';
import type { Appliance } from '../appliance.js';

export function startMaintenance({ station, eas, dataFolder }: Appliance): (api: Api) => void {
  const backend: MaintenanceBackend = {
    isAvailable: hasHelper,
    ask: askHelper,
    alertOnAir() {
      const [event] = station.real.open.filter(({ state }) => state === 'active').sort((a, b) => b.danger - a.danger);
      const [activation] = eas.encoder.playout.pending;
      return event?.name ?? (activation && `${activation.event} activation`);
    },
    async install(bytes, signature) {
      const path = join(dataFolder, UPLOADED_UPDATE);
      try {
        await writeFile(path, bytes);
        return await askHelper({ do: 'install-update', signature });
      } finally {
        await rm(path, { force: true });
      }
    },
  };
  return (api) => maintenanceRoutes(api, backend);
}

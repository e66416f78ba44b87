/** Looking after the box with no shell: addresses, time servers, a reboot and updates. */
import { z } from 'zod';
import {
  addressSchema,
  type HelperRequest,
  type MachineReport,
  MAX_UPDATE_BYTES,
  signatureSchema,
  timeServersSchema,
} from '../../contracts/maintenance.js';
import type { Api } from '../api.js';
import { Refused } from '../login/access.js';

export type { AddressSettings, InterfaceState, MachineReport } from '../../contracts/maintenance.js';

export interface MaintenanceBackend {
  isAvailable(): boolean;
  /** The name of an alert that the station is busy with, if there is one. */
  alertOnAir(): string | undefined;
  ask(request: HelperRequest): Promise<MachineReport>;
  install(bytes: Uint8Array, signature: string): Promise<MachineReport>;
}

export function maintenanceRoutes(api: Api, backend: MaintenanceBackend): void {
  const access = 'administrator';
  const query = z.object({ force: z.stringbool().default(false) });
  /** Gives the words that the audit log adds. */
  const allow = (force: boolean) => {
    const alert = backend.alertOnAir();
    if (alert && !force) throw new Refused(409, `An alert is on air: ${alert}. Wait until it ends, or force this.`);
    return alert ? `, forced during the ${alert}` : '';
  };
  const change = async (request: HelperRequest, action: string, audit: (action: string) => void) => {
    const report = await backend.ask(request);
    audit(action);
    return report;
  };

  api.route('GET /api/machine', { access, summary: 'The box’s interfaces, time servers and updates' }, async () =>
    backend.isAvailable() ? { available: true, ...(await backend.ask({ do: 'report' })) } : { available: false },
  );
  api.route(
    'POST /api/machine/address',
    {
      access,
      summary: 'Try an address on an interface. It is undone in five minutes unless it is kept',
      query,
      body: addressSchema,
    },
    ({ body, query, audit }) =>
      change(
        { do: 'try-address', settings: body },
        `tried ${body.address ?? 'DHCP'} on ${body.interface}${allow(query.force)}`,
        audit,
      ),
  );
  api.route(
    'POST /api/machine/address/keep',
    { access, summary: 'Keep the address that is being tried' },
    ({ audit }) => change({ do: 'keep-address' }, 'kept the new address', audit),
  );
  api.route('POST /api/machine/address/undo', { access, summary: 'Go back to the address before it' }, ({ audit }) =>
    change({ do: 'undo-address' }, 'undid the new address', audit),
  );
  api.route(
    'PUT /api/machine/time-servers',
    {
      access,
      summary: 'Set the time servers. With none, the system’s own are used',
      query,
      body: z.object({ servers: timeServersSchema }),
    },
    ({ body: { servers }, query, audit }) =>
      change(
        { do: 'set-time-servers', servers },
        `set the time servers to ${servers.join(', ') || 'the usual'}${allow(query.force)}`,
        audit,
      ),
  );
  api.route('POST /api/machine/reboot', { access, summary: 'Reboot the box', query }, ({ query, audit }) =>
    change({ do: 'reboot' }, `rebooted the box${allow(query.force)}`, audit),
  );
  api.route(
    'POST /api/machine/update',
    {
      access,
      summary: 'Install a signed package. If it does not come up healthy, the old one is put back',
      query: query.extend({ signature: signatureSchema }),
      upload: MAX_UPDATE_BYTES,
    },
    async ({ file, query, audit }) => {
      const forced = allow(query.force);
      const report = await backend.install(file, query.signature);
      audit(`started an update${forced}`);
      return report;
    },
  );
}

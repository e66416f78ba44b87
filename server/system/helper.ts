/** The privileged helper: one request in, one answer out. This list is all that the station can do as root. */
import { rmSync } from 'node:fs';
import { type HelperAnswer, type HelperRequest, requestSchema } from '../contracts/maintenance.js';
import { explainSystemError } from '../core/system-error.js';
import { InputError } from '../protocol/input-error.js';
import type { Machine } from './machine.js';
import { keepAddress, networkReport, tryAddress, undoAddress } from './network.js';
import { isUpdating, startUpdate, updateReport } from './update.js';

const TIME_SERVERS = '/etc/systemd/timesyncd.conf.d/capstan.conf';

export async function answer(machine: Machine, line: string): Promise<HelperAnswer> {
  try {
    const request = requestSchema.safeParse(JSON.parse(line));
    if (!request.success) throw new InputError('The helper does not do that.');
    await perform(machine, request.data);
    const timeServers = /^NTP=(.+)$/m.exec(machine.read(TIME_SERVERS) ?? '')?.[1]?.split(' ') ?? [];
    return { report: { ...(await networkReport(machine)), timeServers, update: updateReport(machine) } };
  } catch (error) {
    return { error: explainSystemError(error) };
  }
}

async function perform(machine: Machine, request: HelperRequest): Promise<unknown> {
  switch (request.do) {
    case 'report':
      return undefined;
    case 'try-address':
      return tryAddress(machine, request.settings);
    case 'keep-address':
      return keepAddress(machine);
    case 'undo-address':
      return undoAddress(machine);
    case 'set-time-servers':
      if (request.servers.length === 0) rmSync(machine.path(TIME_SERVERS), { force: true });
      else machine.write(TIME_SERVERS, `[Time]\nNTP=${request.servers.join(' ')}\n`, 0o644);
      return machine.run('systemctl', 'restart', 'systemd-timesyncd.service');
    case 'reboot':
      if (isUpdating(machine)) throw new InputError('An update is being installed. Wait until it has finished.');
      // In a moment, so that the answer can leave first.
      return machine.run(
        'systemd-run',
        '--collect',
        '--timer-property=AccuracySec=1s',
        '--on-active=3',
        'systemctl',
        'reboot',
      );
    case 'install-update':
      return startUpdate(machine, request.signature);
  }
}

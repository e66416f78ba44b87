import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import t from 'tap';
import { background, eventually, needs, serve } from '../support/processes.js';
import { tempFolder } from '../support/station.js';

t.test(
  'systemd is told that the service is ready, and then that it lives',
  needs('systemd-notify', 'socat'),
  async (t) => {
    const socket = join(tempFolder(), 'notify');
    const systemd = background(t, 'socat', ['-u', `UNIX-RECV:${socket}`, '-']);
    await eventually(() => existsSync(socket));
    await serve(t, undefined, { env: { NOTIFY_SOCKET: socket, WATCHDOG_USEC: '4000000' } });
    t.ok(await eventually(() => /^READY=1.*WATCHDOG=1.*WATCHDOG=1/s.test(systemd.output)));
    t.ok(await eventually(() => systemd.output.includes('STATUS=Output up, dashboard up')));
  },
);

t.test('the sandbox’s exposure is 4.0 or less', needs('systemd-analyze'), async (t) => {
  const report = execFileSync(
    'systemd-analyze',
    ['security', '--offline=true', fileURLToPath(new URL('../../systemd/capstan.service', import.meta.url))],
    { encoding: 'utf8', stdio: 'pipe' },
  );
  const [, exposure] = /exposure level for capstan.service: ([\d.]+)/.exec(report);
  t.ok(Number(exposure) <= 4, exposure);
});

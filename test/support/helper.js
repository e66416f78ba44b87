/** The real privileged helper on a socket, with a folder for its root and stand-ins for the system's programs. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, cpSync, existsSync, mkdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { commandLine, write } from './processes.js';
import { tempFolder } from './station.js';

const NMCLI = `case "$*" in
  *'device show') printf 'GENERAL.DEVICE:eth0\\nGENERAL.TYPE:ethernet\\nGENERAL.STATE:100 (connected)\\nIP4.ADDRESS[1]:192.0.2.15/24\\nIP4.GATEWAY:192.0.2.2\\nIP4.DNS[1]:192.0.2.3\\n\\nGENERAL.DEVICE:lo\\nGENERAL.TYPE:loopback\\n' ;;
  *--active) [ -e "$ROOT/unplugged" ] || sed -n 's/^uuid=\\(.*\\)/\\1:activated/p' "$ROOT"/run/NetworkManager/system-connections/* ;;
esac`;

/** Give `folder` and `env` to `serve`. */
export async function helper(t) {
  const root = tempFolder();
  const [bin, socket, folder] = [join(root, 'bin'), join(root, 'socket'), join(root, 'var/lib')];
  [bin, join(folder, 'capstan')].forEach((path) => mkdirSync(path, { recursive: true }));
  cpSync(new URL('../../systemd/update', import.meta.url), join(root, 'usr/lib/capstan/update'), { recursive: true });
  const programs = { nmcli: NMCLI, systemctl: '', 'systemd-run': '', 'dpkg-query': 'echo all 1.0' };
  for (const [name, script] of Object.entries(programs))
    chmodSync(write(bin, name, `#!/bin/sh\necho ${name} "$*" >>"$ROOT/calls"\n${script}\n`), 0o755);
  const env = { ...process.env, ROOT: root, PATH: `${bin}:${process.env.PATH}` };
  const server = createServer({ pauseOnConnect: true }, (client) => {
    spawn(...commandLine(['helper', '--root', root]), { env, stdio: [client, client, 'inherit'] });
    client.destroy();
  }).listen(socket);
  await once(server, 'listening');
  t.teardown(() => server.close());
  const read = (path) => (existsSync(join(root, path)) ? readFileSync(join(root, path), 'utf8') : undefined);
  return {
    root,
    socket,
    read,
    helperEnv: env,
    options: { env: { CAPSTAN_HELPER_SOCKET: socket }, args: ['--data', join(folder, 'capstan')] },
  };
}

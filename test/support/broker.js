/** Debian's mosquitto, with the example's access list and a certificate of its own. */
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { background, eventually, freePort, write } from './processes.js';
import { tempFolder } from './station.js';

const example = (name) => readFileSync(new URL(`../../examples/${name}`, import.meta.url), 'utf8');

export async function broker(t, users) {
  const [folder, port] = [tempFolder(), await freePort()];
  const options = { cwd: folder, stdio: 'pipe', env: { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` } };
  execFileSync(
    'openssl',
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=broker -addext subjectAltName=IP:127.0.0.1 -keyout broker.key -out broker.crt'.split(
      ' ',
    ),
    options,
  );
  execFileSync(
    'mosquitto_passwd',
    ['-U', write(folder, 'passwords', users.map((user) => `${user}:secret-${user}\n`).join(''))],
    options,
  );
  write(folder, 'mosquitto.acl', example('mosquitto.acl'));
  write(
    folder,
    'mosquitto.conf',
    `user ${userInfo().username}\n${example('mosquitto.conf').replaceAll('/etc/mosquitto', folder).replace('8883', `${port} 127.0.0.1`)}`,
  );
  let child;
  const start = () => {
    child = background(t, 'sh', ['-c', 'ulimit -n "$(ulimit -Hn)"; exec mosquitto -c mosquitto.conf'], options);
    return eventually(() => child.output.includes('running'));
  };
  await start();
  const authority = join(folder, 'broker.crt');
  const login = (user) => ({ url: `mqtts://127.0.0.1:${port}`, user, password: `secret-${user}`, authority });
  return { start, login, stop: () => (child.kill('SIGKILL'), child.ended) };
}

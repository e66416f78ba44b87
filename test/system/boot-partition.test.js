/** The script that reads the boot partition, with folders of its own for /etc and /var/lib, and no other users to be. */
import { spawnSync } from 'node:child_process';
import { generateKeyPairSync } from 'node:crypto';
import { chmodSync, copyFileSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import t from 'tap';
import { Accounts } from '#server/http/login/accounts.js';
import { needsNamespace } from '../support/pi.js';
import { MAIN, NODE, PASSWORD, serve, write } from '../support/processes.js';
import { tempFolder, WWNO } from '../support/station.js';

const SCRIPT = fileURLToPath(new URL('../../systemd/take-configuration', import.meta.url));
const PROGRAMS = {
  runuser: 'shift 3; exec "$@"',
  install: 'for last; do :; done; mkdir -p "$last"',
  capstan: `exec ${NODE.join(' ')} ${MAIN} "$@"`,
  sshd: '',
};

t.test(
  'files on the card are taken up or refused with the cause, and the first code lasts until it is used',
  needsNamespace,
  async (t) => {
    const [boot, etc, lib, bin] = [tempFolder(), tempFolder(), tempFolder(), tempFolder()];
    const data = join(lib, 'capstan');
    mkdirSync(data);
    copyFileSync('/etc/passwd', join(etc, 'passwd'));
    for (const [name, script] of Object.entries(PROGRAMS)) chmodSync(write(bin, name, `#!/bin/sh\n${script}\n`), 0o755);
    const mounts = 'mount --bind "$0" /etc; mount --bind "$1" /var/lib; shift; exec "$@"';
    const command = ['--user', '--map-root-user', '--mount', 'sh', '-ec', mounts, etc, lib, 'sh', SCRIPT, boot];
    const start = () =>
      spawnSync('unshare', command, { env: { ...process.env, PATH: `${bin}:${process.env.PATH}` } }).status;
    const onCard = (name) => readFileSync(join(boot, name), 'utf8');
    const keys = generateKeyPairSync('ed25519');
    const publicKey = keys.publicKey.export({ type: 'spki', format: 'pem' });

    write(boot, 'capstan.json', { staton: {} });
    write(boot, 'capstan-ssh-key.pub', keys.privateKey.export({ type: 'pkcs8', format: 'pem' }));
    write(boot, 'capstan-update-key.pem', `\ufeff${publicKey.replaceAll('\n', '\r\n')}`);
    t.equal(start(), 1);
    t.match(onCard('capstan-problem.txt'), /Did you mean "station"[^]*not an SSH public key/);
    const folder = join(etc, 'capstan/update-keys');
    t.equal(
      readFileSync(join(folder, readdirSync(folder)[0]), 'utf8'),
      publicKey,
      'one bad file does not cost the others',
    );
    const [code] = onCard('capstan-first-code.txt').split('\r');
    t.match(code, /^\w{4}-\w{4}$/);

    spawnSync('rm', [join(boot, 'capstan-ssh-key.pub')]);
    write(boot, 'capstan.json', WWNO);
    t.equal(start(), 0);
    t.same(
      [readdirSync(boot), JSON.parse(readFileSync(join(data, 'capstan.json')))],
      [['capstan-first-code.txt'], WWNO],
    );
    t.equal(new Accounts(data).firstCode, code);

    const station = await serve(t, undefined, { args: ['--data', data] });
    await station.api('POST /first-account', { name: 'engineer', password: PASSWORD, code });
    t.equal(start(), 0);
    t.same(readdirSync(boot), []);
  },
);

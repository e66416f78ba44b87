// Brings a clone to where it can run: dependencies, the build, and with --tests the Debian packages that the tests use.
// It imports nothing from node_modules, and does nothing that is already done.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

/** Each program that the tests run, and its package. */
const TEST_PROGRAMS = {
  aplay: 'alsa-utils',
  chromium: 'chromium',
  'espeak-ng': 'espeak-ng',
  ffmpeg: 'ffmpeg',
  icecast2: 'icecast2',
  ip: 'iproute2',
  'multimon-ng': 'multimon-ng',
  openssl: 'openssl',
  pgrep: 'procps',
  snmpwalk: 'snmp',
  socat: 'socat',
  xmlsec1: 'xmlsec1',
};

const run = (command, ...args) =>
  execFileSync(command, args, { stdio: ['ignore', 2, 2], env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } });
const changedMs = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const newestIn = (folder) =>
  Math.max(...readdirSync(folder, { recursive: true }).map((name) => changedMs(join(folder, name))));
const isInstalled = (program) =>
  [...process.env.PATH.split(delimiter), '/usr/sbin'].some((folder) => existsSync(join(folder, program)));

function installPackages() {
  const missing = [
    ...new Set(Object.entries(TEST_PROGRAMS).flatMap(([program, name]) => (isInstalled(program) ? [] : name))),
  ];
  if (missing.length === 0) return;
  const asRoot = process.getuid?.() === 0 ? [] : ['sudo', '-n'];
  if (!isInstalled('apt-get') || spawnSync('env', [...asRoot, 'true']).status !== 0) {
    console.error(
      `The tests need programs that cannot be installed from here. On Debian:\n  sudo apt-get install ${missing.join(' ')}`,
    );
    process.exit(1);
  }
  run('env', ...asRoot, 'apt-get', 'update', '-qq');
  run(
    'env',
    ...asRoot,
    'env',
    'DEBIAN_FRONTEND=noninteractive',
    'apt-get',
    'install',
    '-y',
    '-qq',
    '--no-install-recommends',
    ...missing,
  );
}

if (process.argv.includes('--tests')) installPackages();
// Installing also builds, through the "prepare" script.
if (changedMs('node_modules/.package-lock.json') < changedMs('package-lock.json'))
  run('npm', 'ci', '--include=dev', '--no-audit', '--no-fund');
if (changedMs('dist/web/index.html') < Math.max(newestIn('server'), newestIn('web'))) run('npm', 'run', 'build');

// Brings a clone to where it can run: dependencies, the build, and with --tests the Debian packages that the tests use.
// It imports nothing from node_modules, and does nothing that is already done.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const INSTALLED = 'node_modules/.package-lock.json';
/** Each program that the tests run, and its package. */
const TEST_PROGRAMS = {
  aplay: 'alsa-utils',
  chromium: 'chromium',
  'espeak-ng': 'espeak-ng',
  ffmpeg: 'ffmpeg',
  flite: 'flite',
  icecast2: 'icecast2',
  ip: 'iproute2',
  'multimon-ng': 'multimon-ng',
  mosquitto: 'mosquitto',
  nft: 'nftables',
  openssl: 'openssl',
  pgrep: 'procps',
  prosody: 'prosody',
  snmpwalk: 'snmp',
  socat: 'socat',
  xmlsec1: 'xmlsec1',
};

// node-gyp downloads Node's headers unless it is shown those that came with Node, and uses one core unless told.
const nodeFolder = join(process.execPath, '../..');
const env = {
  JOBS: 'max',
  ...(existsSync(join(nodeFolder, 'include/node/node.h')) && { npm_config_nodedir: nodeFolder }),
  ...process.env,
};

async function run(command, ...args) {
  const [status] = await once(spawn(command, args, { stdio: ['ignore', 2, 2], env }), 'exit');
  if (status !== 0) throw new Error(`Setup stopped, because this failed: ${command} ${args.join(' ')}`);
}
const changedMs = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const newestIn = (folder) =>
  Math.max(...readdirSync(folder, { recursive: true }).map((name) => changedMs(join(folder, name))));
const isInstalled = (program) =>
  [...process.env.PATH.split(delimiter), '/usr/sbin'].some((folder) => existsSync(join(folder, program)));

async function installPackages() {
  const missing = [
    ...new Set(Object.entries(TEST_PROGRAMS).flatMap(([program, name]) => (isInstalled(program) ? [] : name))),
  ];
  if (missing.length === 0) return;
  const asRoot = process.getuid?.() === 0 ? [] : ['sudo', '-n'];
  if (!isInstalled('apt-get') || spawnSync('env', [...asRoot, 'true']).status !== 0) {
    console.error(
      `Some tests will be skipped, because programs that they need cannot be installed from here. On Debian:\n  sudo apt-get install ${missing.join(' ')}`,
    );
    return;
  }
  const apt = (...args) => run('env', ...asRoot, 'env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq', ...args);
  await apt('update');
  await apt('install', '-y', '--no-install-recommends', ...missing);
}

/** Its build links to this folder by its full path, and so does not survive a move. */
function tapIsBuilt() {
  const link = '.tap/plugins/node_modules/@tapjs/core';
  return (
    changedMs('node_modules/@tapjs/test/test-built/dist/esm/index.js') > changedMs(INSTALLED) &&
    existsSync(link) &&
    realpathSync(link) === realpathSync('node_modules/@tapjs/core')
  );
}

async function build(forTests) {
  // Installing also builds, through the "prepare" script.
  if (changedMs(INSTALLED) < changedMs('package-lock.json'))
    await run('npm', 'ci', '--include=dev', '--no-audit', '--no-fund');
  if (changedMs('dist/web/index.html') < Math.max(newestIn('server'), newestIn('web')))
    await run('npm', 'run', 'build');
  // Left to itself, tap drops the plugins that .taprc names only after a first run in which they slow every test.
  if (forTests && !tapIsBuilt()) await run('npx', 'tap', 'build');
}

const forTests = process.argv.includes('--tests');
// Each runs to its end, so that a failed build never leaves the packages half installed.
for (const { reason } of await Promise.allSettled([forTests && installPackages(), build(forTests)])) {
  if (!reason) continue;
  console.error(reason.message);
  process.exitCode = 1;
}

/** Checks an uploaded package, and hands it to `install-update`, which runs apart from the package that it replaces. */
import { createPublicKey, verify } from 'node:crypto';
import {
  closeSync,
  constants,
  existsSync,
  fstatSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
} from 'node:fs';
import { join } from 'node:path';
import { type MachineReport, MAX_UPDATE_BYTES, UPLOADED_UPDATE } from '../contracts/maintenance.js';
import { InputError } from '../protocol/input-error.js';
import type { Machine } from './machine.js';

/** Only root can write here. If the dashboard could add a key, its password would be root's. */
const KEYS = '/etc/capstan/update-keys';
const WORK = '/var/lib/capstan-update';
const UNIT = 'capstan-update.service';
const SHIPPED = '/usr/lib/capstan/update';

function keyNames(machine: Machine): string[] {
  return existsSync(machine.path(KEYS)) ? readdirSync(machine.path(KEYS)).filter((name) => name.endsWith('.pem')) : [];
}

export function isUpdating(machine: Machine): boolean {
  return existsSync(machine.path(`${WORK}/new.deb`));
}

export function updateReport(machine: Machine): MachineReport['update'] {
  const keys = keyNames(machine);
  if (isUpdating(machine)) return { keys, state: 'installing' };
  const [state, ...detail] = machine.read(`${WORK}/outcome`)?.trim().split(' ') ?? [];
  return { keys, state: state as MachineReport['update']['state'], detail: detail.join(' ') || undefined };
}

export async function startUpdate(machine: Machine, signature: string): Promise<void> {
  if (isUpdating(machine)) throw new InputError('An update is being installed already.');
  const keys = keyNames(machine);
  if (keys.length === 0) throw new InputError('This box has no update key. Put one on its boot partition first.');
  const bytes = readUpload(machine.path(join('/var/lib/capstan', UPLOADED_UPDATE)));
  if (!keys.some((name) => isSignedBy(machine.read(`${KEYS}/${name}`)!, bytes, signature)))
    throw new InputError('The signature does not match this file and any key on the box. Nothing was installed.');

  // What is installed is the bytes that were checked, and not the station's file, which could change meanwhile.
  const checked = machine.path(`${WORK}/checked.deb`);
  machine.write(`${WORK}/checked.deb`, bytes);
  try {
    await checkPackage(machine, checked);
    machine.write(`${WORK}/install-update`, machine.read(`${SHIPPED}/install-update`)!);
    machine.write(`/etc/systemd/system/${UNIT}`, machine.read(`${SHIPPED}/${UNIT}`)!, 0o644);
    await machine.run('systemctl', 'enable', UNIT);
    // A power cut as the last update finished can leave its mark, which would put back the version before that one.
    rmSync(machine.path(`${WORK}/started`), { force: true });
    renameSync(checked, machine.path(`${WORK}/new.deb`));
  } finally {
    rmSync(checked, { force: true });
  }
  await machine.run('systemctl', 'start', '--no-block', UNIT);
}

/** The station's folder is not to be trusted with root's rights, so a link or a pipe there is refused. */
function readUpload(path: string): Buffer {
  const descriptor = openSync(path, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
  try {
    const file = fstatSync(descriptor);
    if (!file.isFile() || file.size > MAX_UPDATE_BYTES) throw new InputError('The upload is not a package file.');
    return readFileSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

function isSignedBy(pem: string, bytes: Buffer, signature: string): boolean {
  try {
    const key = createPublicKey(pem);
    const digest = key.asymmetricKeyType?.startsWith('ed') ? null : 'sha256';
    return verify(digest, bytes, key, Buffer.from(signature, 'base64'));
  } catch {
    return false;
  }
}

async function checkPackage(machine: Machine, path: string): Promise<void> {
  const shown = await machine
    .run('dpkg-deb', '--show', '--showformat=${Package} ${Architecture} ${Version}', path)
    .catch(() => '');
  const [name, architecture, version = ''] = shown.split(' ');
  const [ownArchitecture, installed = ''] = (
    await machine.run('dpkg-query', '--show', '--showformat=${Architecture} ${Version}', 'capstan')
  ).split(' ');
  if (name !== 'capstan') throw new InputError('The file is signed, but it is not a Capstan package.');
  if (architecture !== ownArchitecture)
    throw new InputError(`The package is for ${architecture}, and this box is ${ownArchitecture}.`);
  await machine.run('dpkg', '--compare-versions', version, 'ge', installed).catch(() => {
    throw new InputError(`The package is version ${version}, which is older than the installed ${installed}.`);
  });
}

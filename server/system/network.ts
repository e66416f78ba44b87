/**
 * Addresses, through NetworkManager. A new one is first a profile in /run, which a timer removes and a reboot forgets, so
 * a mistake cannot strand a box that is an hour away. Only when the dashboard is reached again is it stored.
 */
import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import { BlockList } from 'node:net';
import { uptime } from 'node:os';
import {
  ADDRESS_TRIAL_SECONDS,
  type AddressSettings,
  type InterfaceState,
  type MachineReport,
} from '../contracts/maintenance.js';
import { InputError } from '../protocol/input-error.js';
import type { Machine } from './machine.js';

const TRIAL_NOTE = '/run/capstan-helper/address-trial.json';
const TRIAL_PROFILE = '/run/NetworkManager/system-connections/capstan-trial.nmconnection';
const UNDO_UNIT = 'capstan-undo-address';
const keptProfile = (name: string) => `/etc/NetworkManager/system-connections/capstan-${name}.nmconnection`;
const keptNote = (name: string) => `/etc/capstan/address-${name}.json`;

interface Trial {
  settings: AddressSettings;
  uuid: string;
  /** In seconds since the boot. */
  endsAt: number;
}

const parsed = <Value>(text: string | undefined) => (text === undefined ? undefined : (JSON.parse(text) as Value));
const trialOf = (machine: Machine) => parsed<Trial>(machine.read(TRIAL_NOTE));

export async function networkReport(machine: Machine): Promise<Pick<MachineReport, 'interfaces' | 'trial'>> {
  const trial = trialOf(machine);
  return {
    interfaces: await interfacesOf(machine).catch(() => undefined),
    trial: trial && { ...trial.settings, secondsLeft: Math.max(0, Math.round(trial.endsAt - uptime())) },
  };
}

async function interfacesOf(machine: Machine): Promise<InterfaceState[]> {
  const fields = 'GENERAL.DEVICE,GENERAL.TYPE,GENERAL.STATE,IP4.ADDRESS,IP4.GATEWAY,IP4.DNS';
  const devices = (await machine.run('nmcli', '--terse', '--fields', fields, 'device', 'show')).split(/\n\n+/);
  return devices.flatMap((text) => {
    const values = (key: string) =>
      Array.from(text.matchAll(new RegExp(`^${key}(?:\\[\\d+\\])?:(.+)$`, 'gm')), ([, value]) => value!);
    const [name = ''] = values('GENERAL.DEVICE');
    if (values('GENERAL.TYPE')[0] !== 'ethernet') return [];
    return {
      name,
      connected: parseInt(values('GENERAL.STATE')[0] ?? '') === 100,
      addresses: values('IP4.ADDRESS'),
      gateway: values('IP4.GATEWAY')[0],
      dns: values('IP4.DNS'),
      settings: parsed<AddressSettings>(machine.read(keptNote(name))),
    };
  });
}

export async function tryAddress(machine: Machine, settings: AddressSettings): Promise<void> {
  if (trialOf(machine)) throw new InputError('Another change of address is being tried. Keep it or undo it first.');
  const known = await interfacesOf(machine);
  if (!known.some(({ name }) => name === settings.interface))
    throw new InputError(`There is no wired interface named ${settings.interface}.`);
  checkGateway(settings);
  const trial: Trial = { settings, uuid: randomUUID(), endsAt: uptime() + ADDRESS_TRIAL_SECONDS };
  // The way back is set before anything changes.
  const timer = ['--collect', '--timer-property=AccuracySec=1s'];
  await machine.run(
    'systemd-run',
    ...timer,
    `--unit=${UNDO_UNIT}`,
    `--on-active=${ADDRESS_TRIAL_SECONDS}`,
    '/usr/bin/capstan',
    'helper',
    'undo-address',
  );
  machine.write(TRIAL_NOTE, JSON.stringify(trial));
  try {
    machine.write(TRIAL_PROFILE, profileOf(trial, 200));
    await machine.run('nmcli', 'connection', 'reload');
    // In a moment, so that the answer can still leave by the old address.
    await machine.run('systemd-run', ...timer, '--on-active=3', 'nmcli', '--wait', '0', 'connection', 'up', trial.uuid);
  } catch (error) {
    await undoAddress(machine).catch(() => undefined);
    throw error;
  }
}

export async function keepAddress(machine: Machine): Promise<void> {
  const trial = trialOf(machine);
  if (!trial) throw new InputError('No change of address is being tried. It may have been undone already.');
  const name = trial.settings.interface;
  const active = await machine.run('nmcli', '--terse', '--fields', 'UUID,STATE', 'connection', 'show', '--active');
  // Reaching the dashboard proves nothing while the old address is still the one in use.
  if (!active.split('\n').includes(`${trial.uuid}:activated`))
    throw new InputError(`The new settings are not in use on ${name} yet. Check its cable, and try again in a moment.`);
  machine.write(keptProfile(name), profileOf(trial, 100));
  machine.write(keptNote(name), JSON.stringify(trial.settings));
  await endTrial(machine);
}

/** With its profile gone, NetworkManager goes back to the best of the others by itself. */
export async function undoAddress(machine: Machine): Promise<void> {
  if (trialOf(machine)) await endTrial(machine);
}

async function endTrial(machine: Machine): Promise<void> {
  rmSync(machine.path(TRIAL_PROFILE), { force: true });
  await machine.run('nmcli', 'connection', 'reload');
  rmSync(machine.path(TRIAL_NOTE));
  // A timer that has fired is gone already.
  await machine.run('systemctl', 'stop', `${UNDO_UNIT}.timer`).catch(() => undefined);
}

function checkGateway({ address, gateway }: AddressSettings): void {
  if (!gateway) return;
  if (!address) throw new InputError('A gateway can be given only with a fixed address.');
  const [own = '', bits] = address.split('/');
  const network = new BlockList();
  network.addSubnet(own, Number(bits));
  if (!network.check(gateway) || gateway === own)
    throw new InputError(`The gateway ${gateway} must be another address within ${address}.`);
}

function profileOf({ settings: { interface: name, address, gateway, dns }, uuid }: Trial, priority: number): string {
  return [
    '[connection]',
    `id=Capstan ${name}`,
    `uuid=${uuid}`,
    'type=ethernet',
    `interface-name=${name}`,
    `autoconnect-priority=${priority}`,
    // A DHCP server that is down after a power cut must be waited for without end.
    'autoconnect-retries=0',
    '[ipv4]',
    `method=${address ? 'manual' : 'auto'}`,
    ...(address ? [`address1=${address}${gateway ? `,${gateway}` : ''}`] : []),
    ...(dns.length > 0 ? [`dns=${dns.join(';')};`] : []),
    'may-fail=false',
    '[ipv6]',
    'method=auto',
    '',
  ].join('\n');
}

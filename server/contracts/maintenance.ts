/** All that the station may ask of its privileged helper. Both ends hold a request to this. */
import { isIPv4 } from 'node:net';
import { z } from 'zod';

export const HELPER_SOCKET = '/run/capstan-helper.sock';
/** In the data folder, where the station leaves an update for the helper. */
export const UPLOADED_UPDATE = 'uploaded-update.deb';
export const MAX_UPDATE_BYTES = 150e6;
/** Long enough to find the new address and log in there. */
export const ADDRESS_TRIAL_SECONDS = 300;

const ipv4 = z.string().trim().refine(isIPv4, { error: 'must be an IPv4 address, such as 192.168.1.1' });

export const addressSchema = z.strictObject({
  interface: z.string().regex(/^[a-z\d][\w.-]{0,14}$/i, { error: 'must be an interface’s name, such as eth0' }),
  /** Without it, DHCP. */
  address: z
    .string()
    .trim()
    .refine((text) => /^[^/]+\/([1-9]|[12]\d|3[0-2])$/.test(text) && isIPv4(text.split('/')[0]!), {
      error: 'must be an address and its prefix, such as 192.168.1.20/24',
    })
    .optional(),
  gateway: ipv4.optional(),
  dns: z.array(ipv4).max(3).default([]),
});
export type AddressSettings = z.output<typeof addressSchema>;

export const timeServersSchema = z
  .array(
    z
      .string()
      .trim()
      .regex(/^[a-z\d][a-z\d.:-]{0,252}$/i, { error: 'must be a host name or an IP address' }),
  )
  .max(8);

export const signatureSchema = z.base64({ error: 'must be the signature file in base64' }).min(40).max(2000);

export const requestSchema = z.discriminatedUnion('do', [
  z.strictObject({ do: z.literal('report') }),
  z.strictObject({ do: z.literal('try-address'), settings: addressSchema }),
  z.strictObject({ do: z.literal('keep-address') }),
  z.strictObject({ do: z.literal('undo-address') }),
  z.strictObject({ do: z.literal('set-time-servers'), servers: timeServersSchema }),
  z.strictObject({ do: z.literal('reboot') }),
  z.strictObject({ do: z.literal('install-update'), signature: signatureSchema }),
]);
export type HelperRequest = z.output<typeof requestSchema>;

export interface InterfaceState {
  name: string;
  connected: boolean;
  /** As they are now, with their prefixes. */
  addresses: string[];
  gateway?: string;
  dns: string[];
  /** What was set here, if anything was. */
  settings?: AddressSettings;
}

export interface MachineReport {
  /** Undefined where NetworkManager does not run. */
  interfaces?: InterfaceState[];
  /** A change of address that is undone unless it is kept. */
  trial?: AddressSettings & { secondsLeft: number };
  /** Empty for the system's own. */
  timeServers: string[];
  update: {
    /** The names of the keys that may sign one. */
    keys: string[];
    state?: 'installing' | 'installed' | 'rolled-back' | 'failed';
    detail?: string;
  };
}

export type HelperAnswer = { report: MachineReport } | { error: string };

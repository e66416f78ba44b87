/** An activation's message: the alert's own audio, else speech, else nothing. Each failure falls to the next. */
import { lookup } from 'node:dns';
import { isIP, type LookupFunction } from 'node:net';
import { networkInterfaces } from 'node:os';
import type { EasConfig } from '../../config/eas.js';
import type { Script } from '../../core/alert/activation.js';
import { VERSION } from '../../core/version.js';
import { WebClient } from '../../links/http.js';
import { senderFilter } from '../../links/link.js';
import type { Resource } from '../../protocol/cap/alert.js';
import { messageOf } from '../../protocol/input-error.js';
import { AUDIO_RATE_HZ } from '../../protocol/same/burst.js';
import { speak } from '../speech/speech.js';
import { decodeAudio } from './decode-audio.js';
import { silence } from './signals.js';

/** How an activation's detail starts when its message is the sender's own. */
export const OWN_AUDIO = 'the alert’s own audio';
/** 60 dB below full scale. */
const SILENCE = 0.001;

const isSpecialAddress = senderFilter([
  '0.0.0.0/8',
  '10.0.0.0/8',
  '100.64.0.0/10',
  '127.0.0.0/8',
  '169.254.0.0/16',
  '172.16.0.0/12',
  '192.0.0.0/24',
  '192.168.0.0/16',
  '198.18.0.0/15',
  '224.0.0.0/3',
  '::/96',
  '64:ff9b::/96',
  'fc00::/7',
  'fe80::/10',
  'ff00::/8',
]);

/** Private and local ranges, and whatever network this machine is on, which may have public addresses. */
export function isOwnNetwork(address: string): boolean {
  const attached = Object.values(networkInterfaces()).flatMap(
    (addresses) => addresses?.flatMap(({ cidr }) => cidr ?? []) ?? [],
  );
  return isSpecialAddress(address) || senderFilter(attached)(address);
}

/** The check is on the address that is then connected to, so a name cannot answer differently the second time. */
const publicOnly: LookupFunction = (hostname, options, done) => {
  lookup(hostname, { ...options, all: true }, (error, addresses) => {
    if (error) done(error, []);
    else if (addresses.some(({ address }) => isOwnNetwork(address)))
      done(new Error(`${hostname} is on the station's own network`), []);
    else if (options.all) done(null, addresses);
    else done(null, addresses[0]!.address, addresses[0]!.family);
  });
};

export interface MessageAudio {
  samples: Float32Array;
  /** Where it came from, with what failed on the way. */
  detail: string;
}

export async function messageAudio(script: Script, settings: EasConfig, maxSeconds: number): Promise<MessageAudio> {
  const failures: string[] = [];
  const sources: [string, (() => Promise<Float32Array>) | undefined][] = [
    [OWN_AUDIO, script.audio && (async () => decodeAudio(await audioBytes(script.audio!, settings.audio), maxSeconds))],
    [
      'speech',
      script.text && settings.speech.command?.length !== 0
        ? async () => (await speak(script, settings.speech, maxSeconds)).samples
        : undefined,
    ],
  ];
  for (const [name, produce] of sources) {
    try {
      const samples = await produce?.();
      if (samples && !samples.some((sample) => Math.abs(sample) > SILENCE)) throw new Error('it is silent');
      if (samples)
        return { samples: samples.subarray(0, maxSeconds * AUDIO_RATE_HZ), detail: [name, ...failures].join('; ') };
    } catch (error) {
      failures.push(`${name} failed: ${messageOf(error)}`);
    }
  }
  return { samples: silence(0), detail: ['codes only', ...failures].join('; ') };
}

/** Its stated size and digest are not checked, because in real alerts they are wrong. The XML signature covers it. */
async function audioBytes({ base64, uri = '' }: Resource, settings: EasConfig['audio']): Promise<Buffer> {
  if (base64) return Buffer.from(base64, 'base64');
  if (!settings.fetch) throw new Error('fetching is off');
  const open = settings.allowPrivateNetworks;
  const client = new WebClient({
    timeoutMs: settings.timeoutSeconds * 1000,
    maxBytes: settings.maxMegabytes * 1e6,
    userAgent: `Capstan/${VERSION}`,
    lookup: open ? undefined : publicOnly,
    mayContact({ hostname }) {
      const literal = hostname.replace(/^\[|\]$/g, '');
      return open || !isIP(literal) || !isOwnNetwork(literal);
    },
  });
  try {
    return (await client.request(new URL(uri))).bytes;
  } finally {
    client.close();
  }
}

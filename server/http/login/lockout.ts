/**
 * Settings under which the dashboard could not listen, or would shut out whoever saves them. Once saved, they could not
 * be put right from the dashboard.
 */
import { once } from 'node:events';
import { createServer } from 'node:net';
import { createSecureContext } from 'node:tls';
import type { Problem } from '../../config/consistency.js';
import type { Config } from '../../config/schema.js';
import { explainSystemError } from '../../core/system-error.js';
import { suppliedCertificate } from '../certificate.js';
import { admits, caller } from './networks.js';

type Settings = Config['http'];

export async function findLockouts(next: Settings, present: Settings): Promise<Problem[]> {
  return [...networkProblems(next), ...certificateProblems(next, present), ...(await addressProblems(next, present))];
}

function networkProblems({ allow }: Settings): Problem[] {
  const address = caller.getStore();
  if (address === undefined || admits(allow, address)) return [];
  return [{ key: 'http.allow', message: `would lock you out. Add your own address, ${address}, or its network.` }];
}

function certificateProblems({ https }: Settings, present: Settings): Problem[] {
  if (JSON.stringify(https) === JSON.stringify(present.https)) return [];
  try {
    createSecureContext(suppliedCertificate(https));
    return [];
  } catch (error) {
    const isUnread = 'syscall' in (error as Error);
    const cause = isUnread ? explainSystemError(error) : 'they are not a PEM certificate and its own private key';
    return [{ key: 'http.https', message: `the certificate and key cannot be used: ${cause}` }];
  }
}

async function addressProblems({ host, port }: Settings, present: Settings): Promise<Problem[]> {
  if (host === present.host && port === present.port) return [];
  // The present port is held by the dashboard itself.
  const probe = createServer().listen({ host, port: port === present.port ? 0 : port });
  try {
    await once(probe, 'listening');
    await once(probe.close(), 'close');
    return [];
  } catch (error) {
    return ['EADDRINUSE', 'EACCES'].includes((error as NodeJS.ErrnoException).code ?? '')
      ? [{ key: 'http.port', message: `cannot be used: ${explainSystemError(error)}` }]
      : [{ key: 'http.host', message: 'is not an address of this machine. 0.0.0.0 is every one.' }];
  }
}

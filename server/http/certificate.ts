/** The certificate for HTTPS: the one supplied, or the station's own, made at first use. */
import { existsSync, readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import type { Config } from '../config/schema.js';
import { writeAtomically } from '../links/atomic-file.js';

export function suppliedCertificate(https: Config['http']['https']): { cert: Buffer; key: Buffer } | undefined {
  if (!https?.certificate) return undefined;
  return { cert: readFileSync(https.certificate), key: readFileSync(https.key ?? https.certificate) };
}

export async function loadCertificate(
  { https, hostNames }: Config['http'],
  dataFolder: string,
): Promise<{ cert: Buffer; key: Buffer } | undefined> {
  if (!https) return undefined;
  if (https.certificate) return suppliedCertificate(https);

  const path = join(dataFolder, 'own-certificate.pem');
  const pem = existsSync(path)
    ? readFileSync(path)
    : await makeCertificate([hostname(), `${hostname()}.local`, 'capstan.local', 'localhost', ...hostNames]);
  try {
    if (!existsSync(path)) writeAtomically(path, pem);
  } catch {
    // On a disk that takes no writes, the dashboard is needed more than ever. It gets a new certificate at each start.
  }
  return { cert: pem, key: pem };
}

/** Its dates are fixed, because a Pi's clock may not be set yet. */
async function makeCertificate(names: string[]): Promise<Buffer> {
  const { generate } = await import('selfsigned');
  const made = await generate([{ name: 'commonName', value: 'Capstan' }], {
    keyType: 'ec',
    algorithm: 'sha256',
    notBeforeDate: new Date('2026-01-01'),
    notAfterDate: new Date('2049-12-31'),
    extensions: [
      {
        name: 'subjectAltName',
        altNames: [...[...new Set(names)].map((value) => ({ type: 2 as const, value })), { type: 7, ip: '127.0.0.1' }],
      },
    ],
  });
  return Buffer.from(`${made.private}\n${made.cert}\n`);
}

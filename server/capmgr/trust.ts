/** Whether an intact signature comes from an authority that the station trusts. */
import { createPublicKey, type KeyObject, X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { ConfigError } from '../core/config/load.js';
import type { SignatureState } from '../core/decision.js';
import { explainSystemError } from '../core/system-error.js';
import type { Signature } from '../protocol/cap/signature.js';
import { decodeText } from '../protocol/text-encoding.js';

export interface Verdict {
  state: SignatureState;
  detail: string;
}

export class TrustAnchors {
  readonly #certificates: X509Certificate[] = [];
  readonly #keys: KeyObject[] = [];

  constructor(files: readonly string[]) {
    files.forEach((file, i) => {
      try {
        this.#add(readFileSync(file));
      } catch (error) {
        const why = (error as NodeJS.ErrnoException).syscall
          ? explainSystemError(error)
          : 'it holds no certificate or public key';
        throw new ConfigError([{ key: `policy.trustAnchors[${i}]`, message: `${file}: ${why}` }]);
      }
    });
  }

  /** Certificates are judged at the alert's own time, so that an old alert checks as it did then. */
  judge(signature: Signature, sentMs: number): Verdict {
    if (signature.state === 'none') return { state: 'none', detail: 'it is not signed' };
    if (signature.state === 'invalid')
      return { state: 'invalid', detail: `its signature is invalid: ${signature.problem}` };
    const [signer, ...carried] = signature.certificates;
    if (this.#keys.some((key) => key.equals(signature.key)) || (signer && this.#chains(signer, carried, sentMs))) {
      return { state: 'valid', detail: 'its signature is valid' };
    }
    const why =
      signer && !inForce(signer, sentMs)
        ? 'its certificate was not in force when it was sent'
        : 'it comes from no configured authority';
    return { state: 'untrusted', detail: `its signature is intact, but ${why}` };
  }

  #chains(certificate: X509Certificate, carried: X509Certificate[], atMs: number): boolean {
    const issued = (issuer: X509Certificate) =>
      issuer.ca && inForce(issuer, atMs) && certificate.checkIssued(issuer) && certificate.verify(issuer.publicKey);
    if (!inForce(certificate, atMs)) return false;
    if (this.#certificates.some((anchor) => anchor.raw.equals(certificate.raw) || issued(anchor))) return true;
    const issuer = carried.find(issued);
    return (
      issuer !== undefined &&
      this.#chains(
        issuer,
        carried.filter((other) => other !== issuer),
        atMs,
      )
    );
  }

  #add(bytes: Buffer): void {
    const blocks =
      bytes[0] === 0x30 ? null : decodeText(bytes).match(/-----BEGIN [A-Z ]+-----[^-]+-----END [A-Z ]+-----/g);
    for (const block of blocks ?? [bytes]) {
      if (block.includes('PUBLIC KEY-----')) this.#keys.push(createPublicKey(block));
      else this.#certificates.push(new X509Certificate(block));
    }
  }
}

function inForce(certificate: X509Certificate, atMs: number): boolean {
  return Date.parse(certificate.validFrom) <= atMs && atMs <= Date.parse(certificate.validTo);
}

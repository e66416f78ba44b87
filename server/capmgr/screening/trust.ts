/** Whether an intact signature comes from an authority that the station trusts. */
import { createPublicKey, type KeyObject, X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { ConfigError } from '../../config/load.js';
import type { Config } from '../../config/schema.js';
import type { SignatureState } from '../../core/alert/decision.js';
import type { FaultDetails } from '../../core/report.js';
import { explainSystemError } from '../../core/system-error.js';
import { DAY_MS } from '../../core/time/clock.js';
import type { Signature } from '../../protocol/cap/signature.js';
import { certificatesOfPkcs7, isPkcs7 } from '../../protocol/pkcs7.js';
import { decodeText } from '../../protocol/text-encoding.js';

export interface Verdict {
  state: SignatureState;
  detail: string;
}

const WARN_BEFORE_MS = 30 * DAY_MS;
const PEM_BLOCK = /-----BEGIN ([A-Z0-9 #]+)-----([^-]+)-----END [A-Z0-9 #]+-----/g;

export class TrustAnchors {
  readonly #certificates: X509Certificate[] = [];
  readonly #keys: KeyObject[] = [];
  /** The anchor that ends first, of those that no later certificate for the same name and key replaces. */
  readonly #firstToEnd: X509Certificate | undefined;

  constructor(
    files: readonly string[],
    private readonly subjects: readonly string[] = [],
  ) {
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
    const renews = (later: X509Certificate, earlier: X509Certificate) =>
      endOf(later) > endOf(earlier) && later.subject === earlier.subject && later.publicKey.equals(earlier.publicKey);
    [this.#firstToEnd] = this.#certificates
      .filter((anchor) => !this.#certificates.some((other) => renews(other, anchor)))
      .sort((a, b) => endOf(a) - endOf(b));
  }

  /** A warning from a month before an anchor expires, and then a fault if alerts are refused for it. */
  expiry(nowMs: number, sources: Config['sources']): FaultDetails | undefined {
    const anchor = this.#firstToEnd;
    if (!anchor || endOf(anchor) - nowMs > WARN_BEFORE_MS) return undefined;
    const isOver = nowMs > endOf(anchor);
    const day = new Date(endOf(anchor)).toISOString().slice(0, 10);
    return {
      part: 'decision',
      severity: isOver && sources.some(({ signatures }) => signatures === 'require-trusted') ? 'fault' : 'warning',
      summary: `The trust anchor "${nameOf(anchor)}" ${isOver ? 'expired' : 'expires'} on ${day}`,
      advice: 'What is signed under it after that is untrusted. Replace it in policy.trustAnchors with its successor.',
    };
  }

  /** Certificates are judged at the alert's own time, so that an old alert checks as it did then. */
  judge(signature: Signature, sentMs: number): Verdict {
    if (signature.state === 'none') return { state: 'none', detail: 'it is not signed' };
    if (signature.state === 'invalid')
      return { state: 'invalid', detail: `its signature is invalid: ${signature.problem}` };
    const [signer, ...carried] = signature.certificates;
    const chains = signer && this.#chains(signer, carried, sentMs);
    if (this.#keys.some((key) => key.equals(signature.key)) || (chains && this.#maySign(signer))) {
      return { state: 'valid', detail: 'its signature is valid' };
    }
    const why = chains
      ? `its signer, "${nameOf(signer)}", is not in policy.trustedSubjects`
      : signer && !inForce(signer, sentMs)
        ? 'its certificate was not in force when it was sent'
        : 'it comes from no configured authority';
    return { state: 'untrusted', detail: `its signature is intact, but ${why}` };
  }

  /** An authority issues to others too. A signer that is itself an anchor was chosen by name. */
  #maySign(signer: X509Certificate): boolean {
    return (
      this.subjects.length === 0 ||
      this.subjects.some((subject) => hasSubject(signer, subject)) ||
      this.#certificates.some((anchor) => anchor.raw.equals(signer.raw))
    );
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
    const blocks = bytes[0] === 0x30 ? [] : [...decodeText(bytes).matchAll(PEM_BLOCK)];
    if (blocks.length === 0) this.#addCertificates(bytes, bytes);
    for (const [block, label = '', base64 = ''] of blocks) {
      if (label.endsWith('PUBLIC KEY')) this.#keys.push(createPublicKey(block));
      else this.#addCertificates(Buffer.from(base64, 'base64'), block);
    }
  }

  /** A bundle is known by its bytes, since its PEM label varies. */
  #addCertificates(der: Buffer, asGiven: Buffer | string): void {
    const certificates = isPkcs7(der) ? certificatesOfPkcs7(der) : [asGiven];
    if (certificates.length === 0) throw new Error('the bundle is empty');
    this.#certificates.push(...certificates.map((certificate) => new X509Certificate(certificate)));
  }
}

/** Whether it has each attribute of `wanted`, such as "C=US, O=FEMA IPAWS", whole and in either case. */
function hasSubject(certificate: X509Certificate, wanted: string): boolean {
  const plain = (attribute: string) =>
    attribute
      .replace(/\s*=\s*/, '=')
      .trim()
      .toLowerCase();
  const own = Object.entries(certificate.toLegacyObject().subject ?? {}).flatMap(([name, values]) =>
    [values as string | string[]].flat().map((value) => plain(`${name}=${value}`)),
  );
  return wanted.split(/,(?=\s*[A-Za-z]+\s*=)/).every((attribute) => own.includes(plain(attribute)));
}

function nameOf({ subject = '' }: X509Certificate): string {
  return subject.replaceAll('\n', ', ');
}

function endOf(certificate: X509Certificate): number {
  return Date.parse(certificate.validTo);
}

function inForce(certificate: X509Certificate, atMs: number): boolean {
  return Date.parse(certificate.validFrom) <= atMs && atMs <= endOf(certificate);
}

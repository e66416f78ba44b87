/**
 * One sender's signatures differ only in two values: the alert's digest, and the signature itself. The rest is its template.
 *
 * Once a template has passed the whole check, later alerts need no DOM. The text that was signed is made by putting their own
 * digest into the template, so each is still held to the sender's key. Whatever does not pass here gets the whole check.
 */
import { createHash, type KeyObject, verify, type X509Certificate } from 'node:crypto';

export interface Signer {
  key: KeyObject;
  /** Starts with the signer's own, and is empty for a bare key. */
  certificates: readonly X509Certificate[];
}

/** An alert that was signed just as it is written. */
export interface Written {
  /** The alert without its signature. */
  body: string;
  /** The body's SHA-256, in Base64. */
  digest: string;
  /** The signature, inside the alert's own tags. */
  frame: string;
}

/** What the whole check found in a signature that passed. */
export interface Checked {
  signer: Signer;
  hash: string;
  /** `<SignedInfo>` in canonical form. */
  signedText: string;
  /** In Base64. */
  digest: string;
  value: Buffer;
}

/** The start tag, with any prefix, and the value. IPAWS ends each line of it with an escaped carriage return. */
const SIGNATURE_VALUE = /(<(?:[\w.-]+:)?SignatureValue>)((?:[A-Za-z0-9+/=\r\n ]|&#13;)+)(?=<)/;
const MAX_TEMPLATES = 64;
const MAX_FRAME_LENGTH = 32_768;

export class SignatureTemplates {
  /** `before` and `after` are the signed text on each side of the digest. */
  readonly #known = new Map<string, Pick<Checked, 'signer' | 'hash'> & { before: Buffer; after: Buffer }>();

  /** Undefined unless the template is known and the signature matches. */
  signerOf(written: Written): Signer | undefined {
    const parts = partsOf(written);
    const known = parts && this.#known.get(parts.templateId);
    if (!known) return undefined;
    const signedText = Buffer.concat([known.before, Buffer.from(written.digest), known.after]);
    return isSignedBy(known.signer.key, known.hash, signedText, parts.value) ? known.signer : undefined;
  }

  /** Remembers a template only if its two blanks hold the very values that the whole check used. */
  learn(written: Written, { signer, hash, signedText, digest, value }: Checked): void {
    const parts = partsOf(written);
    const [before = '', after, again] = signedText.split(`>${digest}<`);
    const isDigestValue = before.endsWith('DigestValue') && after !== undefined && again === undefined;
    if (!parts?.value.equals(value) || digest !== written.digest || !isDigestValue) return;
    if (this.#known.size >= MAX_TEMPLATES) this.#known.clear();
    this.#known.set(parts.templateId, {
      signer,
      hash,
      before: Buffer.from(`${before}>`),
      after: Buffer.from(`<${after}`),
    });
  }
}

export function isSignedBy(key: KeyObject, hash: string, text: Buffer, value: Buffer): boolean {
  return verify(hash, text, { key, dsaEncoding: 'ieee-p1363' }, value);
}

/** Two frames have one `templateId` only if they are alike but for the two values, and have those in the same places. */
function partsOf({ frame, digest }: Written): { templateId: string; value: Buffer } | undefined {
  if (frame.length > MAX_FRAME_LENGTH) return undefined;
  const [head, rest, again] = frame.split(`>${digest}<`);
  const [middle, tag, value, ...tail] = rest?.split(SIGNATURE_VALUE) ?? [];
  if (value === undefined || again !== undefined) return undefined;
  return {
    templateId: createHash('sha256')
      .update(JSON.stringify([head, middle, tag, tail]))
      .digest('base64'),
    value: Buffer.from(value.replaceAll('&#13;', ''), 'base64'),
  };
}

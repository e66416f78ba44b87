/**
 * One sender's signatures differ only in two values: the alert's digest, and the signature itself. The rest is its form.
 *
 * Once a form has passed the whole check, later alerts need no DOM. The text that was signed is made by putting their own
 * digest into the form, so each is still held to the sender's key. Whatever does not pass here gets the whole check.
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
  digest: Buffer;
  value: Buffer;
}

/** IPAWS ends each line of Base64 with an escaped carriage return. */
const SIGNATURE_VALUE = /(SignatureValue>)((?:[A-Za-z0-9+/=\r\n ]|&#13;)+)(?=<)/;
const MAX_FORMS = 64;
const MAX_FRAME_LENGTH = 32_768;

export class KnownForms {
  /** `before` and `after` are the signed text on each side of the digest. */
  readonly #forms = new Map<string, Pick<Checked, 'signer' | 'hash'> & { before: Buffer; after: Buffer }>();

  /** Undefined unless the form is known and the signature matches. */
  signerOf(written: Written): Signer | undefined {
    const parts = partsOf(written);
    const form = parts && this.#forms.get(parts.form);
    if (!form) return undefined;
    const signedText = Buffer.concat([form.before, Buffer.from(written.digest), form.after]);
    return isSignedBy(form.signer.key, form.hash, signedText, parts.value) ? form.signer : undefined;
  }

  /** Passes over a form unless the two values that it would leave open are the very ones that were checked. */
  learn(written: Written, { signer, hash, signedText, digest, value }: Checked): void {
    const parts = partsOf(written);
    const [before = '', after = '', ...more] = signedText.split(written.digest);
    if (!parts?.value.equals(value) || digest.toString('base64') !== written.digest) return;
    if (!before.endsWith('DigestValue>') || !after.startsWith('</') || more.length > 0) return;
    if (this.#forms.size >= MAX_FORMS) this.#forms.clear();
    this.#forms.set(parts.form, { signer, hash, before: Buffer.from(before), after: Buffer.from(after) });
  }
}

export function isSignedBy(key: KeyObject, hash: string, text: Buffer, value: Buffer): boolean {
  return verify(hash, text, { key, dsaEncoding: 'ieee-p1363' }, value);
}

function partsOf({ frame, digest }: Written): { form: string; value: Buffer } | undefined {
  const value = frame.length <= MAX_FRAME_LENGTH ? SIGNATURE_VALUE.exec(frame)?.[2] : undefined;
  if (value === undefined) return undefined;
  const form = frame.replace(SIGNATURE_VALUE, '$1').replace(`>${digest}<`, '>DIGEST<');
  return {
    form: createHash('sha256').update(form).digest('base64'),
    value: Buffer.from(value.replaceAll('&#13;', ''), 'base64'),
  };
}

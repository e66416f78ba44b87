/**
 * The enveloped XML signature that IPAWS puts on an alert.
 *
 * Only that one form passes: a signature directly under `<alert>` with one reference, to the whole alert. A general
 * verifier also accepts signatures over a part of a document, which lets unsigned text ride along. Canonical XML comes
 * from xml-crypto, and the alert is then read from the very text that was digested.
 */
import { createHash, createPublicKey, type KeyObject, X509Certificate } from 'node:crypto';
import { DOMParser, type Element, onWarningStopParsing } from '@xmldom/xmldom';
import { C14nCanonicalization, ExclusiveCanonicalization, findAncestorNs } from 'xml-crypto';
import { messageOf } from '../input-error.js';
import { type Checked, isSignedBy, SignatureTemplates, type Signer, type Written } from './signature-templates.js';

export type Signature = { state: 'none' } | { state: 'invalid'; problem: string } | ({ state: 'intact' } & Signer);

const DSIG = 'http://www.w3.org/2000/09/xmldsig#';
const ENVELOPED = `${DSIG}enveloped-signature`;
const INCLUSIVE = 'http://www.w3.org/TR/2001/REC-xml-c14n-20010315';
const EXCLUSIVE = 'http://www.w3.org/2001/10/xml-exc-c14n#';
const SIGNATURE_TAG = /<([\w.-]+:)?Signature[\s>/]/g;
const MAX_SIGNATURES = 4;
const MAX_CERTIFICATES = 8;

const templates = new SignatureTemplates();

/** Takes an alert's own text. `xml` in the result is the signed text if the signature is intact. */
export function checkSignature(xml: string): { signature: Signature; xml: string } {
  const from = xml.includes('Signature') ? xml.search(SIGNATURE_TAG) : -1;
  if (from < 0) return { signature: { state: 'none' }, xml };
  const count = Math.min(MAX_SIGNATURES, xml.slice(from).match(SIGNATURE_TAG)!.length);
  const written = count === 1 ? signedAsWritten(xml, from) : undefined;
  const known = written && templates.signerOf(written);
  if (known) return { signature: { state: 'intact', ...known }, xml: written.body };

  let problem = 'the signature is not directly under <alert>';
  for (let index = 0; index < count; index++) {
    try {
      const alert = parse(written?.frame ?? xml);
      const element = children(alert, 'Signature')[index];
      if (!element) break;
      const { body, ...checked } = verifyEnveloped(alert, element, index, written?.body);
      if (written) templates.learn(written, checked);
      return { signature: { state: 'intact', ...checked.signer }, xml: body };
    } catch (error) {
      if (index === 0) problem = messageOf(error);
    }
  }
  return { signature: { state: 'invalid', problem }, xml };
}

/**
 * IPAWS sends an alert in canonical form already, with its signature last. Then only the frame needs a DOM. This just
 * picks the quicker way: the body is still held to its digest.
 */
function signedAsWritten(xml: string, from: number): Written | undefined {
  const startTag = /^<[^<>"']*(?:"[^<"]*"[^<>"']*){0,200}>/.exec(xml)?.[0];
  const to = xml.lastIndexOf('</');
  if (!startTag || !/<\/([\w.-]+:)?Signature>$/.test(xml.slice(Math.max(from, to - 100), to))) return undefined;
  const body = xml.slice(0, from) + xml.slice(to);
  const rest = xml.slice(from);
  const digest = createHash('sha256').update(body).digest('base64');
  return rest.includes(digest) ? { body, digest, frame: startTag + rest } : undefined;
}

function parse(xml: string): Element {
  const parser = new DOMParser({ onError: stopOnError, normalizeLineEndings: (text) => text.replace(/\r\n?/g, '\n') });
  return parser.parseFromString(xml, 'text/xml').documentElement!;
}

/** Warnings are about characters such as U+FFFD, which a signed alert may hold. */
function stopOnError(level: string): void {
  if (level !== 'warning') onWarningStopParsing();
}

function verifyEnveloped(alert: Element, signature: Element, index: number, body?: string): Checked & { body: string } {
  const signedInfo = only(signature, 'SignedInfo');
  const reference = only(signedInfo, 'Reference');
  const transforms = children(reference, 'Transforms').flatMap((list) => children(list, 'Transform'));
  const [first, canonicalization, extra] = transforms;
  if (reference.getAttribute('URI') || !first || algorithm(first) !== ENVELOPED || extra) {
    throw new Error('the signature does not cover the whole alert');
  }

  const path = `/*/*[local-name()='Signature'][${index + 1}]/*[local-name()='SignedInfo']`;
  const method = only(signedInfo, 'CanonicalizationMethod');
  const inherited = algorithm(method).startsWith(INCLUSIVE)
    ? findAncestorNs(alert.ownerDocument as unknown as Document, path)
    : [];
  const signedText = canonical(signedInfo, method, inherited);

  alert.removeChild(signature);
  const xml = body ?? canonical(alert, canonicalization);
  const digest = createHash(hashName(only(reference, 'DigestMethod')))
    .update(xml)
    .digest();
  if (!digest.equals(base64(only(reference, 'DigestValue'))))
    throw new Error('the alert was changed after it was signed');

  const value = base64(only(signature, 'SignatureValue'));
  const hash = hashName(only(signedInfo, 'SignatureMethod'));
  const certificates = descendants(signature, 'X509Certificate').slice(0, MAX_CERTIFICATES).map(readCertificate);
  const keys =
    certificates.length > 0 ? certificates.map((certificate) => certificate.publicKey) : [bareKey(signature)];
  const signer = keys.findIndex((key) => isSignedBy(key, hash, Buffer.from(signedText), value));
  if (signer < 0) throw new Error('the signature does not match its key');
  certificates.unshift(...certificates.splice(signer, 1));
  return {
    body: xml,
    signer: { key: keys[signer]!, certificates },
    hash,
    signedText,
    digest: digest.toString('base64'),
    value,
  };
}

/** With no method named, XML Signature prescribes the inclusive form. IPAWS relies on that for the alert's body. */
function canonical(
  element: Element,
  method?: Element,
  ancestorNamespaces: ReturnType<typeof findAncestorNs> = [],
): string {
  const name = method ? algorithm(method) : INCLUSIVE;
  const node = element as unknown as globalThis.Element;
  if (name.startsWith(INCLUSIVE)) return new C14nCanonicalization().process(node, { ancestorNamespaces });
  if (!name.startsWith(EXCLUSIVE)) throw new Error(`the transform ${name} is not supported`);
  const prefixes = method && children(method, 'InclusiveNamespaces')[0]?.getAttribute('PrefixList');
  return new ExclusiveCanonicalization().process(node, { inclusiveNamespacesPrefixList: prefixes?.split(' ') ?? [] });
}

function hashName(method: Element): string {
  const name = /#(?:(?:rsa|dsa|ecdsa)-)?(sha(?:1|256|384|512))$/.exec(algorithm(method))?.[1];
  if (!name) throw new Error(`the algorithm ${algorithm(method)} is not supported`);
  return name;
}

/** Parsing a certificate costs as much as the rest of the check, and a sender uses the same one for years. */
const parsedCertificates = new Map<string, X509Certificate>();

function readCertificate(element: Element): X509Certificate {
  const text = element.textContent ?? '';
  const certificate = parsedCertificates.get(text) ?? new X509Certificate(base64(element));
  if (parsedCertificates.size >= 64) parsedCertificates.clear();
  parsedCertificates.set(text, certificate);
  return certificate;
}

function bareKey(signature: Element): KeyObject {
  const [key] = descendants(signature, 'RSAKeyValue');
  if (!key) throw new Error('the signature carries no certificate or RSA key');
  const [n, e] = ['Modulus', 'Exponent'].map((name) => base64(only(key, name)).toString('base64url'));
  return createPublicKey({ key: { kty: 'RSA', n, e }, format: 'jwk' });
}

function children(parent: Element, name: string): Element[] {
  return Array.from(parent.childNodes).filter((node): node is Element => node.localName === name);
}

function descendants(parent: Element, name: string): Element[] {
  return Array.from(parent.getElementsByTagNameNS(DSIG, name));
}

function only(parent: Element, name: string): Element {
  const [child, extra] = children(parent, name);
  if (!child || extra) throw new Error(`the signature needs exactly one <${name}>`);
  return child;
}

function algorithm(element: Element): string {
  return element.getAttribute('Algorithm') ?? '';
}

function base64(element: Element): Buffer {
  return Buffer.from(element.textContent ?? '', 'base64');
}

/** A PKCS#7 bundle (RFC 2315, section 9.1), as authorities publish in `.p7b` and `.p7c` files: bytes in, certificates out. */
import { InputError } from './input-error.js';

const SEQUENCE = 0x30;
const CONTEXT_0 = 0xa0;
/** 1.2.840.113549.1.7.2, with its tag and length. */
const SIGNED_DATA = Buffer.from('06092a864886f70d010702', 'hex');
/** BER's length for contents that run up to two zero bytes. */
const INDEFINITE = 0x80;

interface Element {
  tag: number;
  whole: Buffer;
  contents: Buffer;
}

export function isPkcs7(bytes: Buffer): boolean {
  const at = headerSize(bytes);
  return bytes[0] === SEQUENCE && bytes.subarray(at, at + SIGNED_DATA.length).equals(SIGNED_DATA);
}

/** Each in DER. */
export function certificatesOfPkcs7(bytes: Buffer): Buffer[] {
  const signedData = [CONTEXT_0, SEQUENCE].reduce(child, readElement(bytes));
  return childrenOf(child(signedData, CONTEXT_0)).flatMap(({ tag, whole }) => (tag === SEQUENCE ? [whole] : []));
}

function child(parent: Element, tag: number): Element {
  const found = childrenOf(parent).find((element) => element.tag === tag);
  if (!found) throw new InputError('the bundle holds no certificates');
  return found;
}

/** Up to the end of `contents`, or to the mark that ends an indefinite length. */
function childrenOf({ contents }: Pick<Element, 'contents'>): Element[] {
  const children: Element[] = [];
  for (let at = 0; contents[at]; at += children.at(-1)!.whole.length) children.push(readElement(contents.subarray(at)));
  return children;
}

function headerSize(bytes: Buffer): number {
  return 2 + Math.max(0, (bytes[1] ?? 0) - INDEFINITE);
}

function readElement(bytes: Buffer): Element {
  const [tag = 0, first = 0] = bytes;
  const start = headerSize(bytes);
  const length =
    first === INDEFINITE
      ? childrenOf({ contents: bytes.subarray(start) }).reduce((sum, { whole }) => sum + whole.length, 0)
      : first < INDEFINITE
        ? first
        : bytes.subarray(2, start).reduce((sum, byte) => sum * 256 + byte, 0);
  const end = start + length + (first === INDEFINITE ? 2 : 0);
  if (end > bytes.length) throw new InputError('the bundle is cut short');
  return { tag, whole: bytes.subarray(0, end), contents: bytes.subarray(start, start + length) };
}

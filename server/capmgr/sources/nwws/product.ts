/** One product of the Weather Wire, and the CAP alert in it if there is one. */

export interface Product {
  /** `process.sequence`, such as 14425.24041. */
  id: string;
  /** Such as CAPLIX or TORLIX. Some products have none. */
  awipsId: string;
  text: string;
  /** It comes from the room's history. */
  replayed: boolean;
}

const CAP_NAMESPACE = 'urn:oasis:names:tc:emergency:cap';
/** Enough for the sequence number, the headings, the XML declaration and a style sheet. */
const OPENING_LENGTH = 1000;

/** Nearly every product is something else, and costs only a look at its opening. */
export function capOf({ awipsId, text }: Pick<Product, 'awipsId' | 'text'>): Buffer | undefined {
  if (!awipsId.startsWith('CAP') && !text.slice(0, OPENING_LENGTH).includes(CAP_NAMESPACE)) return undefined;
  const lines = text
    .slice(Math.max(0, text.indexOf('<')))
    .replaceAll('\r', '')
    .trimEnd();
  // The wire's CR CR LF often arrives as two line breaks, which would make a paragraph of each line.
  const undoubled = lines.replaceAll('\n\n', '').includes('\n') ? lines : lines.replaceAll('\n\n', '\n');
  return Buffer.from(undoubled);
}

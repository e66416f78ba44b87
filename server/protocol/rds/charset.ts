import anyAscii from 'any-ascii';

export const LINE_BREAK = 0x0a;
export const END_OF_TEXT = 0x0d;

/** EN 50067, annex E, table E.1: codes 80 to FE. */
const UPPER_HALF =
  'áàéèíìóòúùÑÇŞß¡Ĳâäêëîïôöûüñçşǧıĳªα©‰Ǧěňőπ€£$←↑→↓º¹²³±İńűµ¿÷°¼½¾§' +
  'ÁÀÉÈÍÌÓÒÚÙŘČŠŽÐĿÂÄÊËÎÏÔÖÛÜřčšžđŀÃÅÆŒŷÝÕØÞŊŔĆŚŹŦðãåæœŵýõøþŋŕćśźŧ';
/** The lower half is ASCII but for these. */
const NOT_ASCII = new Map([
  [0x24, '¤'],
  [0x5e, '―'],
  [0x60, '‖'],
  [0x7e, '¯'],
]);

const CHARACTERS = new Map<number, string>([[LINE_BREAK, '\n']]);
for (let code = 0x20; code < 0x7f; code++) CHARACTERS.set(code, NOT_ASCII.get(code) ?? String.fromCharCode(code));
Array.from(UPPER_HALF).forEach((character, i) => CHARACTERS.set(0x80 + i, character));

const CODES = new Map(Array.from(CHARACTERS, ([code, character]) => [character, code]));
CODES.set('`', 0x27).set('~', 0x2d);

/** Text in the RDS character set. What the set lacks is transliterated. */
export function encodeRdsText(text: string): number[] {
  return Array.from(text.normalize('NFC')).flatMap(
    (character) => CODES.get(character) ?? Array.from(anyAscii(character), (plain) => CODES.get(plain) ?? 0x20),
  );
}

/** Reads up to the end-of-text mark. */
export function decodeRdsText(codes: Iterable<number>): string {
  let text = '';
  for (const code of codes) {
    if (code === END_OF_TEXT) break;
    text += CHARACTERS.get(code) ?? ' ';
  }
  return text;
}

/** Printable ASCII and line breaks, for the receivers that take seven bits only. */
export function toSevenBit(text: string): string {
  if (!/[^\n -~]/.test(text)) return text;
  // Transliteration would turn Spanish opening marks into closing ones, and with a plain n, "años" into another word.
  const spanish = text
    .normalize('NFC')
    .replace(/[¿¡]/g, '')
    .replace(/ñ/g, 'ny')
    .replace(/Ñ(?=\p{Ll})/gu, 'Ny')
    .replace(/Ñ/g, 'NY');
  return anyAscii(spanish).replace(/[^\n -~]/g, ' ');
}

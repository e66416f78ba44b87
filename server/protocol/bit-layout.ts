export interface BitLayout<Field extends string> {
  /** A field that is left out is zero. A value that does not fit throws, because it would corrupt its neighbor. */
  pack(values: Partial<Record<Field, number>>): number;
  unpack(word: number): Record<Field, number>;
}

/** Describes a word of up to 53 bits by its fields' widths, most significant first. */
export function bitLayout<Field extends string>(widths: Record<Field, number>): BitLayout<Field> {
  const fields = (Object.entries(widths) as [Field, number][]).map(([name, bits]) => ({ name, span: 2 ** bits }));
  const fromLowest = fields.toReversed();
  return {
    pack(values) {
      let word = 0;
      for (const { name, span } of fields) {
        const value = values[name] ?? 0;
        if (!Number.isInteger(value) || value < 0 || value >= span) {
          throw new RangeError(`${name} must be a whole number from 0 to ${span - 1}, not ${value}`);
        }
        word = word * span + value;
      }
      return word;
    },
    unpack(word) {
      const values = {} as Record<Field, number>;
      for (const { name, span } of fromLowest) {
        values[name] = word % span;
        word = Math.floor(word / span);
      }
      return values;
    },
  };
}

export function toTwosComplement(value: number, bits: number): number {
  return value < 0 ? value + 2 ** bits : value;
}

export function fromTwosComplement(value: number, bits: number): number {
  return value >= 2 ** (bits - 1) ? value - 2 ** bits : value;
}

export function hex(value: number, digits: number): string {
  return value.toString(16).toUpperCase().padStart(digits, '0');
}

export function hexBytes(bytes: Iterable<number>): string {
  return Array.from(bytes, (byte) => hex(byte, 2)).join(' ');
}

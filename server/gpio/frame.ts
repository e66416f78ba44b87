/** Lines of text as the display's pixels. */
import anyAscii from 'any-ascii';
import font from 'oled-font-5x7';
import { SCREEN } from '../contracts/views/panel.js';

export const COLUMNS = 21;
export const ROWS = 8;
const CELL_WIDTH = font.width + 1;

export interface Line {
  text: string;
  /** Dark on light. */
  inverse?: boolean;
}

/** Printable ASCII only, since displays and signs take anything else as a command. */
export function plain(text: string): string {
  return anyAscii(text).replace(/[^ -~]+/g, ' ');
}

export function wrap(text: string, columns = COLUMNS): string[] {
  const pattern = new RegExp(`\\S.{0,${columns - 1}}(?= |$)|\\S{${columns}}`, 'g');
  return (plain(text).match(pattern) ?? []).map((line) => line.trimEnd());
}

/** Each `step` moves the picture by a pixel within the spare three columns and two rows, so that no pixel is always lit. */
export function drawFrame(lines: readonly Line[], step = 0): Buffer {
  const frame = Buffer.alloc((SCREEN.width * SCREEN.height) / 8);
  const [right, down] = [step % 3, Math.floor(step / 3) % 2];
  lines.slice(0, ROWS).forEach(({ text, inverse }, row) => {
    const page = frame.subarray(row * SCREEN.width, (row + 1) * SCREEN.width);
    [...plain(text).slice(0, COLUMNS)].forEach((character, column) => {
      const start = Math.max(0, font.lookup.indexOf(character)) * font.width;
      const glyph = font.fontData.slice(start, start + font.width);
      page.set(
        glyph.map((bits) => bits << down),
        1 + right + column * CELL_WIDTH,
      );
    });
    if (inverse) page.forEach((bits, x) => (page[x] = ~bits));
  });
  return frame;
}

type Cell = string | number | boolean | null | undefined;

/** Excel reads a file as UTF-8 only if it starts with this. */
export const CSV_START = '\uFEFF';

/** A cell that a spreadsheet would run as a formula gets an apostrophe, so that an alert's text stays text. */
export function csvLine(cells: readonly Cell[]): string {
  const quoted = cells.map((cell) => {
    const text = typeof cell === 'string' && /^\s*[=+@-]|^[\t\r]/.test(cell) ? `'${cell}` : String(cell ?? '');
    return /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  });
  return `${quoted.join(',')}\r\n`;
}

import { writeFileAtomic } from '@keyseal/core/files';

/** Tells Excel that the file is UTF-8. */
export const BYTE_ORDER_MARK = '\uFEFF';

// Also after a separator, since a spreadsheet set to another one splits the cell there, quotes or not.
const FORMULA = /(?<=^|[,;\t\r\n])(?=[\s"\p{Cf}]{0,999}[=+\-@＝＋－＠])/gu;

/** One line of CSV, in which no cell is a formula. */
export function csvLine(cells: readonly unknown[]): string {
  return `${cells.map(csvCell).join(',')}\r\n`;
}

function csvCell(value: unknown): string {
  const text = Array.isArray(value) ? value.join('; ') : String(value ?? '');
  const inert = /^-\d+(\.\d+)?$/.test(text) ? text : text.replace(FORMULA, "'");
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** An atomic write of more than fits in memory, for the owner alone. */
export function writeStreamAtomic(
  path: string,
  chunks: AsyncIterable<string | Uint8Array> | Iterable<Uint8Array>,
): Promise<void> {
  return writeFileAtomic(path, chunks, { mode: 0o600 });
}

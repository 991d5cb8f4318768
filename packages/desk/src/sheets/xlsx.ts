import { isKeysealError, KeysealError, quote } from '@keyseal/core';
import { unzipSync, zipSync } from 'fflate';
import readWorkbook from 'read-excel-file/universal';
import { checkRowCount, findHeader, isBlank } from './header.js';
import type { Cell, HeaderScore, NumberCell, Sheet, SheetOptions, SheetRow } from './types.js';

const MAX_UNPACKED_BYTES = 200 * 1024 * 1024;
const FAILED_CELL = /(<(?:\w+:)?c [^<>]*?\bt=")e"/g;
const EPOCH_1904 = /(<(?:\w+:)?workbookPr\b[^<>]*?\sdate1904\s*=\s*)(["'])\s*true\s*\2/;
const UNCOMPUTED_CELL =
  /<((?:\w+:)?)c (?![^<>]*t="str")(r="\w+")[^<>]*><\1f\b[^<>]*>[^<>]*(?:<\/\1f>)?(?:<\1v ?\/>|<\1v><\/\1v>)?<\/\1c>/g;

export async function readXlsx(content: Uint8Array, { worksheet }: SheetOptions, score: HeaderScore): Promise<Sheet> {
  const sheets = await readWorksheets(content);
  const chosen = sheets.filter(({ name, rows }) =>
    worksheet === undefined
      ? findHeader(rows, score).index >= 0
      : name.toLowerCase() === worksheet.trim().toLowerCase(),
  );
  if (chosen.length > 1 || (chosen.length === 0 && worksheet !== undefined)) {
    const names = (chosen.length > 1 ? chosen : sheets).map(({ name }) => quote(name)).join(', ');
    throw new KeysealError(
      'ambiguous-worksheet',
      `The workbook has the worksheets ${names}. Set the worksheet to one of them.`,
    );
  }
  const rows = (chosen[0] ?? sheets[0])?.rows ?? [];
  checkRowCount(rows.length);
  return { rows, warnings: [] };
}

async function readWorksheets(content: Uint8Array): Promise<Array<{ name: string; rows: SheetRow[] }>> {
  // Excel shows 15 digits; the rest is the noise of binary fractions.
  const parseNumber = (stored: string): NumberCell => ({ number: String(Number(Number(stored).toPrecision(15))) });
  try {
    const sheets = await readWorkbook(mended(content), { parseNumber });
    return sheets.map(({ sheet, data }) => ({
      name: sheet,
      rows: data
        .map((cells, index) => ({ line: index + 1, cells: cells.map((cell) => (cell ?? '') as Cell) }))
        .filter(({ cells }) => !cells.every(isBlank)),
    }));
  } catch (cause) {
    if (isKeysealError(cause)) throw cause;
    throw new KeysealError('bad-sheet', 'This is not a readable .xlsx workbook. Save it again as .xlsx or CSV.', {
      cause,
    });
  }
}

/**
 * The reader takes a failed or uncomputed formula for an empty cell, and an empty Expires never ends.
 * It also knows only one of the two spellings of the 1904 date system.
 */
function mended(content: Uint8Array): ArrayBuffer {
  let unpacked = 0;
  const parts = unzipSync(content, {
    filter({ name, originalSize }) {
      if (!/\.(xml|rels)$/i.test(name)) return false;
      if ((unpacked += originalSize) <= MAX_UNPACKED_BYTES) return true;
      throw new KeysealError('too-large', 'The workbook unpacks to more than 200 MB. Save the orders as CSV.');
    },
  });
  for (const [name, bytes] of Object.entries(parts)) {
    const xml = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');
    const marked = xml
      .replace(EPOCH_1904, '$1"1"')
      .replace(FAILED_CELL, '$1str"')
      .replace(UNCOMPUTED_CELL, '<$1c $2 t="str"><$1v>#CALC!</$1v></$1c>');
    if (marked !== xml) parts[name] = Buffer.from(marked, 'latin1');
  }
  return zipSync(parts, { level: 0 }).buffer as ArrayBuffer;
}

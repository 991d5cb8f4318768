import { KeysealError } from '@keyseal/licensing';
import { quote } from '@keyseal/licensing/internal';
import readWorkbook from 'read-excel-file/universal';
import { checkRowCount, findHeader, isBlank } from './header.js';
import type { Cell, HeaderScore, NumberCell, Sheet, SheetOptions, SheetRow } from './types.js';

const MAX_UNPACKED_BYTES = 200 * 1024 * 1024;
const DIRECTORY_ENTRY = Buffer.from('PK\x01\x02', 'latin1');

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
  if (unpackedSize(Buffer.from(content.buffer, content.byteOffset, content.length)) > MAX_UNPACKED_BYTES) {
    throw new KeysealError('too-large', 'The workbook unpacks to more than 200 MB. Save the orders as CSV.');
  }
  // Excel shows 15 digits; the rest is the noise of binary fractions.
  const parseNumber = (stored: string): NumberCell => ({ number: String(Number(Number(stored).toPrecision(15))) });
  try {
    const sheets = await readWorkbook(new Uint8Array(content).buffer, { parseNumber });
    return sheets.map(({ sheet, data }) => ({
      name: sheet,
      rows: data
        .map((cells, index) => ({ line: index + 1, cells: cells.map((cell) => (cell ?? '') as Cell) }))
        .filter(({ cells }) => !cells.every(isBlank)),
    }));
  } catch (cause) {
    throw new KeysealError('bad-sheet', 'This is not a readable .xlsx workbook. Save it again as .xlsx or CSV.', {
      cause,
    });
  }
}

function unpackedSize(zip: Buffer): number {
  const end = zip.lastIndexOf('PK\x05\x06', undefined, 'latin1');
  let total = 0;
  let at = end >= 0 && end + 20 <= zip.length ? zip.readUInt32LE(end + 16) : zip.length;
  while ((at = zip.indexOf(DIRECTORY_ENTRY, at)) >= 0 && at + 28 <= zip.length) {
    total += zip.readUInt32LE(at + 24);
    at += 46;
  }
  return total;
}

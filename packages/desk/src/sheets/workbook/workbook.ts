import { isKeysealError, KeysealError, quote } from '@keyseal/core';
import { checkRowCount, findHeader, SCORE } from '../header.js';
import type { HeaderScore, Sheet, SheetOptions, Worksheet } from '../types.js';
import { Archive } from './archive.js';
import { readOds } from './ods.js';
import { readXlsx } from './xlsx.js';

/** The worksheet with the orders, from an .xlsx or .ods file. */
export async function readWorkbook(
  content: Uint8Array,
  { worksheet }: SheetOptions,
  score: HeaderScore,
): Promise<Sheet> {
  const sheets = await readWorksheets(content);
  const scores = sheets.map(({ rows }) => findHeader(rows, score).score);
  const best = scores.reduce((highest, each) => Math.max(highest, each), 0);
  const chosen = sheets.filter(({ name }, index) =>
    worksheet === undefined
      ? (scores[index] ?? 0) >= (best >= SCORE.uid ? SCORE.uid : SCORE.shop)
      : name.toLowerCase() === worksheet.trim().toLowerCase(),
  );
  if (chosen.length > 1 || (chosen.length === 0 && worksheet !== undefined)) {
    const names = (chosen.length > 1 ? chosen : sheets).map(({ name }) => quote(name)).join(', ');
    throw new KeysealError(
      'ambiguous-worksheet',
      `The workbook has the worksheets ${names}. Set the worksheet to one of them.`,
    );
  }
  const { rows = [], merges, hasZonelessDates } = chosen[0] ?? sheets[scores.indexOf(best)] ?? {};
  checkRowCount(rows.length);
  return { rows, merges, hasZonelessDates, warnings: [] };
}

async function readWorksheets(content: Uint8Array): Promise<Worksheet[]> {
  try {
    const archive = new Archive(content);
    if (archive.has('xl/workbook.bin')) refuse('This is a binary .xlsb workbook. Save it as .xlsx or CSV.');
    if (archive.has('encrypted-package') || archive.take('META-INF/manifest.xml')?.includes('encryption-data')) {
      refuse('This workbook has a password. Save it without one.');
    }
    const openDocument = archive.take('content.xml');
    return await (openDocument ? readOds(openDocument) : readXlsx(archive));
  } catch (cause) {
    if (isKeysealError(cause)) throw cause;
    return refuse('This is not a readable .xlsx or .ods workbook. Save it again as .xlsx or CSV.', { cause });
  }
}

function refuse(message: string, options?: ErrorOptions): never {
  throw new KeysealError('bad-sheet', message, options);
}

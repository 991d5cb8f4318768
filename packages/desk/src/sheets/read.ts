import { KeysealError } from '@keyseal/core';
import type { HeaderScore, Sheet, SheetOptions } from './types.js';

export const MAX_SHEET_BYTES = 64 * 1024 * 1024;

/** Reads CSV, xlsx or ods, whichever the content is. */
export async function readSheet(
  content: string | Uint8Array,
  options: SheetOptions,
  score: HeaderScore,
): Promise<Sheet> {
  if (content.length > MAX_SHEET_BYTES)
    throw new KeysealError('too-large', 'The sheet is larger than 64 MB. Split it.');
  if (typeof content !== 'string') {
    const start = Buffer.from(content.subarray(0, 4)).toString('hex');
    if (start === '504b0304') return (await import('./workbook/workbook.js')).readWorkbook(content, options, score);
    if (start === 'd0cf11e0') {
      throw new KeysealError(
        'bad-sheet',
        'This is an old .xls workbook, or one with a password. Save it as plain .xlsx or CSV.',
      );
    }
  }
  return (await import('./csv.js')).readCsv(content, options, score);
}

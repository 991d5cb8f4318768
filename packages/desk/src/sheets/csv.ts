import { KeysealError } from '@keyseal/core';
import { parse } from 'csv-parse/sync';
import { decodeSheet } from './encoding.js';
import { checkRowCount, findHeader, HEADER_WITHIN_ROWS, isBlank } from './header.js';
import type { HeaderScore, Sheet, SheetOptions, SheetRow } from './types.js';

const SEPARATORS = [',', ';', '\t', '|'];
const SAMPLE_LINES = 200;

export function readCsv(content: string | Uint8Array, { encoding }: SheetOptions, score: HeaderScore): Sheet {
  const decoded = decodeSheet(content, encoding);
  // The last is the end-of-file mark of old Windows tools.
  const whole = decoded.text.replace(/\r+\n|\r/g, '\n').replace(/\cZ\n?$/, '');
  if (whole.includes('\0'))
    throw new KeysealError('bad-sheet', 'This is not a sheet. Save the orders as CSV or .xlsx.');
  const [hint = '', declared] = /^"?sep=(.)"?[,;\t ]*(?=\n)/i.exec(whole) ?? [];
  const text = whole.slice(hint.length);
  const separator = declared ?? likeliestSeparator(text, score);
  const rows: SheetRow[] = [];
  const failedLine = parseRows(text, separator, (row) => checkRowCount(rows.push(row)));
  const unterminated = /[^\s,;|]/.test(text.slice(text.lastIndexOf('\n') + 1));
  if (failedLine === undefined) return { rows, separator, unterminated, warnings: decoded.warnings };
  throw new KeysealError(
    'bad-sheet',
    `Line ${failedLine} has a quotation mark that is not closed properly. Correct it.`,
  );
}

function likeliestSeparator(text: string, score: HeaderScore): string {
  const sample = text.trimStart().split('\n', SAMPLE_LINES).join('\n');
  const scores = SEPARATORS.map((separator) => {
    const rows: SheetRow[] = [];
    parseRows(sample, separator, (row) => rows.length < HEADER_WITHIN_ROWS && rows.push(row));
    return findHeader(rows, score).score;
  });
  return SEPARATORS[scores.indexOf(Math.max(...scores))] ?? ',';
}

/** Hands on each row that is not empty. Returns the line of a row that cannot be read. */
function parseRows(text: string, delimiter: string, take: (row: SheetRow) => unknown): number | undefined {
  let line = 1;
  const onRecord = (cells: string[]): null => {
    if (!cells.every(isBlank)) take({ line, cells });
    line += cells.reduce((lines, cell) => lines + (cell.includes('\n') ? cell.split('\n').length - 1 : 0), 1);
    return null;
  };
  try {
    const relaxed = { relax_column_count: true, relax_quotes: true, trim: true };
    parse(text, { ...relaxed, delimiter, record_delimiter: '\n', on_record: onRecord });
    return undefined;
  } catch (error) {
    if (error instanceof KeysealError) throw error;
    return line;
  }
}

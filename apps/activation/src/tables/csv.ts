import { KeysealError } from '@keyseal/licensing/model';
import { CsvError, parse } from 'csv-parse/sync';

/** Rows of equal length. The first holds the column titles. */
export type Table = string[][];

const DELIMITERS = [',', ';', '\t'];
const MAX_COLUMNS = 200;

/** Reads CSV, or cells copied from a spreadsheet. */
export function parseTable(text: string, maxRows: number): Table {
  const rows = parseRows(withoutWrapping(text), maxRows + 2);
  const width = rows.reduce((widest, row) => Math.max(widest, row.findLastIndex(Boolean) + 1), 0);
  if (rows.length > maxRows + 1 || width > MAX_COLUMNS) {
    throw new KeysealError(
      'table-too-large',
      `A table has at most ${maxRows} rows and ${MAX_COLUMNS} columns. Split it.`,
    );
  }
  return rows.map((row) => Array.from({ length: width }, (_, column) => row[column] ?? ''));
}

/** Drops a chat's code fence, and the line in which Excel names the delimiter. */
function withoutWrapping(text: string): string {
  const unfenced = /^```\w*\r?\n(.*)```$/s.exec(text.trim())?.[1] ?? text;
  return unfenced.replace(/^\uFEFF?sep=.\r?\n/i, '');
}

function parseRows(text: string, to: number): string[][] {
  const titles = text
    .trimStart()
    .split('\n', 1)
    .join('')
    .replace(/"[^"]*"/g, '');
  const delimiter = DELIMITERS.reduce((best, next) =>
    titles.split(next).length > titles.split(best).length ? next : best,
  );
  try {
    return parse(text, {
      delimiter,
      to,
      bom: true,
      relax_column_count: true,
      relax_quotes: true,
      skip_empty_lines: true,
      record_delimiter: ['\r\n', '\n', '\r'],
    });
  } catch (cause) {
    if (!(cause instanceof CsvError)) throw cause;
    throw new KeysealError('bad-table', 'A quotation mark is opened and never closed. Close or remove it.', { cause });
  }
}

export function formatTable(table: Table): string {
  return table.map((row) => `${row.map(formatCell).join(',')}\r\n`).join('');
}

function formatCell(cell: string): string {
  // A spreadsheet would run it as a formula.
  const text = /^[=+@-]/.test(cell) && !/^[+-][\d.]*$/.test(cell) ? `'${cell}` : cell;
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

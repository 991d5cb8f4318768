/** A number that the file stores as one, so that its spelling is not in doubt. */
export interface NumberCell {
  number: string;
}

export type Cell = string | boolean | Date | NumberCell;

export interface SheetRow {
  /** The line of a text file on which the row starts, or its row in a workbook. */
  line: number;
  cells: Cell[];
}

/** Cells that are merged downwards. Only the one on the first line holds the value. */
export interface Merge {
  /** Counted from 0. */
  column: number;
  firstLine: number;
  lastLine: number;
}

export interface Worksheet {
  name: string;
  rows: SheetRow[];
  merges?: Merge[];
  /** Set if a moment is stored as text without a time zone, which release 0.1 took for local time. */
  hasZonelessDates?: boolean;
}

export interface Sheet extends Omit<Worksheet, 'name'> {
  separator?: string;
  /** Set for a text file whose last row has no line end. */
  unterminated?: boolean;
  warnings: string[];
}

export type DateOrder = 'dmy' | 'mdy' | 'ymd';

/** Settles what a sheet leaves open. */
export interface SheetOptions {
  /** How to read a date such as 01/02/2031. */
  dateOrder?: DateOrder;
  /** How to read a number such as 1.234. */
  decimalMark?: '.' | ',';
  /** The code page of a text file that is not Unicode, such as `windows-1250` or `shift_jis`. */
  encoding?: string;
  /** The name of the worksheet, when several hold orders. */
  worksheet?: string;
  /** Titles of columns to pass over. */
  ignoreColumns?: readonly string[];
}

/** How much a row looks like the row of titles; see `SCORE`. */
export type HeaderScore = (cells: readonly Cell[]) => number;

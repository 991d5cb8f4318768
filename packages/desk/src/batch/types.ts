import type { CalendarDate, FieldValues } from '@keyseal/licensing';
import type { SigningOptions } from '../issuing/types.js';
import type { ProductRef } from '../products/products.js';
import type { SheetOptions } from '../sheets/types.js';

export interface BatchInput extends SheetOptions {
  product: ProductRef;
  /** The content of a CSV or xlsx file, of at most 64 MB. */
  sheet: string | Uint8Array;
  unsealedSecrets?: boolean;
}

export interface SheetProblem {
  line: number;
  /** The column's title, if one cell is at fault. */
  column?: string;
  /** `ambiguous-date` and `ambiguous-number` are settled by `dateOrder` and `decimalMark`. */
  code: string;
  /** It names the line and the column. */
  message: string;
}

export interface PreviewRow {
  line: number;
  /** Empty for a volume license. */
  uid: string;
  customer: string;
  email: string;
  order: string;
  expires: CalendarDate | null;
  fields: FieldValues;
  alreadyIssued: boolean;
}

export interface BatchPreview {
  /** Each title, and the fields and built-in columns that it fills; none if it is ignored. */
  columns: Array<{ title: string; fills: string[] }>;
  total: number;
  toIssue: number;
  alreadyIssued: number;
  /** The first 200 good rows. */
  rows: PreviewRow[];
  /** The first 200. With any, `run` issues nothing. */
  problems: SheetProblem[];
  problemCount: number;
  warnings: string[];
}

export interface BatchProgress {
  done: number;
  total: number;
}

export interface RunOptions extends SigningOptions {
  onProgress?: (progress: BatchProgress) => void;
  /** Stops after the licenses in hand are recorded and written. Running the sheet again does the rest. */
  signal?: AbortSignal;
}

export interface BatchResult {
  total: number;
  issued: number;
  /** Rows that an earlier run issued. */
  alreadyIssued: number;
  /** Of those, the ones whose .lic file was missing or damaged, and was written again. */
  restored: number;
  cancelled: boolean;
  /** The path of the result sheet. */
  resultSheet: string;
  warnings: string[];
}

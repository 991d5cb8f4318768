import type { CalendarDate, FieldValues, TermLength } from '@keyseal/licensing';
import type { SigningOptions } from '../issuing/types.js';
import type { OrderName } from '../orders/types.js';
import type { ProductRef } from '../products/products.js';
import type { SheetOptions } from '../sheets/types.js';

export interface BatchInput extends SheetOptions {
  product: ProductRef;
  /** The content of a CSV, xlsx or ods file, of at most 64 MB. */
  sheet: string | Uint8Array;
  /** What to call the sheet, should its run be interrupted. */
  name?: string;
  unsealedSecrets?: boolean;
  /** Issues the rows that would stop the run as `maybe-issued`. */
  issueAnyway?: boolean;
  /**
   * What columns fill, by their titles: one of the layout's `targets`, `ignore`, or `auto` to forget a choice.
   * The desk remembers it for later sheets of this product from the same shop, from a preview too.
   *
   * @example
   * { 'Lineitem name': 'Edition', Notes: 'UID' }
   */
  mapping?: Readonly<Record<string, string>>;
}

export type ShopName = 'Stripe' | 'Paddle' | 'Paddle Classic' | 'Shopify' | 'Gumroad' | 'WooCommerce';

export interface SheetColumn {
  /** `Column 3` for a third column that has no title. */
  title: string;
  /** The start of its first value. */
  sample: string;
  /** What it is used for; nothing if it is ignored. */
  fills: string[];
  /** What the vendor mapped it to, now or earlier. */
  chosen?: string;
  /** What it would be used for without any mapping. */
  automatic: string[];
}

export interface SheetLayout {
  /** Set if the sheet is a shop's export. */
  shop?: ShopName;
  columns: SheetColumn[];
  /** What a column can be mapped to. */
  targets: string[];
}

/** `no-uid` and `unknown-status` may be paying customers, who need the vendor's attention. */
export type SkipReason =
  | 'refunded'
  | 'cancelled'
  | 'disputed'
  | 'unpaid'
  | 'unknown-status'
  | 'no-uid'
  | 'other-item'
  | 'same-computer'
  | 'totals';

export interface SkippedRow {
  line: number;
  reason: SkipReason;
  /** A sentence on what the row says. */
  detail: string;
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

/** A row without a UID. */
export interface PreviewOrder {
  line: number;
  order: string;
  customer: string;
  email: string;
  edition?: string;
  seats: number | null;
  expires: CalendarDate | null;
  /** Counts from the first activation. */
  length?: TermLength;
  exists: boolean;
}

export interface BatchPreview {
  /** Each title, and the fields and built-in columns that it fills; none if it is ignored. */
  columns: Array<{ title: string; fills: string[] }>;
  layout: SheetLayout;
  total: number;
  toIssue: number;
  alreadyIssued: number;
  /** Rows that get no license, such as refunded ones. */
  skipped: number;
  /** The first 200. */
  skippedRows: SkippedRow[];
  /** The first 200 good rows. */
  rows: PreviewRow[];
  /** Set if rows without a UID stand for orders; `rows` are the first 200. */
  orders?: { toCreate: number; existing: number; rows: PreviewOrder[] };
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
  /** Told of each row's license or order that is in force, be it new or from an earlier run. */
  onSold?: (item: { license: string } | { order: OrderName }) => void;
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
  /** Rows that get no license, such as refunded ones. The result sheet gives each one's reason. */
  skipped: number;
  /** Set if rows without a UID stand for orders. */
  orders?: { created: number; existing: number };
  cancelled: boolean;
  /** The path of the result sheet. */
  resultSheet: string;
  warnings: string[];
}

/** A run that was cancelled or cut short, and has not been run to its end since. */
export interface UnfinishedBatch {
  id: string;
  /** The product's `appName`. */
  product: string;
  /** The sheet's, if it was given. */
  name: string;
  out: string;
  startedAt: string;
}

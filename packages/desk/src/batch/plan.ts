import { quote } from '@keyseal/core';
import type { KeysealError } from '@keyseal/core';
import type { ActivationRequest, ProductDefinition } from '@keyseal/licensing';
import { draftLicense } from '@keyseal/licensing/issuing';
import { newOrder } from '../issuing/orders.js';
import type { Computer } from '../orders/seats.js';
import type { LicenseRow } from '../storage/schema.js';
import type { OrderBook } from './order-book.js';
import { CellError } from './row.js';
import type { RowOrder } from './row.js';
import type { SheetProblem, SkippedRow } from './types.js';

/** How to find a row's license in the ledger, other than by the row's own key. */
export interface Traces {
  identities?: string[];
  bought?: string;
}

export interface PlannedRow extends Traces {
  line: number;
  key: string;
  /** JSON in a buffer, outside the JavaScript heap, which V8 lets grow to several times what is in use. */
  packed: Buffer;
  takesSeat: boolean;
  /** The order of a shop's sale. */
  sale?: string;
  recorded: boolean;
  /** Empty for a volume license. */
  uid: string;
  /** The hashes of its request's readings. */
  marks?: string[];
  orderKey: string;
  edition?: string;
  /** The revision of its order that filled it in. */
  orderRevision?: number;
  /** Whether the row itself says more than whose computer it is. */
  statesContent: boolean;
  statesExpiry: boolean;
  /** The license that it has, where its key does not find that. */
  licenseId?: string;
  /** The license on the seat that its computer has. */
  replaces?: Pick<LicenseRow, 'id' | 'lineage' | 'customer_key'> & { request?: ActivationRequest };
}

export function pack(order: RowOrder): Buffer {
  return Buffer.from(JSON.stringify(order));
}

export function computerIn({ product }: Plan, row: PlannedRow): Computer {
  return row.marks ? draftLicense(newOrder(product, orderOf(row))) : { uid: row.uid };
}

export function orderOf({ packed }: PlannedRow): RowOrder {
  return JSON.parse(packed.toString()) as RowOrder;
}

export interface Plan {
  product: ProductDefinition;
  total: number;
  rows: PlannedRow[];
  book: OrderBook;
  /** Of the newest license that the plan has taken into account. */
  lastSeq: number;
  skipped: SkippedRow[];
  /** By line, the customer, address and order of the skipped rows, for the vendor to follow up. */
  buyers: Map<number, string[]>;
  /** The skipped rows that should have no license, but may have got one earlier. */
  unpaid: Array<Traces & { row: SkippedRow }>;
  problems: SheetProblem[];
  warnings: string[];
  /** The features whose secrets some row would carry. */
  features: Set<string>;
  /** By thumbprint, how many rows have an active license already that this key signed. */
  earlierKeys: Map<string, number>;
}

export function problemAt(line: number, error: KeysealError): SheetProblem {
  const { code, message } = error;
  if (!(error instanceof CellError)) return { line, code, message: `Line ${line}: ${message}` };
  return { line, column: error.column, code, message: `Line ${line}, column ${quote(error.column)}: ${message}` };
}

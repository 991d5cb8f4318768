import { isKeysealError, KeysealError, quote } from '@keyseal/core';
import type { IssueNotice, License, ProductDefinition } from '@keyseal/licensing';
import { draftLicense } from '@keyseal/licensing/issuing';
import { setImmediate as breathe } from 'node:timers/promises';
import { newOrder } from '../issuing/orders.js';
import { carriedFeatures } from '../issuing/signing.js';
import { takesSeat } from '../ledger/rows.js';
import { findHeader } from '../sheets/header.js';
import { readSheet } from '../sheets/read.js';
import type { SheetOptions } from '../sheets/types.js';
import { headerScore, readColumns } from './columns.js';
import type { Column } from './columns.js';
import { rowIdentity } from './identity.js';
import {
  layoutWarnings,
  refuseOrdersAbove,
  refuseUnknownExpiry,
  repeatsHeader,
  withoutTrailingUntitled,
} from './layout.js';
import { CellError, readRow } from './row.js';
import type { RowOrder } from './row.js';
import type { BatchInput, SheetProblem } from './types.js';

const ROWS_BETWEEN_BREATHS = 1000;

export interface PlannedRow {
  line: number;
  key: string;
  /** JSON in a buffer, outside the JavaScript heap, which V8 lets grow to several times what is in use. */
  packed: Buffer;
  takesSeat: boolean;
  recorded: boolean;
}

export function orderOf({ packed }: PlannedRow): RowOrder {
  return JSON.parse(packed.toString()) as RowOrder;
}

export interface Plan {
  product: ProductDefinition;
  columns: Column[];
  total: number;
  rows: PlannedRow[];
  problems: SheetProblem[];
  warnings: string[];
  /** The features whose secrets some row would carry. */
  features: Set<string>;
  /** By thumbprint, how many rows have an active license already that this key signed. */
  earlierKeys: Map<string, number>;
}

/** Reads and checks every row, without the database. */
export async function planBatch(
  product: ProductDefinition,
  input: BatchInput,
  noticesOf: (license: License) => IssueNotice[],
): Promise<Plan> {
  checkOptions(input);
  const score = headerScore(product);
  const sheet = await readSheet(input.sheet, input, score);
  const { index } = findHeader(sheet.rows, score);
  const header = sheet.rows[index];
  if (!header) {
    const cause = sheet.rows.length === 0 ? 'is empty' : 'has no column titled UID';
    throw new KeysealError(
      'bad-sheet',
      `The sheet ${cause}. It needs a row of titles, such as UID, Customer, Expires.`,
    );
  }
  refuseOrdersAbove(sheet.rows.slice(0, index), header, score);
  const columns = withoutTrailingUntitled(readColumns(product, header, input.ignoreColumns), sheet);
  const rules = {
    dateOrder: input.dateOrder,
    decimalMark: input.decimalMark,
    dottedIsDayFirst: sheet.separator === ';',
  };
  const body = sheet.rows.slice(index + 1).filter((row) => !repeatsHeader(row, columns));
  refuseUnknownExpiry(columns, header, body);
  const warnings = [...sheet.warnings, ...layoutWarnings(sheet, columns, body)];
  const plan: Plan = {
    product,
    columns,
    total: body.length,
    rows: [],
    problems: [],
    warnings,
    features: new Set(),
    earlierKeys: new Map(),
  };

  const seen = new Map<string, number>();
  const noticed = new Map<string, { text: string; rows: number }>();
  const notice = (code: string, line: number, message: string): void => {
    const { text, rows } = noticed.get(code) ?? { text: `Line ${line}: ${message}`, rows: 0 };
    noticed.set(code, { text, rows: rows + 1 });
  };
  for (const [position, { line, cells }] of body.entries()) {
    if (position % ROWS_BETWEEN_BREATHS === 0) await breathe();
    try {
      const order = { ...readRow(product, columns, cells, rules), unsealedSecrets: input.unsealedSecrets };
      const license = draftLicense({ ...newOrder(product, order), id: 'draft' });
      const identity = rowIdentity(product, order, license);
      // Identical rows are told apart by counting them, which no reordering changes.
      const occurrence = (seen.get(identity) ?? 0) + 1;
      seen.set(identity, occurrence);
      if (occurrence > 1) notice('repeat', line, 'It repeats an earlier row, and gets a license of its own.');
      for (const { code, message } of noticesOf(license)) notice(code, line, message);
      for (const feature of carriedFeatures(license, input.unsealedSecrets)) plan.features.add(feature);
      const packed = Buffer.from(JSON.stringify(order));
      plan.rows.push({ line, key: `${identity}${occurrence}`, packed, takesSeat: takesSeat(license), recorded: false });
    } catch (error) {
      if (!isKeysealError(error)) throw error;
      plan.problems.push(problemAt(line, error));
    }
    // A large sheet is not held twice.
    cells.length = 0;
  }
  for (const { text, rows } of noticed.values()) warnings.push(rows > 1 ? `${text} (${rows} rows in all)` : text);
  return plan;
}

export function problemAt(line: number, error: KeysealError): SheetProblem {
  const { code, message } = error;
  if (!(error instanceof CellError)) return { line, code, message: `Line ${line}: ${message}` };
  return { line, column: error.column, code, message: `Line ${line}, column ${quote(error.column)}: ${message}` };
}

function checkOptions({ dateOrder = 'dmy', decimalMark = '.' }: SheetOptions): void {
  if (!['dmy', 'mdy', 'ymd'].includes(dateOrder))
    throw new KeysealError('bad-option', 'The date order is dmy, mdy or ymd.');
  if (!['.', ','].includes(decimalMark)) throw new KeysealError('bad-option', 'The decimal mark is "." or ",".');
}

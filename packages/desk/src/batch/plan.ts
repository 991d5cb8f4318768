import { isKeysealError, KeysealError, quote } from '@keyseal/core';
import type { IssueNotice, License, ProductDefinition } from '@keyseal/licensing';
import { draftLicense } from '@keyseal/licensing/issuing';
import { setImmediate as breathe } from 'node:timers/promises';
import { newOrder } from '../issuing/orders.js';
import { carriedFeatures } from '../issuing/signing.js';
import { takesSeat } from '../ledger/rows.js';
import type { Cell } from '../sheets/types.js';
import { shownText } from '../sheets/values.js';
import { buyerIn } from './buyer.js';
import { earlierIdentities } from './earlier.js';
import { rowIdentity, saleIdentity } from './identity.js';
import { layoutWarnings } from './layout.js';
import type { Choices } from './mapping.js';
import { mergeWarnings } from './merges.js';
import { Notices, saleNotices, tableWarnings } from './notices.js';
import { rowReader } from './reading.js';
import { CellError, FAILED_FORMULA, MissingUid, throughLastDay } from './row.js';
import type { RowOrder } from './row.js';
import { saleReader } from './sales.js';
import type { Sale } from './sales.js';
import { foreignItemNotice } from './shops/items.js';
import type { Table } from './table.js';
import type { BatchInput, SheetProblem, SkippedRow } from './types.js';

const ROWS_BETWEEN_BREATHS = 1000;
const REPEAT = { code: 'repeat', message: 'It repeats an earlier row, and gets a license of its own.' };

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
}

export function orderOf({ packed }: PlannedRow): RowOrder {
  return JSON.parse(packed.toString()) as RowOrder;
}

export interface Plan {
  product: ProductDefinition;
  total: number;
  rows: PlannedRow[];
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

export interface PlanContext {
  input: BatchInput;
  /** The mappings of earlier runs. */
  used: readonly Choices[];
  noticesOf: (license: License) => IssueNotice[];
}

/** Reads and checks every row, without the database. It empties the table's rows as it goes. */
export async function planBatch(table: Table, context: PlanContext): Promise<Plan> {
  const planner = new Planner(table, context);
  for (const [position, { line, cells }] of table.body.entries()) {
    if (position % ROWS_BETWEEN_BREATHS === 0) await breathe();
    planner.add(line, cells);
    // A large sheet is not held twice.
    cells.length = 0;
  }
  return planner.finish();
}

export function problemAt(line: number, error: KeysealError): SheetProblem {
  const { code, message } = error;
  if (!(error instanceof CellError)) return { line, code, message: `Line ${line}: ${message}` };
  return { line, column: error.column, code, message: `Line ${line}, column ${quote(error.column)}: ${message}` };
}

interface Draft {
  order: RowOrder;
  license: License;
  identity: string;
}

class Planner {
  private readonly plan: Plan;
  private readonly notices = new Notices();
  private readonly saleOf: ReturnType<typeof saleReader>;
  private readonly read: ReturnType<typeof rowReader>;
  private readonly earlier: ReturnType<typeof earlierIdentities>;
  private readonly occurrences = new Map<string, number>();
  /** A shop writes a row for each item, and an order gets one license for each computer and edition. */
  private readonly licensedItems = new Set<string>();
  private readonly licensedSales = new Set<string | undefined>();
  private readonly withoutUid: Array<{ row: SkippedRow; id: string }> = [];

  constructor(
    private readonly table: Table,
    private readonly context: PlanContext,
  ) {
    const { product, sheet, columns, body, shop } = table;
    this.saleOf = saleReader(table);
    this.read = rowReader({ ...table, isShop: shop !== undefined });
    this.earlier = earlierIdentities(table, context.input, context.used);
    this.plan = {
      ...{ product, total: body.length, rows: [], skipped: [], unpaid: [], problems: [] },
      warnings: [
        ...sheet.warnings,
        ...mergeWarnings(sheet, columns, body),
        ...tableWarnings(table, context.input),
        ...layoutWarnings(sheet, columns, body, shop !== undefined),
      ],
      buyers: new Map(),
      features: new Set(),
      earlierKeys: new Map(),
    };
  }

  add(line: number, cells: readonly Cell[]): void {
    const sale = this.saleOf(cells);
    const draft = this.draft(sale);
    const skippedBefore = this.plan.skipped.length;
    const traces = { identities: this.earlier(cells, sale), bought: sale.bought };
    if (!('order' in draft) && draft.code === 'bad-row') this.plan.problems.push(problemAt(line, draft));
    else if (sale.skip) {
      const row = { line, ...sale.skip };
      this.plan.skipped.push(row);
      if ('order' in draft) traces.identities.unshift(draft.identity);
      if (row.reason !== 'unknown-status') this.plan.unpaid.push({ row, ...traces });
    } else if ('order' in draft) this.addOrder(line, sale, draft, traces.identities.length > 0 ? traces : {});
    else this.addFailure(line, sale, draft);
    if (this.plan.skipped.length > skippedBefore && sale.skip?.reason !== 'totals') {
      this.plan.buyers.set(line, buyerIn(this.table.columns, sale.cells));
    }
  }

  finish(): Plan {
    for (const { row, id } of this.withoutUid) {
      if (this.licensedSales.has(id)) Object.assign(row, furtherItem(id));
    }
    this.plan.warnings.push(...this.notices.all());
    return this.plan;
  }

  private draft({ cells, bought, id }: Sale): Draft | KeysealError {
    const { product } = this.table;
    try {
      const order = { ...this.read(cells, bought), unsealedSecrets: this.context.input.unsealedSecrets };
      const license = draftLicense({ ...newOrder(product, order), id: 'draft' });
      return {
        order,
        license,
        identity: id ? saleIdentity(product, id, license) : rowIdentity(product, order, license),
      };
    } catch (error) {
      if (isKeysealError(error)) return error;
      throw error;
    }
  }

  private addOrder(line: number, sale: Sale, { order, license, identity }: Draft, traces: Traces): void {
    const { plan, notices } = this;
    if (sale.id && FAILED_FORMULA.test(sale.id)) return void plan.problems.push(problemAt(line, lostId(sale.id)));
    if (sale.id) {
      const item = `${identity} ${order.edition?.toLowerCase()}`;
      if (this.licensedItems.has(item)) return void plan.skipped.push({ line, ...furtherItem(sale.id) });
      this.licensedItems.add(item);
      this.licensedSales.add(sale.id);
    }
    // Identical rows are told apart by counting them, which no reordering changes.
    const occurrence = (this.occurrences.get(identity) ?? 0) + 1;
    this.occurrences.set(identity, occurrence);
    if (occurrence > 1 && !sale.id) notices.add(line, REPEAT);
    for (const notice of saleNotices(sale, license, this.table.shop !== undefined)) notices.add(line, notice);
    if (this.table.shop && order.edition) {
      const items = this.table.columns.flatMap(({ builtIn }, at) =>
        builtIn === 'Edition' ? shownText(sale.cells[at]) : [],
      );
      const foreign = foreignItemNotice(plan.product, items, order.edition);
      if (foreign) notices.add(line, foreign);
    }
    for (const notice of this.context.noticesOf(license)) notices.add(line, notice);
    for (const feature of carriedFeatures(license, order.unsealedSecrets)) plan.features.add(feature);
    const packed = Buffer.from(JSON.stringify(throughLastDay(plan.product, order)));
    const key = `${identity}${occurrence}`;
    plan.rows.push({
      line,
      key,
      packed,
      takesSeat: takesSeat(license),
      recorded: false,
      sale: sale.id && order.order,
      ...traces,
    });
  }

  /** In a shop's export the buyer typed the UID, and one buyer's slip must not hold up the others. */
  private addFailure(line: number, { id }: Sale, error: KeysealError): void {
    const reason = /^(other-item|wrong-product)$/.test(error.code)
      ? 'other-item'
      : /-(uid|request)$/.test(error.code) && 'no-uid';
    if (!reason || !this.table.shop) return void this.plan.problems.push(problemAt(line, error));
    const isMissing = error instanceof MissingUid;
    const row: SkippedRow = { line, reason, detail: isMissing ? 'No UID was found in the row.' : error.message };
    this.plan.skipped.push(row);
    if (id && isMissing) this.withoutUid.push({ row, id });
  }
}

/** Excel takes an id that starts with a dash, as Gumroad's may, for a formula. */
function lostId(id: string): KeysealError {
  return new KeysealError(
    'bad-cell',
    `A spreadsheet has turned the id of the sale into ${quote(id)}, so it could be issued twice. Copy the id from the shop's export.`,
  );
}

function furtherItem(id: string): Omit<SkippedRow, 'line'> {
  return { reason: 'other-item', detail: `Order ${quote(id)} gets its license from another row.` };
}

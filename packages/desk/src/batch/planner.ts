import { isKeysealError, KeysealError, quote } from '@keyseal/core';
import type { IssueNotice, License } from '@keyseal/licensing';
import { draftLicense } from '@keyseal/licensing/issuing';
import { setImmediate as breathe } from 'node:timers/promises';
import { isExpiry } from '../products/changes.js';
import { newOrder } from '../issuing/orders.js';
import { carriedFeatures } from '../issuing/signing.js';
import { orderKey, takesSeat } from '../ledger/rows.js';
import { filledFromOrder } from '../orders/issue.js';
import { orderDetails } from '../orders/rows.js';
import { isBlank } from '../sheets/header.js';
import type { Cell, SheetRow } from '../sheets/types.js';
import { shownText } from '../sheets/values.js';
import { buyerIn } from './buyer.js';
import { earlierIdentities } from './earlier.js';
import { rowIdentity, saleIdentity } from './identity.js';
import { layoutWarnings } from './layout.js';
import type { Choices } from './mapping.js';
import { mergeWarnings } from './merges.js';
import { Notices, saleNotices, tableWarnings } from './notices.js';
import type { OrderBook } from './order-book.js';
import { orderSize, uidPlaces } from './order-columns.js';
import { pack, problemAt } from './plan.js';
import type { Plan, Traces } from './plan.js';
import { rowReader } from './reading.js';
import { FAILED_FORMULA, MissingUid, throughLastDay } from './row.js';
import type { RowOrder } from './row.js';
import { saleReader } from './sales.js';
import type { Sale } from './sales.js';
import { foreignItemNotice } from './shops/items.js';
import type { Table } from './table.js';
import type { BatchInput, SkippedRow } from './types.js';

const ROWS_BETWEEN_BREATHS = 1000;
const REPEAT = { code: 'repeat', message: 'It repeats an earlier row, and gets a license of its own.' };

export interface PlanContext {
  input: BatchInput;
  /** With the ledger's orders that the sheet names. */
  book: OrderBook;
  /** The mappings of earlier runs. */
  used: readonly Choices[];
  noticesOf: (license: License) => IssueNotice[];
}

/** Reads and checks every row, without the database. It empties the table's rows as it goes. */
export async function planBatch(table: Table, context: PlanContext): Promise<Plan> {
  const planner = new Planner(table, context);
  const uids = uidPlaces(table.columns);
  const lacksUid = ({ cells }: SheetRow): boolean => !table.shop && uids.every((at) => isBlank(cells[at]));
  // Orders first, so that the rows of their computers fill in from them.
  const rows = [...table.body.filter(lacksUid), ...table.body.filter((row) => !lacksUid(row))];
  for (const [position, { line, cells }] of rows.entries()) {
    if (position % ROWS_BETWEEN_BREATHS === 0) await breathe();
    planner.add(line, cells);
    // A large sheet is not held twice.
    cells.length = 0;
  }
  return planner.finish();
}

interface Draft {
  /** As the row gives it. */
  order: RowOrder;
  filled: RowOrder;
  orderRevision?: number;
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
  private readonly withoutUid: Array<{ row: SkippedRow; sale: Sale; order: RowOrder }> = [];
  private readonly hasUids: boolean;

  constructor(
    private readonly table: Table,
    private readonly context: PlanContext,
  ) {
    const { product, sheet, columns, body, shop } = table;
    this.hasUids = uidPlaces(columns).length > 0;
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
      book: context.book,
      lastSeq: 0,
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
    } else if ('order' in draft)
      this.addLicense(line, sale, draft, traces.identities.length > 0 ? traces : { bought: sale.bought });
    else if (draft instanceof MissingUid && (!this.hasUids || (draft.rest.order && !this.table.shop)))
      this.addOrder(line, sale, draft.rest);
    else this.addFailure(line, sale, draft);
    if (this.plan.skipped.length > skippedBefore && sale.skip?.reason !== 'totals') {
      this.plan.buyers.set(line, buyerIn(this.table.columns, sale.cells));
    }
  }

  finish(): Plan {
    for (const { row, sale, order } of this.withoutUid) {
      if (sale.id && this.licensedSales.has(sale.id)) Object.assign(row, furtherItem(sale.id));
      else if (order.order) this.addOrder(row.line, sale, order, row);
    }
    this.plan.warnings.push(...this.notices.all());
    return this.plan;
  }

  private draft({ cells, bought, id }: Sale): Draft | KeysealError {
    const { product } = this.table;
    try {
      const order = { ...this.read(cells, bought), unsealedSecrets: this.context.input.unsealedSecrets };
      const known = order.order ? this.context.book.get(orderKey(order.order)) : undefined;
      const filled = known
        ? ({ ...filledFromOrder(product, known, order), order: known.order_ref } as RowOrder)
        : order;
      const license = draftLicense({ ...newOrder(product, filled), id: 'draft' });
      return {
        order,
        filled,
        orderRevision: known && orderDetails(known).revision,
        license,
        identity: id ? saleIdentity(product, id, license) : rowIdentity(product, order, license),
      };
    } catch (error) {
      if (isKeysealError(error)) return error;
      throw error;
    }
  }

  /** `skipped` is the row's entry in an export whose other rows have UIDs. A fault in such a row holds up nobody. */
  private addOrder(line: number, sale: Sale, order: RowOrder, skipped?: SkippedRow): void {
    const { plan, table } = this;
    try {
      if (sale.id && FAILED_FORMULA.test(sale.id)) throw lostId(sale.id);
      const size = orderSize(table.columns, sale.cells, table.rules, sale.quantity);
      const planned = plan.book.plan(line, throughLastDay(plan.product, order), size, skipped !== undefined);
      const { order: name, terms } = planned.change;
      if (planned.line === line && skipped) skipped.detail += ' It gets its order, and no license yet.';
      else if (planned.line === line) {
        this.noteItem(line, sale, order);
        for (const notice of saleNotices({ ...sale, quantity: 1 }, { uid: name, terms: terms ?? {} }, false))
          this.notices.add(line, notice);
      } else if (skipped) Object.assign(skipped, furtherItem(name));
      else if (table.shop) plan.skipped.push({ line, ...furtherItem(name) });
      else
        throw new KeysealError(
          'bad-order',
          `Line ${planned.line} has the order ${quote(name)} too. Give all its seats in one row.`,
        );
    } catch (error) {
      if (!isKeysealError(error)) throw error;
      if (skipped) skipped.detail += ` ${error.message}`;
      else plan.problems.push(problemAt(line, error));
    }
  }

  private noteItem(line: number, sale: Sale, { edition }: RowOrder): void {
    const { shop, columns, product } = this.table;
    if (!shop || !edition) return;
    const items = columns.flatMap(({ builtIn }, at) => (builtIn === 'Edition' ? shownText(sale.cells[at]) : []));
    const foreign = foreignItemNotice(product, items, edition);
    if (foreign) this.notices.add(line, foreign);
  }

  private addLicense(line: number, sale: Sale, draft: Draft, traces: Traces): void {
    const { order, filled, license, identity } = draft;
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
    if (occurrence > 1 && !sale.id && !(order.order && license.uid)) notices.add(line, REPEAT);
    for (const notice of saleNotices(sale, license, this.table.shop !== undefined)) notices.add(line, notice);
    this.noteItem(line, sale, order);
    for (const notice of this.context.noticesOf(license)) notices.add(line, notice);
    for (const feature of carriedFeatures(license, order.unsealedSecrets)) plan.features.add(feature);
    const packed = pack(throughLastDay(plan.product, filled));
    const { customer, email, ...terms } = order.terms;
    const key = `${identity}${occurrence}`;
    plan.rows.push({
      line,
      key,
      packed,
      takesSeat: takesSeat(license),
      recorded: false,
      uid: license.uid,
      marks: license.request && Object.values(license.request.fingerprint),
      orderKey: orderKey(order.order ?? ''),
      edition: filled.edition,
      orderRevision: draft.orderRevision,
      statesContent: order.edition !== undefined || Object.keys({ ...order.fields, ...terms }).length > 0,
      statesExpiry:
        terms.expires !== undefined || Object.keys(order.fields).some((name) => isExpiry(plan.product.fields[name])),
      sale: sale.id && order.order,
      ...traces,
    });
  }

  /** In a shop's export the buyer typed the UID, and one buyer's slip must not hold up the others. */
  private addFailure(line: number, sale: Sale, error: KeysealError): void {
    const reason = /^(other-item|wrong-product)$/.test(error.code)
      ? 'other-item'
      : /-(uid|request)$/.test(error.code) && 'no-uid';
    if (!reason || !this.table.shop) return void this.plan.problems.push(problemAt(line, error));
    const isMissing = error instanceof MissingUid;
    const row: SkippedRow = { line, reason, detail: isMissing ? 'No UID was found in the row.' : error.message };
    this.plan.skipped.push(row);
    if (isMissing) this.withoutUid.push({ row, sale: { ...sale, cells: [...sale.cells] }, order: error.rest });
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

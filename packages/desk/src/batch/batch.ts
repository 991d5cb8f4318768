import { KeysealError } from '@keyseal/core';
import { draftLicense } from '@keyseal/licensing/issuing';
import { withKnownApps } from '../issuing/inheritance.js';
import { newOrder } from '../issuing/orders.js';
import { keyringKey, noticesFor } from '../issuing/signing.js';
import type { SigningOptions } from '../issuing/types.js';
import { recordOf } from '../orders/rows.js';
import type { Parts } from '../parts.js';
import { shownText } from '../sheets/values.js';
import { fillsOf } from './columns.js';
import { compareWithLedger, otherKeyWarnings } from './compare.js';
import { Journal } from './journal.js';
import { ColumnMemory } from './memory.js';
import { skipWarnings } from './notices.js';
import { OrderBook } from './order-book.js';
import type { PlannedOrder } from './order-book.js';
import { Outbox } from './outbox.js';
import { orderOf } from './plan.js';
import type { Plan, PlannedRow } from './plan.js';
import { planBatch } from './planner.js';
import { runPlan } from './run.js';
import { layoutOf, openTable } from './table.js';
import type { Table } from './table.js';
import type {
  BatchInput,
  BatchPreview,
  BatchResult,
  PreviewOrder,
  PreviewRow,
  RunOptions,
  SheetLayout,
  UnfinishedBatch,
} from './types.js';

const SHOWN = 200;
const PROBLEMS_NAMED = 3;

interface Planned extends Pick<BatchPreview, 'layout' | 'columns'> {
  plan: Plan;
  /** Records the mapping, before any license is issued with it. */
  noteUse: () => Promise<void>;
}

/**
 * Order sheets. A file that cannot be read as a whole throws `bad-sheet`, `bad-column`, `ambiguous-encoding`,
 * `ambiguous-worksheet` or `too-large`.
 */
export class Batch {
  /** @internal */
  constructor(private readonly parts: Parts) {}

  /** The sheet's columns and what they fill, even where `preview` would refuse them until one is mapped. */
  async layout(input: BatchInput): Promise<SheetLayout> {
    return layoutOf((await this.open(input)).table);
  }

  /** Checks every row and tells what `run` would do. It needs no key. */
  async preview(input: BatchInput): Promise<BatchPreview> {
    const { plan, layout, columns } = await this.plan(input, {});
    const { total, rows, skipped, problems, warnings } = plan;
    const alreadyIssued = rows.filter((row) => row.recorded).length;
    const { planned } = plan.book;
    const existing = planned.filter(({ exists }) => exists).length;
    const orders = { toCreate: planned.length - existing, existing, rows: planned.slice(0, SHOWN).map(previewOrder) };
    return {
      ...(planned.length > 0 && { orders }),
      columns,
      layout,
      total,
      toIssue: rows.length - alreadyIssued,
      alreadyIssued,
      skipped: skipped.length,
      skippedRows: skipped.slice(0, SHOWN),
      rows: rows.slice(0, SHOWN).map((row) => previewRow(plan, row)),
      problems: problems.slice(0, SHOWN),
      problemCount: problems.length,
      warnings: [...warnings, ...otherKeyWarnings(plan, keyringKey(this.parts, plan.product.appName, {})?.thumbprint)],
    };
  }

  /**
   * Issues a license for each row that has none, makes an order of each row without a UID, and writes the .lic files and a result sheet into the folder `out`.
   * One bad row throws `bad-rows`, with nothing issued.
   *
   * @example
   * const { issued } = await desk.batch.run({ product: 'Studio', sheet: bytes, out: 'june' }, { onProgress, signal });
   */
  run(input: BatchInput & { out: string }, options: RunOptions = {}): Promise<BatchResult> {
    return this.parts.vault.hold(async () => {
      const { plan, noteUse } = await this.plan(input, options);
      const { problems } = plan;
      if (problems.length === 0) {
        await noteUse();
        const outbox = new Outbox(input.out, plan.skipped, plan.buyers);
        return new Journal(this.parts.home).during({ ...input, product: plan.product.appName }, (begin) =>
          runPlan(this.parts, plan, outbox, options, begin),
        );
      }
      const named = problems.slice(0, PROBLEMS_NAMED).map(({ message }) => message);
      const more = problems.length > named.length ? [`${problems.length} rows have problems in all.`] : [];
      throw new KeysealError('bad-rows', [...named, ...more, 'Nothing was issued.'].join(' '));
    });
  }

  /** This computer's runs that were cancelled or cut short. Running such a sheet again does the rest. */
  unfinished(): Promise<UnfinishedBatch[]> {
    return new Journal(this.parts.home).unfinished();
  }

  /** Stops mentioning an unfinished run. */
  forget(id: string): Promise<void> {
    return new Journal(this.parts.home).forget(id);
  }

  private async open(input: BatchInput): Promise<{ table: Table; memory: ColumnMemory }> {
    const product = await this.parts.products.get(input.product);
    const memory = new ColumnMemory(this.parts.home, product.appName);
    return { table: await openTable(product, input, memory), memory };
  }

  private async plan(input: BatchInput, signing: SigningOptions): Promise<Planned> {
    const { table, memory } = await this.open(input);
    const { product, shop, choices } = table;
    table.check();
    const layout = layoutOf(table);
    const known = await withKnownApps(this.parts, product);
    const noticesOf = noticesFor(this.parts, known, { ...signing, unsealed: input.unsealedSecrets });
    const book = new OrderBook(product);
    await this.parts.store.read(({ db }) => book.load(db, orderNames(table)));
    const plan = await planBatch(table, { input, book, noticesOf, used: memory.of(shop?.name).used });
    const told = plan.warnings.length;
    await this.parts.store.snapshot(({ db }) => compareWithLedger(db, plan, input.issueAnyway));
    plan.warnings.splice(told, 0, ...skipWarnings(plan.skipped));
    const columns = table.columns.map((column) => ({ title: column.title, fills: fillsOf(column) }));
    return { plan, layout, columns, noteUse: () => memory.noteUse(shop?.name, choices) };
  }
}

function orderNames({ columns, body }: Table): string[] {
  return columns.flatMap(({ builtIn }, at) =>
    builtIn === 'Order' ? body.map(({ cells }) => shownText(cells[at])) : [],
  );
}

function previewOrder({ line, row, exists }: PlannedOrder): PreviewOrder {
  const { order, customer, email, edition, seats, expires, length } = recordOf({ ...row, used: 0 });
  return { line, order, customer, email, edition, seats, expires, length, exists };
}

function previewRow({ product }: Plan, row: PlannedRow): PreviewRow {
  const { line, recorded } = row;
  const order = orderOf(row);
  const { uid, fields, terms } = draftLicense(newOrder(product, order));
  const { customer = '', email = '', expires = null } = terms;
  return { line, uid, customer, email, order: order.order ?? '', expires, fields, alreadyIssued: recorded };
}

import { contactOf, detailsOf } from '../ledger/rows.js';
import type { NewRow } from '../ledger/rows.js';
import type { Db, OrderRow } from '../storage/schema.js';
import type { Write } from '../storage/statements.js';
import { insertOrders, newOrderRow, withLookups } from './rows.js';

/**
 * Records what follows from new licenses: a row for each order that they name, and the hashes by which their computers
 * are found again. Call it inside a write transaction, with a few hundred licenses at most.
 */
export async function recordImplied(db: Db, licenses: readonly NewRow[]): Promise<void> {
  await recordOrders(db, licenses);
  for (const write of marking(db, licenses)) await write.execute();
}

export function marking(db: Db, licenses: readonly NewRow[]): Write[] {
  const marks = licenses
    .filter(({ details }) => details.includes('"fingerprint"'))
    .flatMap((row) =>
      Object.values(detailsOf(row).request?.fingerprint ?? {}).map((mark) => ({ mark, seat: row.lineage })),
    );
  if (marks.length === 0) return [];
  return [
    db
      .insertInto('machine_marks')
      .values(marks)
      .onConflict((conflict) => conflict.doNothing()),
  ];
}

/** `read` spares the query, if this transaction has read all of the licenses' orders. */
export async function recordOrders(db: Db, all: readonly NewRow[], read?: readonly OrderRow[]): Promise<void> {
  const licenses = all.filter(({ order_key }) => order_key !== '');
  if (licenses.length === 0) return;
  const keyOf = ({ product, order_key }: Pick<OrderRow, 'product' | 'order_key'>): string => `${product}\0${order_key}`;
  const keys = [...new Set(licenses.map(({ order_key }) => order_key))];
  const rows = read ?? (await db.selectFrom('orders').selectAll().where('order_key', 'in', keys).execute());
  const known = new Map(rows.map((row) => [keyOf(row), row]));
  const added = [];
  for (const license of licenses) {
    const order = known.get(keyOf(license));
    if (order?.customer_key) continue;
    const contact = contactOf(detailsOf(license));
    const { product, order_ref, created_at } = license;
    const row = order
      ? withLookups({ ...order, ...contact })
      : newOrderRow({ product, order_ref, created_at, ...contact });
    known.set(keyOf(license), row);
    if (!order) added.push(row);
    else if (row.customer_key) await fillCustomer(db, row, added);
  }
  await insertOrders(db, added);
}

/** An order without a customer belongs to the first one that a license of it names. */
async function fillCustomer(db: Db, row: OrderRow, added: OrderRow[]): Promise<void> {
  const waiting = added.findIndex(({ id }) => id === row.id);
  const { customer, email, customer_key, search } = row;
  if (waiting >= 0) added[waiting] = row;
  else await db.updateTable('orders').set({ customer, email, customer_key, search }).where('id', '=', row.id).execute();
}

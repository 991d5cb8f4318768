import { KeysealError, quote, withoutUndefined } from '@keyseal/core';
import type { CalendarDate, FieldValues, TermLength } from '@keyseal/licensing';
import { checkText } from '@keyseal/licensing/model';
import { sql } from 'kysely';
import type { SelectQueryBuilder } from 'kysely';
import { createHash, randomUUID } from 'node:crypto';
import { fold } from '../ledger/fold.js';
import { keyAfter, orderKey } from '../ledger/rows.js';
import type { Db, OrderRow, Tables } from '../storage/schema.js';
import type { Write } from '../storage/statements.js';
import type { OrderName, OrderRecord, OrderTerms } from './types.js';

const MAX_ORDER_LENGTH = 200;

export interface OrderDetails {
  edition?: string;
  fields: Partial<FieldValues>;
  terms: OrderTerms;
  length?: TermLength;
  /** The day from which `length` has been counted. */
  begun?: CalendarDate;
  /** Counts the changes that licenses follow. Each license notes the revision that it was made from. */
  revision: number;
  /** The revision in which each part last changed: `edition`, `renewal`, `fields.NAME` or `terms.NAME`. */
  changed: Record<string, number>;
}

export type CountedOrder = OrderRow & { used: number };

export function checkOrder(typed: string = ''): string {
  const order = checkText('The order', typed.trim());
  if (order.length <= MAX_ORDER_LENGTH) return order;
  throw new KeysealError('bad-order', `An order's name has at most ${MAX_ORDER_LENGTH} characters. Shorten it.`);
}

export function orderDetails(row: Pick<OrderRow, 'details'>): OrderDetails {
  return { fields: {}, terms: {}, revision: 0, changed: {}, ...(JSON.parse(row.details) as Partial<OrderDetails>) };
}

/** Its id follows from its first name, so that two ledgers agree on it. */
export function newOrderRow(
  given: Pick<OrderRow, 'product' | 'order_ref' | 'created_at'> & Partial<OrderRow>,
): OrderRow {
  const id = createHash('sha256')
    .update(`${given.product}\0${orderKey(given.order_ref)}`)
    .digest('hex')
    .slice(0, 32);
  const blank = { limited: 0, seats: 0, state: 'active', customer: '', email: '', product_key: null } as const;
  return withLookups({ id, ...blank, updated_at: '', details: '{}', ...given });
}

/** Fills the columns that follow from the order's number, customer and mail address. */
export function withLookups(
  row: Omit<OrderRow, 'order_key' | 'customer_key' | 'search'> & { customer_key?: string },
): OrderRow {
  const search = fold([row.order_ref, row.customer, row.email].join(' '));
  return { ...row, order_key: orderKey(row.order_ref), customer_key: keyAfter(row, row.customer_key), search };
}

/** Call it inside a write transaction. Returns the rows as stored: a renamed order may have kept an id. */
export async function insertOrders(db: Db, wanted: readonly OrderRow[]): Promise<OrderRow[]> {
  if (wanted.length === 0) return [];
  const ids = wanted.map(({ id }) => id);
  const taken = new Set(
    (await db.selectFrom('orders').select('id').where('id', 'in', ids).execute()).map(({ id }) => id),
  );
  const rows = wanted.map((row) => (taken.has(row.id) ? { ...row, id: randomUUID().replaceAll('-', '') } : row));
  await db.insertInto('orders').values(rows).execute();
  return rows;
}

/** Call it inside a write transaction. */
export async function updateOrder(db: Db, row: OrderRow, change: Partial<OrderRow>): Promise<OrderRow> {
  const next = withLookups({ ...row, ...change, updated_at: nextUpdate(row) });
  const { id, used, ...columns } = next as OrderRow & { used?: number };
  await db.updateTable('orders').set(columns).where('id', '=', id).execute();
  return next;
}

export function changingDetails(db: Db, row: OrderRow, details: OrderDetails): Write {
  const change = { details: JSON.stringify(details), updated_at: nextUpdate(row) };
  return db.updateTable('orders').set(change).where('id', '=', row.id);
}

/** `updated_at` always grows, even on a clock that is behind a colleague's. */
function nextUpdate({ updated_at }: OrderRow): string {
  return new Date(Math.max(Date.now(), (Date.parse(updated_at) || 0) + 1)).toISOString();
}

export function countedOrders(db: Db): SelectQueryBuilder<Tables, 'orders', CountedOrder> {
  const used = sql<number>`(select cast(count(*) as integer) from licenses
    where licenses.order_key = orders.order_key and licenses.product = orders.product and holds_seat = 1)`;
  return db.selectFrom('orders').selectAll().select(used.as('used'));
}

export function findOrder(db: Db, { product, order }: OrderName): Promise<CountedOrder | undefined> {
  return countedOrders(db).where('order_key', '=', orderKey(order)).where('product', '=', product).executeTakeFirst();
}

export function orderWithId(db: Db, id: string): Promise<CountedOrder | undefined> {
  return countedOrders(db).where('id', '=', id).executeTakeFirst();
}

/** Takes the key as `findProductKey` gives it. */
export function orderWithKey(db: Db, productKey: string): Promise<CountedOrder | undefined> {
  return countedOrders(db).where('product_key', '=', productKey).executeTakeFirst();
}

export async function requireOrder(db: Db, name: OrderName): Promise<CountedOrder> {
  const row = await findOrder(db, name);
  if (row) return row;
  throw unknownOrder(name);
}

export function unknownOrder({ order }: OrderName): KeysealError {
  return new KeysealError('unknown-order', `There is no order ${quote(order)}. List the orders.`);
}

export function nameOf({ product, order_ref: order }: Pick<OrderRow, 'product' | 'order_ref'>): OrderName {
  return { product, order };
}

export function recordOf(row: CountedOrder): OrderRecord {
  const { edition, fields, terms, length } = orderDetails(row);
  const { id, state, used, customer, email } = row;
  return {
    id,
    ...nameOf(row),
    state,
    seats: row.limited ? row.seats : null,
    used,
    free: row.limited ? Math.max(0, row.seats - used) : null,
    customer,
    email,
    fields,
    terms,
    expires: terms.expires ?? null,
    createdAt: row.created_at,
    ...withoutUndefined({ edition, length }),
  };
}

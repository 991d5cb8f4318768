import { KeysealError, quote } from '@keyseal/core';
import { orderKey } from '../ledger/rows.js';
import type { NewRow } from '../ledger/rows.js';
import type { Db, OrderRow } from '../storage/schema.js';
import { countedOrders, recordOf } from './rows.js';
import type { Order, OrderRecord } from './types.js';

/** The orders that have a seat limit, the newest first. */
export async function readOrders(db: Db, product?: string, keys?: readonly string[]): Promise<Order[]> {
  let query = countedOrders(db).where('limited', '=', 1).orderBy('created_at', 'desc');
  if (product !== undefined) query = query.where('product', '=', product);
  if (keys) query = query.where('order_key', 'in', keys);
  return (await query.execute()).map(recordOf) as Array<Order & OrderRecord>;
}

/** Throws `no-seats` unless the orders have room for these licenses. Only a write transaction keeps that true. */
export async function requireSeats(
  db: Db,
  product: string,
  licenses: ReadonlyArray<Pick<NewRow, 'order_key' | 'holds_seat'>>,
): Promise<void> {
  const keys = licenses.filter((row) => row.holds_seat && row.order_key).map((row) => row.order_key);
  if (keys.length === 0) return;
  for (const order of await readOrders(db, product, [...new Set(keys)])) {
    const wanted = orderKey(order.order);
    if (keys.filter((key) => key === wanted).length > order.free) throw noSeats(order);
  }
}

export function noSeats({ order, seats, used }: Pick<OrderRecord, 'order' | 'seats' | 'used'>): KeysealError {
  return new KeysealError(
    'no-seats',
    `Order ${quote(order)} has too few free seats: ${used} of ${seats} are in use. Add seats, take one back with a receipt, or free the seat of a computer that is gone.`,
  );
}

export function orderEnded({ order_ref, state }: Pick<OrderRow, 'order_ref' | 'state'>): KeysealError {
  const fate = state === 'refunded' ? 'was refunded' : 'has ended';
  return new KeysealError('order-ended', `Order ${quote(order_ref)} ${fate}. Reopen it, or use another order.`);
}

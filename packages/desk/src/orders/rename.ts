import { KeysealError, quote } from '@keyseal/core';
import { rewriteRow } from '../ledger/restate.js';
import { detailsOf, orderKey, searchText } from '../ledger/rows.js';
import type { Session } from '../storage/schema.js';
import { noSeats, orderEnded } from './limits.js';
import { findOrder, orderDetails, recordOf, updateOrder } from './rows.js';
import type { CountedOrder } from './rows.js';

/** Corrects an order's number. A mistyped number that only licenses carry can also join the order that was meant. */
export async function renameOrder(session: Session, row: CountedOrder, name: string): Promise<void> {
  const { db } = session;
  const target =
    orderKey(name) === row.order_key ? undefined : await findOrder(db, { product: row.product, order: name });
  if (target) {
    requireRoom(row, target);
    await db.deleteFrom('orders').where('id', '=', row.id).execute();
  } else await updateOrder(db, row, { order_ref: name });
  const order_ref = target?.order_ref ?? name;
  const licenses = db
    .selectFrom('licenses')
    .selectAll()
    .where('order_key', '=', row.order_key)
    .where('product', '=', row.product);
  for (const license of await licenses.execute()) {
    const details = detailsOf(license);
    const search = searchText({ ...license, ...details }, order_ref);
    // In another order it has yet to follow all that the order says.
    const kept = target ? JSON.stringify({ ...details, orderRevision: undefined }) : license.details;
    await rewriteRow(session, license, { order_ref, order_key: orderKey(order_ref), search, details: kept });
  }
}

function requireRoom(row: CountedOrder, target: CountedOrder): void {
  if (row.product_key !== null || row.state !== 'active' || orderDetails(row).edition || row.limited) {
    throw new KeysealError(
      'order-exists',
      `There is already an order ${quote(target.order_ref)}, and both have terms of their own. Choose another number.`,
    );
  }
  if (target.state !== 'active') throw orderEnded(target);
  if (target.limited && target.used + row.used > target.seats) throw noSeats(recordOf(target));
}

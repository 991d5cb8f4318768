import { KeysealError } from '@keyseal/core';
import type { CalendarDate, ProductDefinition } from '@keyseal/licensing';
import { localDate } from '@keyseal/licensing';
import { newProductKey } from '@keyseal/licensing/issuing';
import { checkMailAddress, checkText } from '@keyseal/licensing/model';
import { isDeepStrictEqual } from 'node:util';
import type { Db, OrderRow, Session } from '../storage/schema.js';
import { changedContent } from './content.js';
import { checkOrder, findOrder, insertOrders, newOrderRow, orderDetails, updateOrder } from './rows.js';
import type { CountedOrder } from './rows.js';
import type { OrderChange } from './types.js';
import { withdrawLicenses } from './withdrawal.js';

const MAX_SEATS = 1_000_000_000;
const MAX_NAME_LENGTH = 500;
const STATES = ['active', 'ended', 'refunded'];

export interface SavedChange extends Omit<OrderChange, 'product'> {
  /** The definition is needed for an edition or fields. */
  product: string | ProductDefinition;
  /** The new expiry only lengthens the seats' licenses. That goes without saying when the order had an earlier one. */
  isRenewal?: boolean;
}

/**
 * Creates or changes an order, inside a write transaction. It signs nothing, and the same change twice writes once.
 * It checks everything before it writes. It allows fewer seats than are in use, and then no seat is free.
 */
export async function saveOrder({ db }: Session, change: SavedChange): Promise<CountedOrder> {
  const product = typeof change.product === 'string' ? change.product : change.product.appName;
  const name = checkOrderName(change.order);
  const before = await findOrder(db, { product, order: name });
  const now = new Date().toISOString();
  const row = before ?? newOrderRow({ product, order_ref: name, created_at: now, limited: 1, seats: 1 });
  const columns = changedColumns(row, change);
  const begun = before && change.length ? await firstActivation(db, before) : undefined;
  const details = changedContent({ before: row, after: columns, change, begun, isNew: !before });
  const next = {
    ...columns,
    details: isDeepStrictEqual(details, orderDetails(row)) ? row.details : JSON.stringify(details),
  };
  if (!before) {
    const [created] = await insertOrders(db, [newOrderRow({ ...next, updated_at: now })]);
    return { ...(created as OrderRow), used: 0 };
  }
  if (isDeepStrictEqual(next, before) && before.updated_at !== '') return before;
  const saved = await updateOrder(db, before, next);
  if (saved.state !== 'refunded' || before.state === 'refunded') return { ...saved, used: before.used };
  await withdrawLicenses(db, saved, 'The order was refunded.');
  return { ...saved, used: 0 };
}

/** The row that `saveOrder` would make of a new order, with all of its checks and without the database. */
export function draftOrder(change: SavedChange): OrderRow {
  const product = typeof change.product === 'string' ? change.product : change.product.appName;
  const row = newOrderRow({ product, order_ref: checkOrderName(change.order), created_at: '', limited: 1, seats: 1 });
  const after = changedColumns(row, change);
  return newOrderRow({
    ...after,
    details: JSON.stringify(changedContent({ before: row, after, change, isNew: true })),
  });
}

export function checkOrderName(typed: string): string {
  const name = checkOrder(typed);
  if (name !== '') return name;
  throw new KeysealError('bad-order', 'An order needs a number or a name.');
}

/** An order gets its key when it is first asked for. Call it inside a write transaction. */
export async function productKeyOf(db: Db, row: OrderRow, rotate: boolean = false): Promise<string> {
  if (row.product_key !== null && !rotate) return row.product_key;
  const key = newProductKey();
  await updateOrder(db, row, { product_key: key });
  return key;
}

function changedColumns(row: OrderRow, { order, seats, customer, email, state = row.state }: SavedChange): OrderRow {
  if (seats !== undefined && !(Number.isInteger(seats) && seats >= 0 && seats <= MAX_SEATS)) {
    throw new KeysealError('bad-order', 'The number of seats must be a whole number from 0 to a billion.');
  }
  if (!STATES.includes(state)) throw new KeysealError('bad-order', `An order's state is one of ${STATES.join(', ')}.`);
  if (customer !== undefined && customer.length > MAX_NAME_LENGTH) {
    throw new KeysealError('bad-order', `A customer's name has at most ${MAX_NAME_LENGTH} characters. Shorten it.`);
  }
  const address = email?.trim() ?? row.email;
  return {
    ...row,
    // An order that only a license had named is spelled as in the call that gives it seats.
    ...(seats !== undefined && { seats, limited: 1, order_ref: row.limited ? row.order_ref : checkOrderName(order) }),
    state,
    customer: customer === undefined ? row.customer : checkText('The customer', customer.trim()),
    email: address === '' || address === row.email ? address : checkMailAddress(address),
  };
}

async function firstActivation(db: Db, { product, order_key }: OrderRow): Promise<CalendarDate | undefined> {
  const licenses = db.selectFrom('licenses').where('order_key', '=', order_key);
  const rows = await licenses.select(['product', 'created_at', 'details']).execute();
  const paid = rows.filter((row) => row.product === product && !row.details.includes('"trial":true'));
  const [first] = paid.map(({ created_at }) => created_at).sort();
  return first === undefined ? undefined : localDate(new Date(first));
}

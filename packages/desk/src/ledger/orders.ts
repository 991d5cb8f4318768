import { KeysealError, quote } from '@keyseal/core';
import { checkText } from '@keyseal/licensing/model';
import { sql } from 'kysely';
import type { Db } from '../storage/schema.js';
import type { Store } from '../storage/store.js';
import { orderKey } from './rows.js';
import type { NewRow } from './rows.js';

const MAX_SEATS = 1_000_000_000;
const MAX_ORDER_LENGTH = 200;

export interface OrderName {
  /** The product's `appName`. */
  product: string;
  /** The order's number or name, in any case. */
  order: string;
}

export interface Order extends OrderName {
  seats: number;
  /** Single licenses that hold a seat. Volume licenses and trials hold none. */
  used: number;
  free: number;
  createdAt: string;
}

/** Seat counts. A license may name an order that has none: it is then only a reference, with no limit. */
export class Orders {
  /** @internal */
  constructor(private readonly store: Store) {}

  /** The newest first. */
  list(filter: { product?: string } = {}): Promise<Order[]> {
    return this.store.read(({ db }) => readOrders(db, filter.product));
  }

  async get({ product, order }: OrderName): Promise<Order | undefined> {
    return (await this.store.read(({ db }) => readOrders(db, product, [orderKey(order)])))[0];
  }

  /** Creates an order or changes its seats. Licenses that already name it count. Throws `bad-order`. */
  async set({ product, order, seats }: OrderName & { seats: number }): Promise<Order> {
    const name = checkOrder(order);
    if (name === '') throw new KeysealError('bad-order', 'An order needs a number or a name.');
    if (!Number.isInteger(seats) || seats < 0 || seats > MAX_SEATS) {
      throw new KeysealError('bad-order', 'The number of seats must be a whole number from 0 to a billion.');
    }
    return this.store.write(async ({ db }) => {
      await db
        .insertInto('orders')
        .values({ product, order_key: orderKey(name), order_ref: name, seats, created_at: new Date().toISOString() })
        .onConflict((conflict) => conflict.columns(['product', 'order_key']).doUpdateSet({ seats }))
        .execute();
      const [saved] = (await readOrders(db, product, [orderKey(name)])) as [Order];
      if (saved.used <= seats) return saved;
      throw new KeysealError(
        'bad-order',
        `Order ${quote(name)} has ${saved.used} seats in use. Give at least that many.`,
      );
    });
  }

  /** Lifts the limit. The order's licenses stay. */
  async remove({ product, order }: OrderName): Promise<void> {
    const { numDeletedRows } = await this.store.write(({ db }) =>
      db
        .deleteFrom('orders')
        .where('product', '=', product)
        .where('order_key', '=', orderKey(order))
        .executeTakeFirst(),
    );
    if (numDeletedRows === 0n)
      throw new KeysealError('unknown-order', `There is no order ${quote(order)}. List the orders.`);
  }
}

export function checkOrder(typed: string = ''): string {
  const order = checkText('The order', typed.trim());
  if (order.length <= MAX_ORDER_LENGTH) return order;
  throw new KeysealError('bad-order', `An order's name has at most ${MAX_ORDER_LENGTH} characters. Shorten it.`);
}

export async function readOrders(db: Db, product?: string, keys?: readonly string[]): Promise<Order[]> {
  const used = sql<number>`(select cast(count(*) as integer) from licenses
    where licenses.order_key = orders.order_key and licenses.product = orders.product and holds_seat = 1)`;
  let query = db.selectFrom('orders').selectAll().select(used.as('used')).orderBy('created_at', 'desc');
  if (product !== undefined) query = query.where('product', '=', product);
  if (keys) query = query.where('order_key', 'in', keys);
  return (await query.execute()).map((row) => ({
    product: row.product,
    order: row.order_ref,
    seats: row.seats,
    used: row.used,
    free: Math.max(0, row.seats - row.used),
    createdAt: row.created_at,
  }));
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

export function noSeats({ order, seats, used }: Order): KeysealError {
  return new KeysealError(
    'no-seats',
    `Order ${quote(order)} has too few free seats: ${used} of ${seats} are in use. Add seats, or take one back with a receipt.`,
  );
}

import type { Session } from '../schema.js';
import { runStatements } from '../statements.js';
import { chunksOf } from '../../ledger/records.js';
import { newOrderRow } from '../../orders/rows.js';

export async function addOrders({ db, kind }: Session): Promise<void> {
  const counted = await db.selectFrom('orders').select(['product', 'order_ref', 'seats', 'created_at']).execute();
  await runStatements(
    db,
    `drop table orders;
    create table orders (
      id text primary key, product text not null, order_key text not null, order_ref text not null,
      limited integer not null, seats integer not null, state text not null,
      customer text not null, email text not null, customer_key text not null, product_key text,
      created_at text not null, updated_at text not null, details text not null, search text not null,
      unique (order_key, product));
    create unique index orders_product_key on orders (product_key) where product_key is not null;
    create index orders_created on orders (created_at, id);
    create index orders_customer on orders (customer_key);
    create table seat_names (seat text primary key, name text not null, updated_at text not null);
    create table machine_marks (mark text not null, seat text not null, primary key (mark, seat))
      ${kind === 'sqlite' ? 'without rowid' : ''}`,
  );
  for (const chunk of chunksOf(counted)) {
    const rows = chunk.map((row) => newOrderRow({ ...row, limited: 1, updated_at: row.created_at }));
    await db.insertInto('orders').values(rows).execute();
  }
}

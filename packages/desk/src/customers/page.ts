import { sql } from 'kysely';
import { chunksOf } from '../ledger/records.js';
import { entryOf } from '../ledger/rows.js';
import { countedOrders, recordOf } from '../orders/rows.js';
import type { Db, LicenseRow, OrderRow } from '../storage/schema.js';
import { isErased } from './erased.js';
import { customersOf } from './list.js';
import type { Customer, CustomerComputer, CustomerNote, CustomerPage } from './types.js';

const SHOWN = 100;
const MOST_RELATED = 20;
/** How many licenses of their orders are looked at for other customers. */
const MOST_COMPARED = 2000;

export async function customerPage(db: Db, customer: Customer): Promise<CustomerPage> {
  const { key } = customer;
  // The expression keeps PostgreSQL from reading all orders by age in search of theirs.
  const newest = db
    .selectFrom('orders')
    .select('id')
    .where('customer_key', '=', key)
    .orderBy(sql`created_at || id desc`);
  const orders = await countedOrders(db).where('id', 'in', newest.limit(SHOWN)).orderBy('created_at', 'desc').execute();
  const seats = await newestOfChains(db, key);
  const erasure = await db.selectFrom('erasures').select('at').where('customer_key', '=', key).executeTakeFirst();
  return {
    ...customer,
    ...(erasure && { erasedAt: erasure.at }),
    formerly: await formerlyOf(db, key),
    orders: orders.map(recordOf),
    computers: await computersOf(db, seats.slice(0, SHOWN)),
    hasMoreComputers: seats.length > SHOWN,
    related: await relatedTo(db, key, orders, seats),
    notes: await notesOf(db, key),
  };
}

async function newestOfChains(db: Db, key: string): Promise<LicenseRow[]> {
  const chains = new Map<string, LicenseRow>();
  const numbers = await db
    .selectFrom('licenses')
    .select('seq')
    .where('customer_key', '=', key)
    .orderBy(sql`customer_key desc, seq desc`)
    .limit(MOST_COMPARED)
    .execute();
  for (const chunk of chunksOf(numbers.map(({ seq }) => seq))) {
    const rows = await db.selectFrom('licenses').selectAll().where('seq', 'in', chunk).orderBy('seq', 'desc').execute();
    for (const row of rows) if (!chains.has(row.lineage)) chains.set(row.lineage, row);
    if (chains.size > SHOWN) break;
  }
  return [...chains.values()];
}

export async function computersOf(db: Db, rows: readonly LicenseRow[]): Promise<CustomerComputer[]> {
  if (rows.length === 0) return [];
  const seats = rows.map(({ lineage }) => lineage);
  const named = await db.selectFrom('seat_names').selectAll().where('seat', 'in', seats).execute();
  const names = new Map(named.map(({ seat, name }) => [seat, name]));
  return rows.map((row) => ({ name: names.get(row.lineage) ?? '', license: entryOf(row) }));
}

async function relatedTo(
  db: Db,
  key: string,
  orders: readonly OrderRow[],
  seats: readonly LicenseRow[],
): Promise<Customer[]> {
  const placeOf = (row: Pick<OrderRow, 'product' | 'order_key'>): string => `${row.product}\0${row.order_key}`;
  const own = [...orders, ...seats].filter(({ order_key }) => order_key !== '');
  const places = new Set(own.map(placeOf));
  const keys = new Set<string>();
  for (const table of own.length > 0 ? (['orders', 'licenses'] as const) : []) {
    const named = db.selectFrom(table).where('order_key', 'in', [...new Set(own.map(({ order_key }) => order_key))]);
    const rows = await named.select(['product', 'order_key', 'customer_key']).limit(MOST_COMPARED).execute();
    for (const row of rows) if (places.has(placeOf(row))) keys.add(row.customer_key);
  }
  const chains = seats.map(({ lineage }) => lineage);
  if (chains.length > 0) {
    const links = db.selectFrom('licenses').select('customer_key');
    const later = links.where('lineage', 'in', chains).whereRef('lineage', '<>', 'id');
    for (const row of await links.where('id', 'in', chains).union(later).execute()) keys.add(row.customer_key);
  }
  const others = [...keys].filter((other) => other !== key && other !== '' && !isErased(other));
  return customersOf(db, others.sort().slice(0, MOST_RELATED));
}

export async function formerlyOf(db: Db, key: string): Promise<string[]> {
  const rows = await db
    .selectFrom('former_keys')
    .selectAll()
    .where('customer_key', '=', key)
    .orderBy('updated_at')
    .execute();
  return rows.map((row) => row.former_key.replace(/^name:/, ''));
}

export async function notesOf(db: Db, key: string): Promise<CustomerNote[]> {
  const rows = await db
    .selectFrom('customer_notes')
    .selectAll()
    .where('customer_key', '=', key)
    .orderBy('at', 'desc')
    .execute();
  return rows.map(({ id, at, actor: by, text }) => ({ id, at, by, text }));
}

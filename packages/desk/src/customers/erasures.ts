// An erasure is on record by a hash of each key that the customer had, so that it can be repeated after a restore.
import { DAY_MS } from '@keyseal/core';
import type { ProductDefinition } from '@keyseal/licensing';
import { sql } from 'kysely';
import { createHash, randomUUID } from 'node:crypto';
import type { Db, Session } from '../storage/schema.js';
import type { Store } from '../storage/store.js';
import { sweep } from './erase.js';
import type { Swept } from './erase.js';
import { BUYERS, HOLDINGS } from './holdings.js';
import { wipe } from './wipe.js';

const EVER = '9999';

/** Call it inside a write transaction. */
export async function eraseCustomer(
  session: Session,
  key: string,
  products: readonly ProductDefinition[],
): Promise<Swept & { key: string }> {
  const { db } = session;
  const erased = `erased:${randomUUID()}`;
  const at = new Date().toISOString();
  const former = await db.selectFrom('former_keys').selectAll().where('customer_key', '=', key).execute();
  const traces = [
    { trace: traceOf(key), covers_until: await latestMoment(db, key, at) },
    ...former.map((row) => ({ trace: traceOf(row.former_key), covers_until: row.updated_at })),
  ];
  await db
    .insertInto('erasures')
    .values(traces.map((trace) => ({ ...trace, customer_key: erased, at })))
    .execute();
  return { ...(await sweep(session, { key, erased, until: EVER, products })), key: erased };
}

/**
 * Erases what a restore or a move has brought of customers who were erased, on either side. Tells how many customers
 * that concerned. Call it inside the same write transaction.
 */
export async function eraseAgain(session: Session, products: readonly ProductDefinition[]): Promise<number> {
  const { db } = session;
  const erasures = await db.selectFrom('erasures').selectAll().orderBy('covers_until').execute();
  if (erasures.length === 0) return 0;
  const traces = new Set(erasures.map(({ trace }) => trace));
  const tables = ['licenses', 'orders', ...HOLDINGS.map(({ table }) => table)];
  const everyKey = sql.join(
    tables.map((table) => sql`select distinct customer_key from ${sql.table(table)}`),
    sql` union `,
  );
  const { rows } = await sql<{ customer_key: string }>`${everyKey}`.execute(db);
  const found = new Set<string>();
  for (const { customer_key: key } of rows.filter((row) => traces.has(traceOf(row.customer_key)))) {
    const corrections = await db
      .selectFrom('former_keys')
      .select('updated_at')
      .where('customer_key', '=', key)
      .execute();
    for (const { customer_key: erased, covers_until: until } of erasures.filter(
      ({ trace }) => trace === traceOf(key),
    )) {
      // Since then, another customer's older licenses have been corrected to this address.
      if (corrections.some(({ updated_at }) => updated_at > until)) continue;
      const { licenses, orders, others } = await sweep(session, { key, erased, until, products });
      if (licenses + orders + others > 0) found.add(erased);
    }
  }
  for (const { customer_key: erased, at } of erasures) {
    if (await BUYERS.erase(db, erased, erased, at)) found.add(erased);
  }
  return found.size;
}

/** Finishes what `eraseAgain` began, and words what the vendor must know after a restore. */
export async function erasureWarnings(store: Store, erasedAgain: number, wasEmpty: boolean): Promise<string[]> {
  if (erasedAgain === 0) {
    return wasEmpty
      ? ['A customer who was erased after this backup was made comes back with it. Erase such a customer again.']
      : [];
  }
  const obstacle = await wipe(store);
  const who = erasedAgain === 1 ? '1 erased customer' : `${erasedAgain} erased customers`;
  return [
    `The backup or the ledger still held personal data of ${who}. It is now erased here too. Make a new backup, and delete the older ones.`,
    ...(obstacle
      ? [`The ledger's files may still hold that data in unused places. ${obstacle} The next erasure clears those.`]
      : []),
  ];
}

function traceOf(key: string): string {
  return createHash('sha256').update(`erased customer\0${key}`).digest('hex');
}

/** A colleague's clock may have been ahead. One that is far ahead must not make the erasure cover a later purchase. */
async function latestMoment(db: Db, key: string, now: string): Promise<string> {
  const orders = await db.selectFrom('orders').select('updated_at as at').where('customer_key', '=', key).execute();
  const licenses = await db.selectFrom('licenses').select('created_at as at').where('customer_key', '=', key).execute();
  const limit = new Date(Date.parse(now) + DAY_MS).toISOString();
  return [...orders, ...licenses].reduce((latest, { at }) => (at > latest && at < limit ? at : latest), now);
}

import { sql } from 'kysely';
import type { Session } from '../schema.js';

/** An index for each sort, as `ledger/shelves.ts` reads them. Each ends with the expiry, to filter by it in passing. */
export async function addSortIndexes({ db, kind }: Session): Promise<void> {
  const text = (expression: string): string => (kind === 'sqlite' ? `(${expression})` : `(${expression}) collate "C"`);
  const shelf = text("state || ' ' || product");
  const expires = text("coalesce(expires, '9999-99-99')");
  const keys = {
    recorded: '(seq + 0)',
    issued: text('created_at'),
    customer: text('substr(search, 1, 32)'),
    order: text('order_key'),
  };
  const statements = [
    'drop index licenses_state',
    'drop index licenses_created',
    `create index licenses_by_expires on licenses (${shelf}, ${expires}, seq)`,
    ...Object.entries(keys).map(
      ([name, key]) => `create index licenses_by_${name} on licenses (${shelf}, ${key}, seq, ${expires})`,
    ),
  ];
  // The planner's guess at how many licenses a search finds is only as fine as these statistics.
  if (kind !== 'sqlite') statements.push('alter table licenses alter column search set statistics 1000');
  for (const statement of [...statements, ...(await orderIndexes({ db, kind }))]) await sql.raw(statement).execute(db);
}

/** SQLite searches the orders by reading an index that holds their text, and PostgreSQL by trigrams if it has them. */
async function orderIndexes({ db, kind }: Session): Promise<string[]> {
  if (kind === 'sqlite') {
    return [
      'drop index orders_created',
      'drop index orders_customer',
      'create index orders_created on orders (created_at, id, state, product, search)',
      'create index orders_customer on orders (customer_key, search)',
    ];
  }
  const trigrams =
    await sql`select 1 from pg_opclass where opcname = 'gin_trgm_ops' and pg_opclass_is_visible(oid)`.execute(db);
  return [
    "create index orders_closed on orders (state, created_at, id) where state <> 'active'",
    'alter table orders alter column search set statistics 1000',
    ...(trigrams.rows.length > 0 ? ['create index orders_search on orders using gin (search gin_trgm_ops)'] : []),
  ];
}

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
  for (const statement of statements) await sql.raw(statement).execute(db);
}

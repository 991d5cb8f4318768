// A shelf is the licenses of one product in one state. Each sort has an index that keeps every shelf in that order,
// so a filter by product or state only chooses shelves, and never has to pass over other licenses.
import { sql } from 'kysely';
import type { RawBuilder } from 'kysely';
import type { Session } from '../storage/schema.js';
import type { LicenseState } from './types.js';

export interface Shelf {
  name: string;
  state: LicenseState;
  product: string;
}

/** Stands for the expiry of a perpetual license, and sorts after every date. */
export const NEVER = '9999-99-99';

// These repeat the expressions of the indexes exactly, or the indexes go unused. Being expressions, they also keep
// the databases from choosing those indexes for other queries that name a product and a state.
const TEXTS = {
  shelf: "state || ' ' || product",
  expires: `coalesce(expires, '${NEVER}')`,
  issued: 'created_at',
  // The search text begins with the folded name, or without one, with the address.
  customer: 'substr(search, 1, 32)',
  order: 'order_key',
  product: 'product',
  state: 'state',
};

export type IndexedKey = 'recorded' | 'expires' | 'issued' | 'customer' | 'order';

/** What the licenses are sorted by. Texts compare by their bytes, so that both databases give one order. */
export function keyOf(kind: Session['kind'], name: keyof typeof TEXTS | IndexedKey): RawBuilder<string | number> {
  if (name === 'recorded') return sql.raw('(seq + 0)');
  return sql.raw(kind === 'sqlite' ? `(${TEXTS[name]})` : `((${TEXTS[name]}) collate "C")`);
}

/** The table, for a `from` that must go by the index of this key. */
export function licensesBy(kind: Session['kind'], key: IndexedKey): RawBuilder<unknown> {
  return sql.raw(kind === 'sqlite' ? `licenses indexed by licenses_by_${key}` : 'licenses');
}

/** The shelves that hold a license, at the cost of one look-up each. */
export async function shelvesOf(
  { db, kind }: Session,
  { product, state }: { product?: string; state?: LicenseState },
): Promise<Shelf[]> {
  const shelf = keyOf(kind, 'shelf');
  const names = sql`select ${shelf} from ${licensesBy(kind, 'expires')}`;
  const { rows } = await sql<{ name: string }>`
    with recursive shelves (name) as (
      select (${names} order by ${shelf} limit 1)
      union all
      select (${names} where ${shelf} > name order by ${shelf} limit 1) from shelves where name is not null)
    select name from shelves where name is not null`.execute(db);
  return rows
    .map(({ name }) => {
      const space = name.indexOf(' ');
      return { name, state: name.slice(0, space) as LicenseState, product: name.slice(space + 1) };
    })
    .filter((found) => found.product === (product ?? found.product) && found.state === (state ?? found.state));
}

export function isOnShelves(shelf: RawBuilder<unknown>, shelves: readonly Shelf[]): RawBuilder<boolean> {
  return sql`${shelf} in (${sql.join(shelves.map(({ name }) => name))})`;
}

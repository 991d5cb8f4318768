import { sql } from 'kysely';
import type { SelectQueryBuilder } from 'kysely';
import type { Db, Tables } from '../storage/schema.js';

/**
 * The single licenses that were given up with a seat: one that was returned or transferred, and all before it. It
 * follows from the chains, so it holds for seats that were given up at any time. A volume license has no seat, and
 * other machines go on using it.
 */
export function givenUpLicenses(db: Db, product: string): SelectQueryBuilder<Tables, 'licenses', object> {
  return db
    .selectFrom('licenses')
    .where('product', '=', product)
    .where('state', 'in', ['replaced', 'returned'])
    .where('uid', '<>', '')
    .where(
      sql<boolean>`(state = 'returned' or exists (
        select 1 from licenses later
        where later.lineage = licenses.lineage and later.lineage <> later.id and later.seq > licenses.seq
          and (later.state = 'returned' or later.origin = 'transferred')))`,
    );
}

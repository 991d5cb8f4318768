// Reads shelves in a sorting's order, straight from its index.
import { sql } from 'kysely';
import type { RawBuilder } from 'kysely';
import type { Session } from '../storage/schema.js';
import { allOf, expiryConditions } from './criteria.js';
import type { Condition, Criteria } from './criteria.js';
import { FAR_TOO_MANY, MOST_TO_READ } from './limits.js';
import { chunksOf } from './records.js';
import { keyOf, licensesBy, NEVER } from './shelves.js';
import type { Shelf } from './shelves.js';
import { isPast, orderBy } from './sorting.js';
import type { Position, Sorting } from './sorting.js';

// SQLite joins at most 500 queries.
const QUERIES_PER_UNION = 400;

export interface Stretch {
  shelves: Shelf[];
  after?: Position;
}

/** The shelves that are still to come, in sets that are each merged into one order. */
export function stretchesOf(shelves: Shelf[], { group, descending }: Sorting, after?: Position): Stretch[] {
  if (!group) return [{ shelves, after }];
  const compare = (left: string, right: string): number =>
    Buffer.compare(Buffer.from(left), Buffer.from(right)) * (descending ? -1 : 1);
  return [...new Set(shelves.map((shelf) => shelf[group]))]
    .filter((name) => !after || compare(name, after.sort_group) >= 0)
    .sort(compare)
    .map((name) => ({
      shelves: shelves.filter((shelf) => shelf[group] === name),
      after: name === after?.sort_group ? after : undefined,
    }));
}

/** A query for the `sort_key` and `seq` of a stretch's first licenses. Both databases read no further than its reader. */
export function walk(
  kind: Session['kind'],
  { shelves, after }: Stretch,
  expiry: Criteria['expiry'],
  sorting: Sorting,
  limit: number,
): RawBuilder<unknown> {
  const key = keyOf(kind, sorting.key);
  const first = sql`${orderBy(sorting, 'sort_key', 'seq')} limit ${sql.lit(limit)}`;
  const queries = shelves.flatMap(({ name }) =>
    rangesOf(kind, expiry, sorting, after).map((range) => {
      const query = sql`select ${key} as sort_key, seq from ${licensesBy(kind, sorting.key)}
        where ${keyOf(kind, 'shelf')} = ${name} and ${allOf(range)}`;
      return kind === 'sqlite' ? query : sql`(${query} ${first})`;
    }),
  );
  const merged = (parts: Array<RawBuilder<unknown>>): RawBuilder<unknown> =>
    kind !== 'sqlite' && parts.length === 1 ? sql`${parts[0]}` : sql`${sql.join(parts, sql` union all `)} ${first}`;
  if (queries.length <= QUERIES_PER_UNION) return merged(queries);
  const unions = [...chunksOf(queries, QUERIES_PER_UNION)];
  return merged(unions.map((parts) => sql`select * from (${merged(parts)}) as part`));
}

/** The first steps of a walk, as a table named `steps`. */
export type Steps = (most: number) => RawBuilder<unknown>;

/**
 * How many steps to walk for `wanted` of about `count` matches, or 0 if sorting those is the better bet. It tries the
 * first steps, since in the order of names, a name's licenses all lie together.
 */
export async function stepsWorthTaking(
  { db }: Session,
  steps: Steps,
  matches: Condition,
  { wanted, count = 0 }: { wanted: number; count?: number },
): Promise<number> {
  if (count > FAR_TOO_MANY) return FAR_TOO_MANY;
  const trial = Math.ceil(MOST_TO_READ / 10);
  const promising = sql`select count(*) from ${steps(trial)}
    having count(*) < ${sql.lit(trial)} or count(case when ${matches} then 1 end) >= ${sql.lit(Math.ceil(wanted / 20))}`;
  return (await promising.execute(db)).rows.length > 0 ? MOST_TO_READ : 0;
}

/** What follows a position is two ranges of the index: the rest of its ties, and all later keys. */
function rangesOf(
  kind: Session['kind'],
  expiry: Criteria['expiry'],
  sorting: Sorting,
  after?: Position,
): Condition[][] {
  if (!after) return [expiryConditions(kind, expiry)];
  const key = keyOf(kind, sorting.key);
  // Of two bounds on one side, SQLite might start from the farther.
  const isInside =
    sorting.key === 'expires' && after.sort_key >= (expiry.from ?? '') && after.sort_key <= (expiry.to ?? NEVER);
  const ahead = sorting.descending ? { from: expiry.from } : { to: expiry.to };
  const later = [
    sql`${key} ${isPast(sorting)} ${after.sort_key}`,
    ...expiryConditions(kind, isInside ? ahead : expiry),
  ];
  if (sorting.key === 'recorded') return [later];
  const ties = [sql`${key} = ${after.sort_key}`, sql`seq ${isPast(sorting)} ${after.seq}`];
  return [[...ties, ...expiryConditions(kind, isInside ? {} : expiry)], later];
}

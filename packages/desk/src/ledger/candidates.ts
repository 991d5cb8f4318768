// Finds a filter's licenses through the index of its narrowest part.
import { sql } from 'kysely';
import type { RawBuilder } from 'kysely';
import type { Session } from '../storage/schema.js';
import { allOf, conditionsOf } from './criteria.js';
import type { Criteria, Lead } from './criteria.js';
import { FAR_TOO_MANY } from './limits.js';
import { licensesBy } from './shelves.js';
import { matchExpression, tellingTrigrams } from './trigrams.js';

const LEADS: readonly Lead[] = ['words', 'orderKey', 'customerKey', 'shelves'];

export interface Candidates {
  lead: Lead;
  /** About how many licenses the lead's index gives. Past `FAR_TOO_MANY`, it only means "more". */
  count: number;
  /** The `from` and `where` of a query for the licenses that match the whole filter. */
  matches: RawBuilder<unknown>;
  /** Set if they come in the order of recording, by this column, so that a page can stop once it is full. */
  position?: RawBuilder<unknown>;
}

export async function candidatesOf(session: Session, criteria: Criteria): Promise<Candidates> {
  const { db, kind } = session;
  const trigrams = kind === 'sqlite' ? await tellingTrigrams(db, criteria.words) : [];
  const hits = sql`(select rowid as hit from license_search where license_search match ${matchExpression(trigrams)})`;
  const found: Candidates[] = [];
  for (const lead of LEADS) {
    const own = conditionsOf(kind, criteria, lead, true);
    const byHits = lead === 'words' && kind === 'sqlite';
    if (own.length === 0 || (byHits && trigrams.length === 0)) continue;
    const narrowsNothing = conditionsOf(kind, criteria, lead, false).length === 0;
    if (narrowsNothing && found.length > 0) continue;
    const table = lead === 'shelves' ? licensesBy(kind, 'expires') : sql`licenses`;
    const count = await countOf(session, byHits ? sql`from ${hits}` : sql`from ${table} where ${allOf(own)}`);
    const all = allOf(LEADS.flatMap((part) => conditionsOf(kind, criteria, part, part === lead)));
    // A cross join keeps the index as the outer loop.
    const matches = byHits ? sql`from ${hits} cross join licenses on seq = hit` : sql`from ${table}`;
    found.push({ lead, count, matches: sql`${matches} where ${all}`, position: byHits ? sql`hit` : undefined });
  }
  return found.reduce((best, next) => (next.count < best.count ? next : best));
}

/** SQLite counts in an index alone. PostgreSQL would read the rows, so its planner's estimate stands in. */
async function countOf({ db, kind }: Session, rows: RawBuilder<unknown>): Promise<number> {
  if (kind === 'sqlite') {
    const counted = sql<{
      count: number;
    }>`select count(*) as count from (select 1 ${rows} limit ${sql.lit(FAR_TOO_MANY + 1)})`;
    return (await counted.execute(db)).rows[0]?.count ?? 0;
  }
  const plan = sql<{ 'QUERY PLAN': Array<{ Plan: { 'Plan Rows': number } }> }>`explain (format json) select 1 ${rows}`;
  return (await plan.execute(db)).rows[0]?.['QUERY PLAN'][0]?.Plan['Plan Rows'] ?? 0;
}

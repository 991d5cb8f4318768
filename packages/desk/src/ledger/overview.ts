import { addDays, localDate } from '@keyseal/licensing';
import { sql } from 'kysely';
import type { Session } from '../storage/schema.js';
import { entryOf } from './rows.js';
import { countRows, searchRows } from './search.js';
import { isOnShelves, keyOf, licensesBy, shelvesOf } from './shelves.js';
import type { Shelf } from './shelves.js';
import { sortingOf } from './sorting.js';
import type { Overview } from './types.js';

const EXPIRING_SHOWN = 50;

export interface OverviewOptions {
  product?: string;
  /** How many months `issuedByMonth` covers, up to this one. Default: 12. */
  months?: number;
  /** Default: the setting. */
  expiringDays?: number;
}

export async function overviewOf(session: Session, options: OverviewOptions, days: number): Promise<Overview> {
  const { product } = options;
  const shelves = await shelvesOf(session, { product });
  const now = new Date();

  const byState = { active: 0, replaced: 0, returned: 0, revoked: 0 };
  for (const shelf of shelves) byState[shelf.state] += await countIssued(session, [shelf]);

  const monthAgo = (back: number): string =>
    new Date(Date.UTC(now.getUTCFullYear(), now.getUTCMonth() - back)).toISOString().slice(0, 10);
  const issuedByMonth = [];
  for (let back = Math.min(options.months ?? 12, 240) - 1; back >= 0; back -= 1) {
    const count = await countIssued(session, shelves, [monthAgo(back), monthAgo(back - 1)]);
    issuedByMonth.push({ month: monthAgo(back).slice(0, 7), count });
  }

  const today = localDate(now);
  const soon = { product, state: 'active', expiresBetween: [today, addDays(today, days)] } as const;
  const count = await countRows(session, soon);
  const first = await searchRows(session, soon, { sorting: sortingOf({ sort: 'expires' }), limit: EXPIRING_SHOWN });

  const total = Object.values(byState).reduce((sum, part) => sum + part);
  return { total, byState, issuedByMonth, expiring: { days, count, entries: first.map(entryOf) } };
}

async function countIssued({ db, kind }: Session, shelves: Shelf[], within?: [string, string]): Promise<number> {
  if (shelves.length === 0) return 0;
  const issued = keyOf(kind, 'issued');
  const { rows } = await sql<{ count: number }>`
    select cast(count(*) as integer) as count from ${licensesBy(kind, 'issued')}
    where ${isOnShelves(keyOf(kind, 'shelf'), shelves)}
    ${within ? sql`and ${issued} >= ${within[0]} and ${issued} < ${within[1]}` : sql``}`.execute(db);
  return rows[0]?.count ?? 0;
}

import { addDays, localDate } from '@keyseal/licensing';
import { sql } from 'kysely';
import type { Db } from '../storage/schema.js';
import { entryOf } from './rows.js';
import { column } from './search.js';
import type { Overview } from './types.js';

const COUNT = sql<number>`cast(count(*) as integer)`.as('count');
const EXPIRING_SHOWN = 50;

export interface OverviewOptions {
  product?: string;
  /** How many months `issuedByMonth` covers, up to this one. Default: 12. */
  months?: number;
  /** Default: the setting. */
  expiringDays?: number;
}

export async function overviewOf(db: Db, options: OverviewOptions, days: number): Promise<Overview> {
  const all = db.selectFrom('licenses');
  const licenses = options.product === undefined ? all : all.where(column('product', false), '=', options.product);
  const now = new Date();

  const byState = { active: 0, replaced: 0, returned: 0, revoked: 0 };
  for (const { state, count } of await licenses.select(['state', COUNT]).groupBy('state').execute()) {
    byState[state] = count;
  }

  const monthAgo = (back: number): string =>
    new Date(Date.UTC(now.getUTCFullYear(), now.getUTCMonth() - back)).toISOString().slice(0, 10);
  const issuedByMonth = [];
  for (let back = Math.min(options.months ?? 12, 240) - 1; back >= 0; back -= 1) {
    const within = licenses.where('created_at', '>=', monthAgo(back)).where('created_at', '<', monthAgo(back - 1));
    const { count } = await within.select(COUNT).executeTakeFirstOrThrow();
    issuedByMonth.push({ month: monthAgo(back).slice(0, 7), count });
  }

  const today = localDate(now);
  const soon = licenses
    .where('state', '=', 'active')
    .where('expires', '>=', today)
    .where('expires', '<=', addDays(today, days));
  const { count } = await soon.select(COUNT).executeTakeFirstOrThrow();
  const entries = (await soon.selectAll().orderBy('expires').limit(EXPIRING_SHOWN).execute()).map(entryOf);

  const total = Object.values(byState).reduce((sum, part) => sum + part);
  return { total, byState, issuedByMonth, expiring: { days, count, entries } };
}

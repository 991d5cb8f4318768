// A page either sorts a filter's few matches, or walks the sort's index and passes over what does not match.
import { KeysealError } from '@keyseal/core';
import { sql } from 'kysely';
import type { RawBuilder } from 'kysely';
import type { LicenseRow, Session } from '../storage/schema.js';
import { candidatesOf } from './candidates.js';
import type { Candidates } from './candidates.js';
import { allOf, conditionsOf, criteriaOf } from './criteria.js';
import type { Condition, Criteria } from './criteria.js';
import { FAR_TOO_MANY, MOST_TO_READ } from './limits.js';
import { keyOf } from './shelves.js';
import { isPast, orderBy, positionColumns, sortingOf } from './sorting.js';
import type { Position, Sorting } from './sorting.js';
import type { LedgerFilter } from './types.js';
import { stepsWorthTaking, stretchesOf, walk } from './walk.js';
import type { Steps } from './walk.js';

export const MAX_PAGE = 1000;
const MAX_SELECTION = 100_000;

export type PlacedRow = LicenseRow & Position;

export interface PageWanted {
  sorting: Sorting;
  limit: number;
  after?: Position;
}

export async function searchRows(session: Session, filter: LedgerFilter, page: PageWanted): Promise<PlacedRow[]> {
  const criteria = await criteriaOf(session, filter);
  if (criteria.shelves.length === 0) return [];
  const { key, group } = page.sorting;
  const parts = ['words', 'orderKey', 'customerKey'] as const;
  const onRows = parts.flatMap((part) => conditionsOf(session.kind, criteria, part, false));
  const passesOverExpiries = key !== 'expires' && Boolean(criteria.expiry.from ?? criteria.expiry.to);
  if (onRows.length === 0 && !passesOverExpiries) return walked(session, criteria, page);

  const candidates = await candidatesOf(session, criteria);
  const position = key === 'recorded' && !group ? candidates.position : undefined;
  const stopsEarly = position && !(passesOverExpiries && candidates.count > FAR_TOO_MANY);
  if (candidates.count > mostToSort(candidates, key, passesOverExpiries && onRows.length > 0) && !stopsEarly) {
    const rows = await walked(session, criteria, page, onRows, candidates.count);
    if (onRows.length === 0 || rows.length === page.limit) return rows;
  }
  return sorted(session, { ...candidates, position }, page);
}

/** Up to how many candidates sorting beats a walk. */
function mostToSort({ lead }: Candidates, key: Sorting['key'], passesOverTwice: boolean): number {
  // One customer's licenses all lie together, most likely far from where a walk begins.
  if (lead === 'customerKey' && key === 'customer') return FAR_TOO_MANY;
  return passesOverTwice ? 2 * MOST_TO_READ : MOST_TO_READ;
}

export function latestRows(session: Session, filter: LedgerFilter, limit: number): Promise<LicenseRow[]> {
  return searchRows(session, filter, { sorting: sortingOf({}), limit });
}

export async function countRows(session: Session, filter: LedgerFilter): Promise<number> {
  const criteria = await criteriaOf(session, filter);
  if (criteria.shelves.length === 0) return 0;
  const { matches } = await candidatesOf(session, criteria);
  const { rows } = await sql<{ count: number }>`select cast(count(*) as integer) as count ${matches}`.execute(
    session.db,
  );
  return rows[0]?.count ?? 0;
}

export async function matchingIds(session: Session, filter: LedgerFilter, sorting: Sorting): Promise<string[]> {
  const criteria = await criteriaOf(session, filter);
  if (criteria.shelves.length === 0) return [];
  const { matches } = await candidatesOf(session, criteria);
  const found = sql`select id, seq, ${positionColumns(session.kind, sorting)} ${matches} limit ${sql.lit(MAX_SELECTION + 1)}`;
  const query = sql<{
    id: string;
  }>`select id from (${found}) as found ${orderBy(sorting, 'sort_group', 'sort_key', 'seq')}`;
  const { rows } = await query.execute(session.db);
  if (rows.length <= MAX_SELECTION) return rows.map(({ id }) => id);
  throw new KeysealError('too-many', 'More than 100,000 licenses match. Narrow the filter, and take them in parts.');
}

/** With conditions that need the rows, it may give up, and then the page is short. */
async function walked(
  session: Session,
  criteria: Criteria,
  page: PageWanted,
  onRows: Condition[] = [],
  count?: number,
): Promise<PlacedRow[]> {
  const { sorting } = page;
  const matches = sql`(select ${allOf(onRows)} from licenses where licenses.seq = steps.seq)`;
  const rows: PlacedRow[] = [];
  for (const stretch of stretchesOf(criteria.shelves, sorting, page.after)) {
    const limit = page.limit - rows.length;
    const steps = (most: number): RawBuilder<unknown> =>
      sql`(${walk(session.kind, stretch, criteria.expiry, sorting, most)}) as steps`;
    if (onRows.length === 0) rows.push(...(await rowsAt(session, sorting, sql`select seq from ${steps(limit)}`)));
    else {
      const most = await stepsWorthTaking(session, steps, matches, { wanted: limit, count });
      if (most === 0) break;
      const found = sql`select seq from ${steps(most)} where ${matches} limit ${sql.lit(limit)}`;
      rows.push(...(await rowsAt(session, sorting, found)));
      if (rows.length < page.limit && !(await isShort(session, steps, most))) break;
    }
    if (rows.length === page.limit) break;
  }
  return rows;
}

/** Whether a walk came to the end of its stretch, so that the next stretch may follow. */
async function isShort({ db }: Session, steps: Steps, most: number): Promise<boolean> {
  const last = sql`select 1 from ${steps(most)} limit 1 offset ${sql.lit(most - 1)}`;
  return (await last.execute(db)).rows.length === 0;
}

function sorted(session: Session, { matches, position }: Candidates, page: PageWanted): Promise<PlacedRow[]> {
  const { kind } = session;
  const { sorting, after } = page;
  const limit = sql`limit ${sql.lit(page.limit)}`;
  if (position) {
    const rest = after ? sql`and ${position} ${isPast(sorting)} cast(${after.seq} as integer)` : sql``;
    return rowsAt(session, sorting, sql`select seq ${matches} ${rest} ${orderBy(sorting, 'hit')} ${limit}`);
  }
  const place = sql`(${sorting.group ? keyOf(kind, sorting.group) : sql`''`}, ${keyOf(kind, sorting.key)}, seq)`;
  const rest = after
    ? sql`and ${place} ${isPast(sorting)} (${after.sort_group}, ${after.sort_key}, ${after.seq})`
    : sql``;
  // The offset keeps PostgreSQL from trading the filter's index for the sort's.
  const all = sql`select ${positionColumns(kind, sorting)}, seq ${matches} ${rest} ${sql.raw(kind === 'sqlite' ? '' : 'offset 0')}`;
  const columns = [...(sorting.group ? ['sort_group'] : []), 'sort_key', 'seq'];
  return rowsAt(session, sorting, sql`select seq from (${all}) as found ${orderBy(sorting, ...columns)} ${limit}`);
}

async function rowsAt({ db, kind }: Session, sorting: Sorting, numbers: RawBuilder<unknown>): Promise<PlacedRow[]> {
  const isChosen = kind === 'sqlite' ? sql`seq in (${numbers})` : sql`seq = any(array(${numbers}))`;
  const query = sql<PlacedRow>`select *, ${positionColumns(kind, sorting)} from licenses where ${isChosen}
    ${orderBy(sorting, 'sort_group', 'sort_key', 'seq')}`;
  return (await query.execute(db)).rows;
}

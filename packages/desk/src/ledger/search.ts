import { KeysealError } from '@keyseal/core';
import { parseCalendarDate } from '@keyseal/licensing';
import { sql } from 'kysely';
import type { RawBuilder, SelectQueryBuilder } from 'kysely';
import type { Db, LicenseRow, Session, Tables } from '../storage/schema.js';
import { searchWords } from './fold.js';
import { orderKey } from './rows.js';
import { matchExpression, tellingTrigrams } from './trigrams.js';
import type { LedgerQuery } from './types.js';

export const MAX_PAGE = 1000;
const MOST_TO_SORT = 20_000;

type Licenses = SelectQueryBuilder<Tables, 'licenses', object>;

/** A page of rows, the latest recorded first. It starts from a row's number, so a deep page costs what the first does. */
export async function searchRows({ db, kind }: Session, query: LedgerQuery, limit: number): Promise<LicenseRow[]> {
  const { after } = query;
  if (after !== undefined && !Number.isSafeInteger(after)) {
    throw new KeysealError('bad-query', '"after" must be the "next" of the page before.');
  }
  const words = searchWords(query.search ?? '');
  const isNarrow = query.order !== undefined || query.state === 'revoked' || query.state === 'returned';
  const trigrams = kind === 'sqlite' && !isNarrow ? await tellingTrigrams(db, words) : [];
  let rows: Licenses = db.selectFrom('licenses');
  let position = sql.ref<number>('seq');
  if (trigrams.length > 0) {
    const match = matchExpression(trigrams);
    const hits = sql`(select rowid as hit from license_search where license_search match ${match})`.as('hits');
    // A cross join keeps the index as the outer loop, which stops as soon as the page is full.
    rows = (db.selectFrom(hits).crossJoin('licenses') as unknown as Licenses).where(sql<boolean>`seq = hit`);
    position = sql.ref<number>('hit');
  }
  for (const word of words) {
    rows = rows.where(sql<boolean>`search like ${`%${word.replace(/[!%_]/g, '!$&')}%`} escape '!'`);
  }
  if (after !== undefined) rows = rows.where(position, '<', sql<number>`cast(${after} as integer)`);
  const isWide = kind === 'sqlite' && (await hasManyExpiring(db, query));
  return filtered(rows, query, isWide).selectAll('licenses').orderBy(position, 'desc').limit(limit).execute();
}

/** SQLite would go by the product's or the state's index even where that leaves most of the ledger to read. */
export function column(name: 'product' | 'state' | 'expires', useIndex: boolean): RawBuilder<string> {
  return useIndex ? sql.ref(name) : sql`${sql.ref(name)} || ''`;
}

/** By the index of expiries, SQLite sorts every match for each page. Many matches fill a page sooner in plain order. */
async function hasManyExpiring(db: Db, { state, expiresBetween }: LedgerQuery): Promise<boolean> {
  if (state === undefined || !expiresBetween) return false;
  const matches = filtered(db.selectFrom('licenses'), { state, expiresBetween }, false);
  return (await matches.select('seq').limit(1).offset(MOST_TO_SORT).execute()).length > 0;
}

function filtered(all: Licenses, { product, state, order, expiresBetween }: LedgerQuery, isWide: boolean): Licenses {
  let rows = all;
  if (product !== undefined)
    rows = rows.where(column('product', order === undefined && (state ?? 'active') === 'active'), '=', product);
  if (state !== undefined) rows = rows.where(column('state', order === undefined), '=', state);
  if (order !== undefined) rows = rows.where('order_key', '=', orderKey(order));
  if (!expiresBetween) return rows;
  const [from, to] = expiresBetween;
  const expires = column('expires', !isWide);
  return rows.where(expires, '>=', parseCalendarDate(from)).where(expires, '<=', parseCalendarDate(to));
}

import { KeysealError } from '@keyseal/core';
import { addDays, localDate, parseCalendarDate } from '@keyseal/licensing';
import { sql } from 'kysely';
import type { RawBuilder } from 'kysely';
import type { Session } from '../storage/schema.js';
import { searchWords } from './fold.js';
import { orderKey } from './rows.js';
import { isOnShelves, keyOf, NEVER, shelvesOf } from './shelves.js';
import type { Shelf } from './shelves.js';
import type { LedgerFilter } from './types.js';

export type Condition = RawBuilder<unknown>;

/** A filter, checked and in the ledger's terms. */
export interface Criteria {
  shelves: Shelf[];
  isEveryShelf: boolean;
  /** Both ends count. */
  expiry: { from?: string; to?: string };
  words: string[];
  orderKey?: string;
  customerKey?: string;
}

/** The part of a filter whose index finds the candidates. `shelves` includes the expiry. */
export type Lead = 'shelves' | 'words' | 'orderKey' | 'customerKey';

export async function criteriaOf(session: Session, filter: LedgerFilter): Promise<Criteria> {
  const { product, order, expired, state = expired === undefined ? undefined : 'active' } = filter;
  return {
    isEveryShelf: product === undefined && state === undefined,
    expiry: expiryOf(filter),
    words: searchWords(filter.search ?? ''),
    orderKey: order === undefined ? undefined : orderKey(order),
    customerKey: filter.customerKey?.replaceAll('\0', ' '),
    shelves: await shelvesOf(session, { product, state }),
  };
}

function expiryOf({ expiresBetween, expired }: LedgerFilter): Criteria['expiry'] {
  let [from, to] = expiresBetween?.map((date) => parseCalendarDate(date)) ?? [];
  if (expired !== undefined && typeof expired !== 'boolean') {
    throw new KeysealError('bad-query', '"expired" must be true or false.');
  }
  const today = localDate(new Date());
  if (expired === true && (to ?? NEVER) >= today) to = addDays(today, -1);
  if (expired === false && (from ?? '') < today) from = today;
  return { from, to };
}

export function expiryConditions(kind: Session['kind'], { from, to }: Criteria['expiry']): Condition[] {
  const expires = keyOf(kind, 'expires');
  return [...(from ? [sql`${expires} >= ${from}`] : []), ...(to ? [sql`${expires} <= ${to}`] : [])];
}

export function wordConditions(words: readonly string[]): Condition[] {
  const holds = (text: RawBuilder<unknown>, word: string): Condition =>
    sql`${text} like ${`%${word.replace(/[!%_]/g, '!$&')}%`} escape '!'`;
  return words.flatMap((word) => {
    // Nearly every row has an address's ending, so looking that up in PostgreSQL's index would only double the time.
    const [, telling] = /^(.*@.{3,})\.[^.]+$/.exec(word) ?? [];
    return telling ? [holds(sql`search`, telling), holds(sql`(search || '')`, word)] : [holds(sql`search`, word)];
  });
}

/** The conditions of one part. Unless it leads, they are written so that no index applies. */
export function conditionsOf(kind: Session['kind'], criteria: Criteria, part: Lead, leads: boolean): Condition[] {
  const column = (plain: RawBuilder<unknown>): RawBuilder<unknown> => (leads ? plain : sql`(${plain} || '')`);
  if (part === 'words') return wordConditions(criteria.words);
  if (part === 'shelves') {
    const expiry = expiryConditions(kind, criteria.expiry);
    if (criteria.isEveryShelf && !leads) return expiry;
    return [isOnShelves(column(keyOf(kind, 'shelf')), criteria.shelves), ...expiry];
  }
  const value = criteria[part];
  const name = part === 'orderKey' ? 'order_key' : 'customer_key';
  return value === undefined ? [] : [sql`${column(sql.ref(name))} = ${value}`];
}

export function allOf(conditions: readonly Condition[]): Condition {
  return conditions.length === 0 ? sql`1 = 1` : sql.join(conditions, sql` and `);
}

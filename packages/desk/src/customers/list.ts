import { KeysealError } from '@keyseal/core';
import { sql } from 'kysely';
import type { RawBuilder } from 'kysely';
import { candidatesOf } from '../ledger/candidates.js';
import { allOf, criteriaOf, wordConditions } from '../ledger/criteria.js';
import type { Condition } from '../ledger/criteria.js';
import { searchWords } from '../ledger/fold.js';
import { MOST_TO_READ } from '../ledger/limits.js';
import { contactOf, detailsOf } from '../ledger/rows.js';
import { MAX_PAGE } from '../ledger/search.js';
import { stepsWorthTaking } from '../ledger/walk.js';
import type { Steps } from '../ledger/walk.js';
import type { Db, Session } from '../storage/schema.js';
import type { Customer, CustomerList, CustomerQuery } from './types.js';

type Keys = RawBuilder<{ customer_key: string }>;

const IS_LISTED = sql`customer_key not like 'erased:%'`;

export async function listCustomers(session: Session, query: CustomerQuery): Promise<CustomerList> {
  const { search = '', limit = 100 } = query;
  if (!Number.isInteger(limit) || limit < 1 || limit > MAX_PAGE) {
    throw new KeysealError('bad-query', `A page holds from 1 to ${MAX_PAGE} customers.`);
  }
  const after = (query.after ?? '').replaceAll('\0', ' ');
  const words = searchWords(search);
  const [ofLicenses, ofOrders] =
    words.length === 0
      ? [everyKey('licenses', after, limit + 1), everyKey('orders', after, limit + 1)]
      : [await licenseKeys(session, search, after, limit + 1), await orderKeys(session, words, after, limit + 1)];
  const both: Keys = sql`select * from (${ofLicenses}) as licensed union select * from (${ofOrders}) as ordered
    order by customer_key limit ${sql.lit(limit + 1)}`;
  const keys = (await both.execute(session.db)).rows.map((row) => row.customer_key);
  const customers = await customersOf(session.db, keys.slice(0, limit));
  return keys.length > limit ? { customers, next: keys[limit - 1] } : { customers };
}

/** It leaps from key to key in the index, so a customer with many licenses costs no more than another. */
function everyKey(table: 'licenses' | 'orders', after: string, limit: number): Keys {
  const next = (last: RawBuilder<unknown>): Keys =>
    sql`select (select min(customer_key) from ${sql.table(table)} where customer_key > ${last})`;
  return sql`with recursive keys (found) as (
      ${next(sql`${after}`)} union all ${next(sql`found`)} from keys where found is not null)
    select * from (select found as customer_key from keys) as every where ${IS_LISTED} limit ${sql.lit(limit)}`;
}

/** As for a page of licenses: few matches are sorted, and many are met soon enough in the order of the keys. */
async function licenseKeys(session: Session, search: string, after: string, limit: number): Promise<Keys> {
  const criteria = await criteriaOf(session, { search });
  if (criteria.shelves.length === 0) return sql`select customer_key from licenses where 1 = 0`;
  const { count, matches } = await candidatesOf(session, criteria);
  const isMatch = sql`(select ${allOf(wordConditions(criteria.words))} from licenses where licenses.seq = steps.seq)`;
  const met =
    count > MOST_TO_READ &&
    (await keysMet(session, byKey('seq from licenses', after), isMatch, { wanted: limit, count }));
  return met || firstKeys(sql`select customer_key || '' as customer_key ${matches}`, after, limit);
}

/** SQLite's index of the orders' keys holds their search text. PostgreSQL has an index of trigrams for it. */
async function orderKeys(session: Session, words: string[], after: string, limit: number): Promise<Keys> {
  const isMatch = allOf(wordConditions(words));
  if (session.kind === 'sqlite') return firstKeys(sql`select customer_key from orders where ${isMatch}`, after, limit);
  const met = await keysMet(session, byKey('search from orders', after), isMatch, { wanted: limit });
  return met ?? firstKeys(sql`select customer_key from orders where ${isMatch} offset 0`, after, limit);
}

function byKey(source: 'seq from licenses' | 'search from orders', after: string): Steps {
  return (most) => sql`(select customer_key, ${sql.raw(source)} where customer_key > ${after}
    order by customer_key limit ${sql.lit(most)}) as steps`;
}

/** A full page of the keys that a walk meets, or nothing. */
async function keysMet(
  session: Session,
  steps: Steps,
  isMatch: Condition,
  size: { wanted: number; count?: number },
): Promise<Keys | undefined> {
  const most = await stepsWorthTaking(session, steps, isMatch, size);
  if (most === 0) return undefined;
  // SQLite reads no further than the page only if it need not sort, and it takes the steps in their order.
  const order = sql.raw(session.kind === 'sqlite' ? '' : 'order by customer_key');
  const met: Keys = sql`select distinct customer_key from ${steps(most)} where ${IS_LISTED} and ${isMatch}
    ${order} limit ${sql.lit(size.wanted)}`;
  const keys = (await met.execute(session.db)).rows.map((row) => row.customer_key);
  return keys.length < size.wanted ? undefined : sql`select column1 as customer_key from (${valuesOf(keys)}) as met`;
}

function firstKeys(keys: Keys, after: string, limit: number): Keys {
  return sql`select distinct customer_key from (${keys}) as found where customer_key > ${after} and ${IS_LISTED}
    order by customer_key limit ${sql.lit(limit)}`;
}

function valuesOf(keys: readonly string[]): RawBuilder<unknown> {
  return sql`values ${sql.join(keys.map((key) => sql`(${key})`))}`;
}

interface Summary {
  key: string;
  orders: number;
  licenses: number;
  customer: string | null;
  email: string | null;
  details: string | null;
}

/** Their newest order names them, else their newest license. */
export async function customersOf(db: Db, keys: readonly string[]): Promise<Customer[]> {
  if (keys.length === 0) return [];
  const theirs = sql`where customer_key = wanted.column1`;
  const { rows } = await sql<Summary>`
    select wanted.column1 as key, customer, email,
      (select cast(count(*) as integer) from orders ${theirs}) as orders,
      (select cast(count(*) as integer) from licenses ${theirs}) as licenses,
      (select details from licenses where seq = (select max(seq + 0) from licenses ${theirs})) as details
    from (${valuesOf(keys)}) as wanted
    left join orders newest on id = (select id from orders ${theirs} order by created_at || id desc limit 1)`.execute(
    db,
  );
  const byKey = new Map(rows.map((row) => [row.key, row]));
  return keys.flatMap((key) => {
    const row = byKey.get(key);
    if (!row || row.orders + row.licenses === 0) return [];
    const licensed = row.details === null ? undefined : contactOf(detailsOf({ details: row.details }));
    const [name, email] = [row.customer || licensed?.customer || '', row.email || licensed?.email || ''];
    return { key, name, email, orderCount: row.orders, licenseCount: row.licenses };
  });
}

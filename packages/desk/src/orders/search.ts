import { KeysealError } from '@keyseal/core';
import { findProductKey } from '@keyseal/licensing/model';
import { sql } from 'kysely';
import { fold, searchWords } from '../ledger/fold.js';
import { orderKey } from '../ledger/rows.js';
import { MAX_PAGE } from '../ledger/search.js';
import type { Db } from '../storage/schema.js';
import { countedOrders, recordOf } from './rows.js';
import type { OrderList, OrderName, OrderQuery, OrderRecord } from './types.js';

const SUGGESTIONS = 8;
const LONGEST_COMPARED = 40;
const RECENT = 500;

export async function searchOrders(db: Db, query: OrderQuery): Promise<OrderList> {
  const { product, state, search = '', after, limit = 100 } = query;
  if (!Number.isInteger(limit) || limit < 1 || limit > MAX_PAGE) {
    throw new KeysealError('bad-query', `A page holds from 1 to ${MAX_PAGE} orders.`);
  }
  let orders = countedOrders(db);
  const productKey = findProductKey(search);
  if (productKey) orders = orders.where('product_key', '=', productKey);
  for (const word of productKey ? [] : searchWords(search)) {
    orders = orders.where(sql<boolean>`search like ${`%${word.replace(/[!%_]/g, '!$&')}%`} escape '!'`);
  }
  if (product !== undefined) orders = orders.where('product', '=', product);
  if (state !== undefined) orders = orders.where('state', '=', state);
  if (after !== undefined) {
    const [, createdAt, id] = /^([\w:.+-]+) (\w+)$/.exec(after) ?? [];
    if (!id) throw new KeysealError('bad-query', '"after" must be the "next" of the page before.');
    orders = orders.where(sql<boolean>`(created_at, id) < (${createdAt}, ${id})`);
  }
  const rows = await orders
    .orderBy('created_at', 'desc')
    .orderBy('id', 'desc')
    .limit(limit + 1)
    .execute();
  const last = rows.length > limit ? rows[limit - 1] : undefined;
  return { orders: rows.slice(0, limit).map(recordOf), ...(last && { next: `${last.created_at} ${last.id}` }) };
}

/** The order of that name first, then those that a slip of the hand would explain, then those that hold its words. */
export async function suggestOrders(db: Db, { product, order }: OrderName): Promise<OrderRecord[]> {
  const typed = orderKey(order);
  const near =
    typed === '' || typed.length > LONGEST_COMPARED ? [typed] : [typed, ...(await nearNames(db, product, typed))];
  const named = await countedOrders(db).where('order_key', 'in', near).where('product', '=', product).execute();
  named.sort(
    (left, right) =>
      Number(right.order_key === typed) - Number(left.order_key === typed) ||
      right.created_at.localeCompare(left.created_at),
  );
  const { orders } = await searchOrders(db, { product, search: order, limit: SUGGESTIONS });
  const [exact, alike] = [
    named.filter((row) => row.order_key === typed),
    named.filter((row) => row.order_key !== typed),
  ];
  const all = [...exact.map(recordOf), ...orders.slice(0, SUGGESTIONS / 2), ...alike.map(recordOf), ...orders];
  return [...new Map(all.map((found) => [found.id, found])).values()].slice(0, SUGGESTIONS);
}

/** Names one edit away, and recent ones that differ only in punctuation and look-alikes. */
async function nearNames(db: Db, product: string, typed: string): Promise<string[]> {
  const letters = [...'abcdefghijklmnopqrstuvwxyz0123456789-_/ #.'];
  const edits = [...typed, ''].flatMap((_, at) => {
    const [before, rest] = [typed.slice(0, at), typed.slice(at)];
    const swapped = before + rest.slice(1, 2) + rest.slice(0, 1) + rest.slice(2);
    return [
      before + rest.slice(1),
      swapped,
      ...letters.flatMap((letter) => [before + letter + rest, before + letter + rest.slice(1)]),
    ];
  });
  const skeleton = (name: string): string =>
    fold(name)
      .replace(/[^\p{L}\p{N}]/gu, '')
      .replaceAll('o', '0')
      .replace(/[il]/g, '1');
  const latest = db.selectFrom('orders').select(['order_key', 'product']).orderBy('created_at', 'desc').limit(RECENT);
  const alike = (await latest.execute()).filter(
    (row) => row.product === product && skeleton(row.order_key) === skeleton(typed),
  );
  return [...new Set([...alike.map(({ order_key }) => order_key), ...edits.filter((name) => !/\p{Cs}/u.test(name))])];
}

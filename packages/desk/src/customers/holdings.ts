// The tables that hold a customer's data, besides licenses and orders. A new table with a `customer_key` goes here.
import { eraseMail, followCustomer, mailOf } from '../mail/personal.js';
import { buyersOf } from '../payments/buyers.js';
import type { Db, Tables } from '../storage/schema.js';
import { formerlyOf, notesOf } from './page.js';

export interface Holding {
  table: keyof Tables;
  /** Its part of a customer's export. */
  title: string;
  read(db: Db, key: string): Promise<unknown[]>;
  /** After a correction has changed the key. */
  follow(db: Db, before: string, after: string): Promise<unknown>;
  /** Erases what was recorded up to `until`, and tells how many rows that were. What stays gets the key `erased`. */
  erase(db: Db, key: string, erased: string, until: string): Promise<bigint>;
}

function follower(table: 'customer_notes' | 'former_keys'): Holding['follow'] {
  return (db, before, after) =>
    db.updateTable(table).set({ customer_key: after }).where('customer_key', '=', before).execute();
}

/** What a payment provider told of the buyer. The orders lead to it, whatever address it has. */
export const BUYERS: Holding = {
  table: 'payment_buyers',
  title: 'payments',
  read: async (db, key) =>
    (await buyersOf(db, key)).map(({ account, ref, name, email }) => ({ account, ref, name, email })),
  follow: async () => undefined,
  async erase(db, key, _, until) {
    const buyers = (await buyersOf(db, key)).filter((row) => row.created_at <= until);
    for (const { account, ref } of buyers) {
      await db.deleteFrom('payment_buyers').where('account', '=', account).where('ref', '=', ref).execute();
    }
    return BigInt(buyers.length);
  },
};

export const HOLDINGS: readonly Holding[] = [
  BUYERS,
  { table: 'mails', title: 'mail', read: mailOf, follow: followCustomer, erase: eraseMail },
  {
    table: 'customer_notes',
    title: 'notes',
    read: notesOf,
    follow: follower('customer_notes'),
    async erase(db, key, _, until) {
      const notes = db.deleteFrom('customer_notes').where('customer_key', '=', key).where('at', '<=', until);
      return (await notes.executeTakeFirstOrThrow()).numDeletedRows;
    },
  },
  {
    table: 'former_keys',
    title: 'formerly',
    read: formerlyOf,
    follow: follower('former_keys'),
    async erase(db, key, _, until) {
      const former = db.deleteFrom('former_keys').where('customer_key', '=', key).where('updated_at', '<=', until);
      return (await former.executeTakeFirstOrThrow()).numDeletedRows;
    },
  },
];

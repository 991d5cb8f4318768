// A customer's mail, for the export, the erasure and the corrections of their personal data.
import { sql } from 'kysely';
import type { RawBuilder } from 'kysely';
import type { Db } from '../storage/schema.js';
import { entriesOf } from './listing.js';
import { UNSENT } from './rows.js';
import type { MailEntry } from './types.js';

/** An order's key may have gone to an address that the order or its payment provider has changed since. */
function idsFor(customerKey: string): RawBuilder<string> {
  return sql`(select id from mails where customer_key = ${customerKey}
    union select mails.id from orders join mail_topics on topic = orders.id join mails on mails.id = mail_id
    where orders.customer_key = ${customerKey} and kind = 'product-key')`;
}

/** Oldest first. */
export async function mailOf(db: Db, customerKey: string): Promise<MailEntry[]> {
  const mails = db.selectFrom('mails').selectAll().where('id', 'in', idsFor(customerKey));
  return entriesOf(db, await mails.orderBy('created_at').execute());
}

/** Cancels what has not left, and keeps only each mail's kind, state and times. */
export async function eraseMail(
  db: Db,
  customerKey: string,
  keyAfter: string = '',
  until: string = '9999',
): Promise<bigint> {
  const theirs = db.updateTable('mails').where('id', 'in', idsFor(customerKey)).where('created_at', '<=', until);
  await theirs.where('state', 'in', UNSENT).set({ state: 'cancelled', lease: '' }).execute();
  const blank = { customer_key: keyAfter, customer: '', recipient: '', problem: '', attempts: '[]' };
  return (await theirs.set(blank).executeTakeFirstOrThrow()).numUpdatedRows;
}

/** Keeps a customer's earlier mail on their page when a correction changes their key. */
export async function followCustomer(db: Db, before: string, after: string): Promise<void> {
  await db.updateTable('mails').set({ customer_key: after }).where('customer_key', '=', before).execute();
}

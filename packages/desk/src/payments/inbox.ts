import type { Db } from '../storage/schema.js';
import { noteBuyer } from './buyers.js';
import { namesSale } from './facts.js';
import type { Account, PaymentEvent, SaleFact } from './facts.js';
import { ownersOf } from './links.js';
import type { PaymentEventRow } from './tables.js';

/** Before any clock's time, so that an instance whose clock is behind takes the sale up at once too. */
export const AT_ONCE = new Date(0).toISOString();

const TAKES_BACK = ['refund', 'dispute'];

/** Stores an event and marks its sales as due, in the caller's transaction. False if it was there already. */
export async function storeEvent(db: Db, event: PaymentEvent): Promise<boolean> {
  const { account, id, type, subject, facts, links = [], buyer, fault = '' } = event;
  const earlier = db.selectFrom('payment_events').select('fault').where('account', '=', account).where('id', '=', id);
  const known = await earlier.executeTakeFirst();
  // What an older Keyseal could not read may be sent again.
  if (known && (known.fault === '' || fault !== '')) return false;

  const now = new Date().toISOString();
  for (const [ref, parent] of links) {
    await db
      .insertInto('payment_links')
      .values({ account, ref, parent })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  }
  if (facts.some(namesSale)) {
    await db
      .insertInto('payment_sales')
      .values({ account, sale: subject, offers: '{}', problems: '[]', updated_at: now })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  }
  if (buyer) await noteBuyer(db, account, subject, buyer, event.at);
  const { numUpdatedRows: sales } = await db
    .updateTable('payment_sales')
    .set({ due_at: AT_ONCE })
    .where('account', '=', account)
    .where('sale', 'in', await ownersOf(db, account, subject))
    .executeTakeFirst();
  const unmatched = sales === 0n && facts.some(({ kind }) => TAKES_BACK.includes(kind));
  const state = fault ? 'unreadable' : unmatched ? 'unmatched' : 'done';
  const row: PaymentEventRow = {
    account,
    id,
    type,
    subject,
    received_at: now,
    facts: JSON.stringify(facts),
    state,
    fault,
  };
  await db
    .insertInto('payment_events')
    .values(row)
    .onConflict((conflict) => conflict.columns(['account', 'id']).doUpdateSet(row))
    .execute();
  return true;
}

/** The facts of a sale with these parts. */
export async function readFacts(db: Db, account: Account, parts: Map<string, string[]>): Promise<SaleFact[]> {
  const rows = await db
    .selectFrom('payment_events')
    .select(['subject', 'facts'])
    .where('account', '=', account)
    .where('subject', 'in', [...parts.keys()])
    .execute();
  return rows.flatMap(({ subject, facts }) =>
    (JSON.parse(facts) as SaleFact[]).map((fact) => ({ ...fact, payments: parts.get(subject) })),
  );
}

/** Refunds and disputes that came before their payment have found it. */
export async function markMatched(db: Db, account: Account, parts: Map<string, string[]>): Promise<void> {
  await db
    .updateTable('payment_events')
    .set({ state: 'done' })
    .where('account', '=', account)
    .where('subject', 'in', [...parts.keys()])
    .where('state', '=', 'unmatched')
    .execute();
}

export async function wakeWaiting(db: Db, accounts: readonly Account[]): Promise<void> {
  const waiting = db.updateTable('payment_sales').where('waiting_since', 'is not', null);
  await waiting.where('account', 'in', accounts).set({ due_at: AT_ONCE }).execute();
}

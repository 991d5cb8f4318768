import { KeysealError, quote } from '@keyseal/core';
import { checkMailAddress, checkText } from '@keyseal/licensing/model';
import { rewriteRow } from '../ledger/restate.js';
import { contactOf, customerKey, detailsOf, searchText } from '../ledger/rows.js';
import type { Contact } from '../ledger/rows.js';
import { nameOf } from '../orders/rows.js';
import { saveOrder } from '../orders/save.js';
import type { Session } from '../storage/schema.js';
import { HOLDINGS } from './holdings.js';
import { licensesOf } from './licenses.js';
import { customersOf } from './list.js';
import type { Customer, CustomerCorrection } from './types.js';

const MAX_NAME_LENGTH = 500;

/** Returns the customer's key afterwards. Call it inside a write transaction. Signed licenses stay as they are. */
export async function correctCustomer(session: Session, before: Customer, change: CustomerCorrection): Promise<string> {
  const { db } = session;
  const email =
    change.email === undefined || change.email === before.email ? before.email : checkedAddress(change.email);
  const name = change.name === undefined ? undefined : checkedName(change.name);
  const key = customerKey({ customer: name ?? before.name, email });
  if (key === '')
    throw new KeysealError('bad-customer', 'A customer needs a name or an address. To remove both, erase them.');
  const [other] = key === before.key ? [] : await customersOf(db, [key]);
  if (other && !change.merge) {
    throw new KeysealError(
      'customer-exists',
      `There is already a customer ${quote(other.email || other.name)}. If the two are the same, merge them.`,
    );
  }

  // One address may serve several people, whose names stay unless a name is given.
  const corrected = (own: string): Contact => ({
    customer: name ?? (email ? own : before.name),
    email,
  });
  // First, while the orders still lead to what belongs to them.
  for (const holding of key === before.key ? [] : HOLDINGS) await holding.follow(db, before.key, key);
  for await (const rows of licensesOf(db, before.key)) {
    for (const row of rows) {
      const recorded = detailsOf(row);
      const details = { ...recorded, contact: corrected(contactOf(recorded).customer) };
      const search = searchText({ ...row, ...details }, row.order_ref);
      await rewriteRow(session, row, { details: JSON.stringify(details), search, customer_key: key });
    }
  }
  for (const order of await db.selectFrom('orders').selectAll().where('customer_key', '=', before.key).execute()) {
    const { customer } = corrected(order.customer);
    await saveOrder(session, { ...nameOf(order), customer, email: email === before.email ? undefined : email });
  }
  if (key === before.key) return key;

  await db.deleteFrom('former_keys').where('former_key', 'in', [key, before.key]).execute();
  const former = { former_key: before.key, customer_key: key, updated_at: new Date().toISOString() };
  await db.insertInto('former_keys').values(former).execute();
  return other && name !== undefined ? correctCustomer(session, other, { name }) : key;
}

function checkedAddress(typed: string): string {
  return typed.trim() === '' ? '' : checkMailAddress(typed);
}

function checkedName(typed: string): string {
  if (typed.length <= MAX_NAME_LENGTH) return checkText("The customer's name", typed.trim());
  throw new KeysealError('bad-customer', `A customer's name has at most ${MAX_NAME_LENGTH} characters. Shorten it.`);
}

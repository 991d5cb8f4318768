import { KeysealError, quote } from '@keyseal/core';
import { customerKey } from '../ledger/rows.js';
import type { Session } from '../storage/schema.js';
import { customersOf, listCustomers } from './list.js';
import type { Customer } from './types.js';

/** By their key, their address, an address that has been corrected, or a name that only one customer has. */
export async function requireCustomer(session: Session, who: string): Promise<Customer> {
  const { db } = session;
  const keys = [who.replaceAll('\0', ' '), customerKey({ customer: '', email: who })].filter(Boolean);
  const [keyed] = await customersOf(db, keys);
  if (keyed) return keyed;

  const nameKey = customerKey({ customer: who, email: '' });
  const { customers, next } = nameKey ? await listCustomers(session, { search: who, limit: 1000 }) : { customers: [] };
  const named = customers.filter(({ name }) => customerKey({ customer: name, email: '' }) === nameKey);
  if (named[0] && named.length === 1 && !next) return named[0];
  if (named.length > 0) {
    const choices = named.slice(0, 5).map(({ key }) => quote(key));
    throw new KeysealError(
      'ambiguous-customer',
      `Several customers may be ${quote(who)}. Name one: ${choices.join(', ')}.`,
    );
  }

  const former = db
    .selectFrom('former_keys')
    .select('customer_key')
    .where('former_key', 'in', [...keys, nameKey]);
  const [moved] = await customersOf(
    db,
    (await former.execute()).map((row) => row.customer_key),
  );
  if (moved) return moved;
  // A payment provider also tells of people whose payment waits, or never came.
  const buyers = db.selectFrom('payment_buyers').selectAll().where('customer_key', 'in', keys);
  const buyer = keys.length > 0 && (await buyers.executeTakeFirst());
  if (buyer) return { key: buyer.customer_key, name: buyer.name, email: buyer.email, orderCount: 0, licenseCount: 0 };
  throw new KeysealError('unknown-customer', `There is no customer ${quote(who)}. Search the customers for them.`);
}

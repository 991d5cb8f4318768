// The only personal data of payments: a name and an address.
import { isErased } from '../customers/erased.js';
import { customerKey } from '../ledger/rows.js';
import type { Db } from '../storage/schema.js';
import type { Account, Buyer } from './facts.js';
import { ownersOf, partsOf } from './links.js';
import type { PaymentBuyerRow } from './tables.js';

const NOBODY = { name: '', name_at: '', name_version: 0, email: '', email_at: '', email_version: 0 };

/** Keeps the latest name and the latest address, in whichever order they come. */
export async function noteBuyer(db: Db, account: Account, ref: string, buyer: Buyer, moment: number): Promise<void> {
  if (buyer.name + buyer.email === '') return;
  if (await wasErased(db, account, ref)) return;
  const row = {
    account,
    ref,
    created_at: new Date().toISOString(),
    ...NOBODY,
    ...(await readBuyer(db, account, [ref])),
  };
  const at = new Date(moment).toISOString();
  for (const part of ['name', 'email'] as const) {
    if (buyer[part] === '' || `${at} ${buyer[part]}` <= `${row[`${part}_at`]} ${row[part]}`) continue;
    if (buyer[part] !== row[part]) row[`${part}_version`] += 1;
    row[part] = buyer[part];
    row[`${part}_at`] = at;
  }
  const keyed = { ...row, customer_key: customerKey({ customer: row.name, email: row.email }) };
  await db
    .insertInto('payment_buyers')
    .values(keyed)
    .onConflict((conflict) => conflict.columns(['account', 'ref']).doUpdateSet(keyed))
    .execute();
}

export function readBuyer(db: Db, account: Account, refs: readonly string[]): Promise<PaymentBuyerRow | undefined> {
  const buyers = db.selectFrom('payment_buyers').selectAll().where('account', '=', account).where('ref', 'in', refs);
  return buyers.orderBy('email_at', 'desc').orderBy('ref').executeTakeFirst();
}

/** What the providers told of a customer, even under an address that the vendor has corrected since. */
export async function buyersOf(db: Db, key: string): Promise<PaymentBuyerRow[]> {
  const rows = await db.selectFrom('payment_buyers').selectAll().where('customer_key', '=', key).execute();
  const sales = await db
    .selectFrom('orders')
    .innerJoin('payment_orders', 'order_id', 'orders.id')
    .select(['account', 'sale'])
    .where('customer_key', '=', key)
    .execute();
  for (const { account, sale } of sales) {
    const row = await readBuyer(db, account, [...(await partsOf(db, account, sale)).keys()]);
    if (row && !rows.some((other) => other.account === account && other.ref === row.ref)) rows.push(row);
  }
  return rows;
}

// Each renewal repeats the name and address, and must not bring them back.
async function wasErased(db: Db, account: Account, ref: string): Promise<boolean> {
  const sales = await db
    .selectFrom('payment_sales as sales')
    .leftJoin('payment_orders as sold', (join) =>
      join.onRef('sold.account', '=', 'sales.account').onRef('sold.sale', '=', 'sales.sale'),
    )
    .leftJoin('orders', 'orders.id', 'sold.order_id')
    .select('orders.customer_key')
    .where('sales.account', '=', account)
    .where('sales.sale', 'in', await ownersOf(db, account, ref))
    .execute();
  return sales.length > 0 && sales.every(({ customer_key }) => isErased(customer_key ?? ''));
}

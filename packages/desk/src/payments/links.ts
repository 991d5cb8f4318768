// A refund names a payment, the payment an invoice, and the invoice a subscription. Each step may arrive first.
import type { Db } from '../storage/schema.js';
import type { Account } from './facts.js';
import type { PaymentLinkRow } from './tables.js';

const MAX_STEPS = 3;

/** The links that lead from `id` to what it belongs to, or from a sale to all that belongs to it. */
async function follow(db: Db, account: Account, id: string, way: 'up' | 'down'): Promise<PaymentLinkRow[]> {
  const [from, to] = way === 'up' ? (['ref', 'parent'] as const) : (['parent', 'ref'] as const);
  const links: PaymentLinkRow[] = [];
  for (let step = 0, ids = [id]; step < MAX_STEPS && ids.length > 0; step++) {
    const found = await db
      .selectFrom('payment_links')
      .selectAll()
      .where('account', '=', account)
      .where(from, 'in', ids)
      .execute();
    links.push(...found);
    ids = found.map((link) => link[to]);
  }
  return links;
}

/** `id` and all that it belongs to. */
export async function ownersOf(db: Db, account: Account, id: string): Promise<string[]> {
  return [id, ...(await follow(db, account, id, 'up')).map(({ parent }) => parent)];
}

/** The sale and all that belongs to it, each with itself and what it directly belongs to. */
export async function partsOf(db: Db, account: Account, sale: string): Promise<Map<string, string[]>> {
  const parts = new Map([[sale, [sale]]]);
  for (const { ref, parent } of await follow(db, account, sale, 'down')) {
    parts.set(ref, [...(parts.get(ref) ?? [ref]), parent]);
  }
  return parts;
}

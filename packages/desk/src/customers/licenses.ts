import { chunksOf } from '../ledger/records.js';
import type { Db, LicenseRow } from '../storage/schema.js';

/**
 * A customer's licenses, oldest first, a few hundred at a time: those that name them, and those of their orders that
 * name nobody. The rows may be changed on the way.
 */
export async function* licensesOf(db: Db, customerKey: string): AsyncGenerator<LicenseRow[]> {
  const named = db.selectFrom('licenses').select('seq').where('customer_key', '=', customerKey);
  const nameless = db
    .selectFrom('orders')
    .crossJoin('licenses')
    .select('seq')
    .where('orders.customer_key', '=', customerKey)
    .whereRef('licenses.order_key', '=', 'orders.order_key')
    .whereRef('licenses.product', '=', 'orders.product')
    .where('licenses.customer_key', '=', '');
  const numbers = (await named.union(nameless).orderBy('seq').execute()).map(({ seq }) => seq);
  for (const chunk of chunksOf(numbers)) {
    yield await db.selectFrom('licenses').selectAll().where('seq', 'in', chunk).orderBy('seq').execute();
  }
}

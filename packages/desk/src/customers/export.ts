import { detailsOf } from '../ledger/rows.js';
import { countedOrders, recordOf } from '../orders/rows.js';
import type { Db } from '../storage/schema.js';
import { HOLDINGS } from './holdings.js';
import { licensesOf } from './licenses.js';
import { computersOf } from './page.js';
import type { Customer } from './types.js';

/** All that the ledger holds on a customer, as JSON. It has no product key and no readable feature secret. */
export async function exportCustomer(db: Db, { key, name, email }: Customer): Promise<string> {
  const orders = await countedOrders(db).where('customer_key', '=', key).orderBy('created_at').execute();
  const licenses = [];
  for await (const rows of licensesOf(db, key)) {
    const texts = await db
      .selectFrom('license_texts')
      .selectAll()
      .where(
        'seq',
        'in',
        rows.map(({ seq }) => seq),
      )
      .execute();
    const events = await db
      .selectFrom('events')
      .selectAll()
      .where(
        'license_id',
        'in',
        rows.map(({ id }) => id),
      )
      .orderBy('at')
      .execute();
    const computers = await computersOf(db, rows);
    for (const [index, row] of rows.entries()) {
      licenses.push({
        ...computers[index]?.license,
        computerName: computers[index]?.name,
        request: detailsOf(row).request,
        history: events
          .filter((event) => event.license_id === row.id)
          .map(({ at, kind, note }) => ({ at, kind, note })),
        text: texts.find(({ seq }) => seq === row.seq)?.text,
      });
    }
  }
  const data: Record<string, unknown> = {
    exportedAt: new Date().toISOString(),
    name,
    email,
    orders: orders.map(recordOf),
    licenses,
  };
  for (const holding of HOLDINGS) data[holding.title] = await holding.read(db, key);
  return `${JSON.stringify(data, null, 2)}\n`;
}

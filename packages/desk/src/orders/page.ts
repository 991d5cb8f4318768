import { sql } from 'kysely';
import { historyOf } from '../ledger/history.js';
import { chunksOf } from '../ledger/records.js';
import { entryOf } from '../ledger/rows.js';
import type { Db, LicenseRow, OrderRow } from '../storage/schema.js';
import { isOutdated } from './content.js';
import { recordOf } from './rows.js';
import type { CountedOrder } from './rows.js';
import { newestLicenses } from './seats.js';
import type { OrderPage, Seat } from './types.js';

export async function orderPage(db: Db, order: CountedOrder, limit: number, after: number): Promise<OrderPage> {
  const later = newestLicenses(db, order).where(sql<number>`seq + 0`, '>', sql<number>`cast(${after} as integer)`);
  const rows = await (limit === Infinity ? later : later.limit(limit + 1)).execute();
  const seats: Seat[] = [];
  for (const chunk of chunksOf(rows.slice(0, limit))) seats.push(...(await seatsOf(db, order, chunk)));
  return {
    ...recordOf(order),
    machines: seats.filter(({ license }) => license.holdsSeat),
    others: seats.filter(({ license }) => !license.holdsSeat),
    ...(rows.length > limit && { next: rows[limit - 1]?.seq }),
  };
}

async function seatsOf(db: Db, order: OrderRow, newest: readonly LicenseRow[]): Promise<Seat[]> {
  const ids = newest.map(({ lineage }) => lineage);
  const licenses = db.selectFrom('licenses').selectAll();
  const links = [
    ...(await licenses.where('id', 'in', ids).execute()),
    ...(await licenses.where('lineage', 'in', ids).whereRef('lineage', '<>', 'id').execute()),
  ].sort((left, right) => left.seq - right.seq);
  const linkIds = links.map(({ id }) => id);
  const events = await db.selectFrom('events').selectAll().where('license_id', 'in', linkIds).execute();
  const names = await db.selectFrom('seat_names').selectAll().where('seat', 'in', ids).execute();
  return newest.map((row) => ({
    id: row.lineage,
    name: names.find(({ seat }) => seat === row.lineage)?.name ?? '',
    uid: row.uid,
    license: entryOf(row),
    outdated: row.state === 'active' && isOutdated(order, row),
    history: historyOf(
      links.filter(({ lineage }) => lineage === row.lineage),
      events,
    ),
  }));
}

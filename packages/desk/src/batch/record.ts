// The writes of a run. The ledger may have changed since the plan was made, so each checks again what it rests on.
import { KeysealError, quote } from '@keyseal/core';
import { supersede } from '../issuing/recording.js';
import { insertLicenses, requireRow } from '../ledger/records.js';
import { rewriteRow } from '../ledger/restate.js';
import { detailsOf, searchText } from '../ledger/rows.js';
import type { StoredLicense } from '../ledger/rows.js';
import { beginningLength } from '../orders/content.js';
import { recordImplied } from '../orders/implied.js';
import { orderEnded, requireSeats } from '../orders/limits.js';
import { findOrder, nameOf } from '../orders/rows.js';
import { saveOrder } from '../orders/save.js';
import { computerOf, findSeat } from '../orders/seats.js';
import type { Db, Session } from '../storage/schema.js';
import type { Store } from '../storage/store.js';
import { lastSeq, recordedLicenses } from './compare.js';
import type { PlannedOrder } from './order-book.js';
import { orderOf } from './plan.js';
import type { Plan, PlannedRow } from './plan.js';

export class Recorder {
  /** The orders for which others have issued since the plan was made. */
  private readonly contested = new Set<string>();
  private seenUpTo: number;

  constructor(
    private readonly store: Store,
    private readonly plan: Plan,
  ) {
    this.seenUpTo = plan.lastSeq;
  }

  /** Makes the orders that are still missing, and marks the others as existing. */
  async orders(chunk: readonly PlannedOrder[]): Promise<void> {
    if (chunk.every(({ exists }) => exists)) return;
    await this.store.write(async (session) => {
      for (const planned of chunk.filter(({ exists }) => !exists)) {
        const known = await findOrder(session.db, nameOf(planned.row));
        Object.assign(planned, { exists: Boolean(known), row: known ?? (await saveOrder(session, planned.change)) });
      }
    });
  }

  /** Records the new licenses, and returns those that the ledger had: another process may be running the same sheet. */
  licenses(chunk: readonly PlannedRow[], signed: readonly StoredLicense[]): Promise<Map<string, StoredLicense>> {
    if (signed.length === 0 && !chunk.some(({ licenseId }) => licenseId))
      return this.store.read(({ db }) => recordedLicenses(db, chunk));
    return this.store.write(async (session) => {
      const { db } = session;
      await this.noteOthers(db);
      for (const row of chunk) if (row.licenseId) await adopt(session, row, row.licenseId);
      const earlier = await recordedLicenses(db, chunk);
      const rows = new Map(chunk.map((row) => [row.key, row]));
      const fresh = signed.filter((stored) => !earlier.has(stored.row_key ?? ''));
      const needSeats = [];
      for (const license of fresh) {
        const { replaces } = rows.get(license.row_key ?? '') as PlannedRow;
        if (replaces) await supersede(db, await requireRow(db, replaces.id));
        else if (license.holds_seat) needSeats.push(license);
      }
      for (const license of needSeats) if (this.contested.has(license.order_key)) await refuseSeated(db, license);
      await this.followOrders(db, fresh);
      await requireSeats(db, this.plan.product.appName, needSeats);
      await insertLicenses(session, fresh);
      this.seenUpTo += fresh.length;
      return earlier;
    });
  }

  private async noteOthers(db: Db): Promise<void> {
    const last = await lastSeq(db);
    if (last === this.seenUpTo) return;
    const rows = await db.selectFrom('licenses').select('order_key').where('seq', '>', this.seenUpTo).execute();
    for (const { order_key } of rows) if (order_key) this.contested.add(order_key);
    this.seenUpTo = last;
  }

  /** Refuses an order that has ended meanwhile, and starts a length that was waiting for its first license. */
  private async followOrders(db: Db, licenses: readonly StoredLicense[]): Promise<void> {
    const keys = [...new Set(licenses.map(({ order_key }) => order_key))].filter((key) => this.plan.book.get(key));
    if (keys.length === 0) return;
    for (const order of await db.selectFrom('orders').selectAll().where('order_key', 'in', keys).execute()) {
      if (order.product !== this.plan.product.appName) continue;
      if (order.state !== 'active') throw orderEnded(order);
      for (const write of beginningLength(db, order)) await write.execute();
    }
  }
}

/** An imported license becomes this row's for good, and joins the order that its file could not name. */
async function adopt(session: Session, row: PlannedRow, id: string): Promise<void> {
  const { db } = session;
  const license = await requireRow(db, id);
  if (license.origin !== 'imported' || license.row_key !== null) return;
  if (await db.selectFrom('licenses').select('id').where('row_key', '=', row.key).executeTakeFirst()) return;
  await db.updateTable('licenses').set({ row_key: row.key }).where('id', '=', id).execute();
  const { order: order_ref } = orderOf(row);
  if (license.order_key || !order_ref || license.state !== 'active') return;
  const placed = { order_ref, order_key: row.orderKey };
  if (license.holds_seat && (await findSeat(db, { ...license, ...placed }, computerOf(license)))) return;
  const search = searchText({ ...license, ...detailsOf(license) }, order_ref);
  await rewriteRow(session, license, { ...placed, search });
  await recordImplied(db, [{ ...license, ...placed }]);
}

async function refuseSeated(db: Db, license: StoredLicense): Promise<void> {
  if (!(await findSeat(db, license, computerOf(license)))) return;
  throw new KeysealError(
    'order-changed',
    `${license.uid} has just got a seat of order ${quote(license.order_ref)} from elsewhere. Run the sheet again for the rest.`,
  );
}

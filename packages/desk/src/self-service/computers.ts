// An order's computers, as the holder of its key sees, names and releases them.
import { chainOf } from '../ledger/records.js';
import { freeSeat } from '../orders/withdrawal.js';
import type { Db, LicenseRow, OrderRow } from '../storage/schema.js';
import type { Write } from '../storage/statements.js';
import { addMove, allowanceOf, recentMoves } from './moves.js';
import type { CustomerComputer, MoveRules } from './types.js';

/** Oldest first. A seat that the vendor has revoked is not the customer's to see or release. */
export async function computersOf(db: Db, order: OrderRow, rules: MoveRules): Promise<CustomerComputer[]> {
  const seats = await db
    .selectFrom('licenses')
    .innerJoin('licenses as first', 'first.id', 'licenses.lineage')
    .leftJoin('seat_names', 'seat_names.seat', 'licenses.lineage')
    .select(['licenses.lineage', 'licenses.uid', 'licenses.state', 'first.created_at', 'first.seq', 'seat_names.name'])
    .where('licenses.order_key', '=', order.order_key)
    .where('licenses.product', '=', order.product)
    .where('licenses.holds_seat', '=', 1)
    .execute();
  const moves = await recentMoves(db, order);
  return seats
    .filter(({ state }) => state === 'active')
    .sort((left, right) => left.seq - right.seq)
    .map(({ lineage: id, name, uid, created_at: activatedAt }) => ({
      id,
      name: name ?? '',
      uid,
      activatedAt,
      ...allowanceOf(moves, id, rules),
    }));
}

/** The newest license of the computer with this id, if it has or had a seat of this order. */
export async function newestOf(db: Db, order: OrderRow, id: string): Promise<LicenseRow | undefined> {
  const newest = /^[\w.-]{1,64}$/.test(id) ? (await chainOf(db, { lineage: id })).at(-1) : undefined;
  const isOfOrder = newest?.lineage === id && newest.order_key === order.order_key && newest.product === order.product;
  return isOfOrder ? newest : undefined;
}

export async function holderOf(db: Db, order: OrderRow, id: string): Promise<LicenseRow | undefined> {
  const newest = await newestOf(db, order, id);
  return newest?.state === 'active' && newest.holds_seat ? newest : undefined;
}

export async function releaseSeat(db: Db, order: OrderRow, seat: LicenseRow): Promise<void> {
  await freeSeat(db, seat, 'Released by the customer, without a receipt.');
  await addMove(db, order, seat.lineage);
}

/** One line, without the characters that hide text or turn it round. */
export function cleanName(typed: string = ''): string {
  const visible = typed.replace(/\s+/g, ' ').replace(/[\p{Cc}\p{Cs}\p{Bidi_Control}\uFFFE\uFFFF]/gu, '');
  return visible.trim();
}

export async function nameSeat(db: Db, seat: string, name: string): Promise<void> {
  await naming(db, [{ seat, name }]).execute();
}

export function naming(db: Db, names: ReadonlyArray<{ seat: string; name: string }>): Write {
  const updated_at = new Date().toISOString();
  return db
    .insertInto('seat_names')
    .values(names.map((named) => ({ ...named, updated_at })))
    .onConflict((known) => known.column('seat').doUpdateSet((row) => ({ name: row.ref('excluded.name'), updated_at })));
}

export async function isUnnamed(db: Db, seat: string): Promise<boolean> {
  return !(await db.selectFrom('seat_names').select('seat').where('seat', '=', seat).executeTakeFirst());
}

/** The app sends the host name, which must not replace a name that the customer chose. */
export async function nameUnnamedSeat(db: Db, seat: string, name: string): Promise<void> {
  if (name && (await isUnnamed(db, seat))) await nameSeat(db, seat, name);
}

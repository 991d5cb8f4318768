// A computer has one seat of an order, however many rows and sheets name it.
import { KeysealError, quote } from '@keyseal/core';
import { detailsOf } from '../ledger/rows.js';
import { noSeats, orderEnded } from '../orders/limits.js';
import type { CountedOrder } from '../orders/rows.js';
import { compareComputers, computerOf, findSeat, repairReason } from '../orders/seats.js';
import type { Computer } from '../orders/seats.js';
import type { Db, LicenseRow } from '../storage/schema.js';
import { Notices } from './notices.js';
import { computerIn, orderOf, problemAt } from './plan.js';
import type { Plan, PlannedRow } from './plan.js';
import type { SkippedRow } from './types.js';

/** Settles each new row with its order: refused, skipped, on the seat that its computer has, or on a free one. */
export async function seatRows(db: Db, plan: Plan): Promise<void> {
  const seating = new Seating(db, plan);
  for (const row of plan.rows) if (row.recorded && row.orderKey) seating.note(row);
  for (const row of plan.rows) {
    if (row.recorded || !row.orderKey) continue;
    const order = plan.book.get(row.orderKey);
    // Only an order that has licenses needs the database.
    const seat = order?.used && row.takesSeat ? await findSeat(seating.db, order, computerIn(plan, row)) : undefined;
    seating.place(row, order, seat);
  }
  if (seating.skipped.size > 0) plan.rows = plan.rows.filter((row) => !seating.skipped.has(row));
  plan.warnings.push(...seating.notices.all());
}

class Seating {
  readonly skipped = new Set<PlannedRow>();
  readonly notices = new Notices();
  /** By order, and then a UID or the hash of a reading. */
  private readonly seen = new Map<string, PlannedRow[]>();
  private readonly taken = new Map<string, number>();

  constructor(
    readonly db: Db,
    private readonly plan: Plan,
  ) {}

  note(row: PlannedRow): void {
    for (const mark of marksOf(row)) this.seen.set(mark, [...(this.seen.get(mark) ?? []).slice(-20), row]);
  }

  place(row: PlannedRow, order: CountedOrder | undefined, seat: LicenseRow | undefined): void {
    if (order && order.state !== 'active') return this.refuse(row, order);
    if (!row.takesSeat) return;
    const twin = this.twinOf(row);
    // A row that was added below an issued one may renew or upgrade it.
    if (twin && (!twin.recorded || row.sale || contentOf(row) === contentOf(twin))) return this.repeat(row, twin);
    this.note(row);
    if (seat) return this.keepSeat(row, seat);
    if (!order?.limited) return;
    const taken = (this.taken.get(row.orderKey) ?? 0) + 1;
    this.taken.set(row.orderKey, taken);
    if (taken !== Math.max(0, order.seats - order.used) + 1) return;
    this.plan.problems.push(problemAt(row.line, noSeats({ ...order, order: order.order_ref })));
  }

  private twinOf(row: PlannedRow): PlannedRow | undefined {
    const others = marksOf(row).flatMap((mark) => this.seen.get(mark) ?? []);
    if (others.length === 0) return undefined;
    const computer = computerIn(this.plan, row);
    return others.findLast((other) => compareComputers(computerIn(this.plan, other), computer) === 'same');
  }

  /** One order that was refunded here must not hold up a shop's whole export. */
  private refuse(row: PlannedRow, order: CountedOrder): void {
    const error = orderEnded(order);
    if (row.sale)
      this.skip(row, { reason: order.state === 'refunded' ? 'refunded' : 'cancelled', detail: error.message });
    else this.plan.problems.push(problemAt(row.line, error));
  }

  private repeat(row: PlannedRow, twin: PlannedRow): void {
    const detail = `Line ${twin.line} has this computer on the same order.`;
    if (contentOf(row) === contentOf(twin)) this.skip(row, { reason: 'same-computer', detail });
    // A further item of a shop's sale gets its license, on the seat that the computer has.
    else if (row.sale) row.takesSeat = false;
    else {
      const message = `${detail} A computer has one license of an order, so remove one of the two rows.`;
      this.plan.problems.push(problemAt(row.line, new KeysealError('same-computer', message)));
    }
  }

  private keepSeat(row: PlannedRow, seat: LicenseRow): void {
    if (seat.state !== 'active') {
      const message = `This computer's license of order ${quote(seat.order_ref)}, ${seat.id}, is revoked. Remove the row, or free that seat.`;
      return void this.plan.problems.push(problemAt(row.line, new KeysealError('seat-revoked', message)));
    }
    const computer: Computer = computerIn(this.plan, row);
    const needsRepair = repairReason(computerOf(seat), computer) !== undefined;
    if (!row.statesContent && !needsRepair) return void Object.assign(row, { recorded: true, licenseId: seat.id });
    if (!row.statesContent) {
      const message = `This computer has the license ${seat.id} of that order, and its request has changed. Remove the row, and repair that license.`;
      return void this.plan.problems.push(problemAt(row.line, new KeysealError('seat-held', message)));
    }
    const { request } = detailsOf(seat);
    // A bare UID must not cost the computer its device key.
    row.replaces = {
      id: seat.id,
      lineage: seat.lineage,
      customer_key: seat.customer_key,
      request: computer.request ? undefined : request,
    };
    const message = `This computer keeps its seat of order ${quote(seat.order_ref)}. Its new license replaces ${seat.id}.`;
    this.notices.add(row.line, { code: 'seat-kept', message });
  }

  private skip(row: PlannedRow, why: Omit<SkippedRow, 'line'>): void {
    const { terms, order = '' } = orderOf(row);
    this.skipped.add(row);
    this.plan.skipped.push({ line: row.line, ...why });
    this.plan.buyers.set(row.line, [terms.customer ?? '', terms.email ?? '', order]);
  }
}

function contentOf(row: PlannedRow): string {
  return JSON.stringify({ ...orderOf(row), machine: '', order: '' });
}

function marksOf({ orderKey, uid, marks = [] }: PlannedRow): string[] {
  return [uid, ...marks].map((mark) => `${orderKey}\0${mark}`);
}

// Decides which seat a computer gets. It only reads, and runs again in the transaction that records the license.
import type { ActivationRequest } from '@keyseal/licensing';
import { detailsOf } from '../ledger/rows.js';
import { computerOf, findSeat, newestLicenses, seatAmong } from '../orders/seats.js';
import type { Db, LicenseRow } from '../storage/schema.js';
import { computersOf, holderOf } from './computers.js';
import { isOtherHardware } from './devices.js';
import type { KeyedOrder } from './lookups.js';
import { allowanceOf, recentMoves } from './moves.js';
import { noSeats, orderEnded, seatRevoked, tooManyMoves } from './refusals.js';
import type { MoveRules } from './types.js';

export interface Applicant extends MoveRules {
  productKey: string;
  request: ActivationRequest;
  name: string;
  /** The computer whose seat it takes if none is free. */
  move?: string;
}

export type Placement =
  /** `own` is the computer's seat as it is. `changed` is its seat after a change of hardware, which is a move. */
  | { kind: 'own' | 'changed'; seat: LicenseRow }
  | { kind: 'free'; seat?: undefined }
  /** The seat of another computer, which is released. */
  | { kind: 'taken'; seat: LicenseRow }
  /** A seat of an ended order that its computer has given up. */
  | { kind: 'returned'; seat: LicenseRow };

export async function placementOf(db: Db, order: KeyedOrder, applicant: Applicant): Promise<Placement> {
  if (order.state === 'refunded') throw orderEnded('refunded');
  const computer = { uid: applicant.request.uid, request: applicant.request };
  const held = order.used === 0 ? [] : order.held;
  const seat = held ? seatAmong(held, computer) : await findSeat(db, order, computer);
  if (seat && seat.state !== 'active') throw seatRevoked();
  if (seat && !isOtherHardware(computerOf(seat), computer)) return { kind: 'own', seat };
  const allowance = seat && allowanceOf(await recentMoves(db, order), seat.lineage, applicant);
  if (seat && allowance?.movesLeft) return { kind: 'changed', seat };

  if (order.state === 'ended') {
    const returned = await returnedSeat(db, order);
    if (returned) return { kind: 'returned', seat: returned };
    throw orderEnded('ended');
  }
  if (!order.limited || order.used < order.seats) return { kind: 'free' };
  // An order may have lost seats, and then its computers stay but no other comes.
  const taken = applicant.move && order.used === order.seats ? await holderOf(db, order, applicant.move) : undefined;
  if (taken) {
    const left = allowanceOf(await recentMoves(db, order), taken.lineage, applicant);
    if (left.movesLeft > 0) return { kind: 'taken', seat: taken };
    throw tooManyMoves(left);
  }
  throw allowance ? tooManyMoves(allowance) : noSeats(await computersOf(db, order, applicant));
}

/** An ended order gains no computer, but whoever deactivates one must not lose the time that is paid for. */
export async function returnedSeat(db: Db, order: KeyedOrder): Promise<LicenseRow | undefined> {
  const seats = await newestLicenses(db, order).where('holds_seat', '=', 0).execute();
  const returned = seats.findLast((seat) => seat.state === 'returned' && detailsOf(seat).returnedAfterEnd);
  const wasRevoked = seats.some((seat) => detailsOf(seat).withdrawnWithOrder);
  return !wasRevoked && (!order.limited || order.used < order.seats) ? returned : undefined;
}

export function isSamePlacement(left: Placement, right: Placement): boolean {
  return left.kind === right.kind && left.seat?.id === right.seat?.id;
}

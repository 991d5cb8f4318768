// The first license of a seat. This is the server's busiest write, so those that are ready together share a commit.
import { isKeysealError, KeysealError } from '@keyseal/core';
import { draftLicense, issueLicense } from '@keyseal/licensing/issuing';
import { newOrder } from '../issuing/orders.js';
import { carriedFeatures, secretsFor } from '../issuing/signing.js';
import { insertLicenses } from '../ledger/records.js';
import { storedLicense } from '../ledger/rows.js';
import type { StoredLicense } from '../ledger/rows.js';
import { beginningLength, onceBegun } from '../orders/content.js';
import { contentFor, filledFromOrder } from '../orders/issue.js';
import { orderDetails } from '../orders/rows.js';
import type { Parts } from '../parts.js';
import type { Db, OrderRow, Session } from '../storage/schema.js';
import { naming, releaseSeat } from './computers.js';
import { ordersWithKeys } from './lookups.js';
import type { Issuer, KeyedOrder } from './lookups.js';
import { passMovesOn, vacatedSeat } from './moves.js';
import { isSamePlacement, placementOf } from './placement.js';
import type { Applicant, Placement } from './placement.js';
import { overtaken } from './races.js';
import { refuseExpired } from './refusals.js';

export interface NewSeat {
  order: KeyedOrder;
  applicant: Applicant;
  placement: Placement;
  license: StoredLicense;
}

export async function signFirstLicense(
  parts: Parts,
  { product, signer, thumbprint, hasSecrets }: Issuer,
  order: KeyedOrder,
  { request }: Applicant,
): Promise<{ license: StoredLicense; text: string }> {
  const content = order.latest ? await contentFor(parts, product, { order }, {}) : filledFromOrder(product, order, {});
  const wanted = { ...newOrder(product, { ...content, uid: request.uid }), uid: undefined, request };
  const draft = draftLicense(wanted);
  refuseExpired(draft.terms);
  const secrets = hasSecrets ? await secretsFor(parts, product.appName, carriedFeatures(draft), {}) : {};
  const { text, license } = await issueLicense({ ...wanted, signer, secrets });
  const provenance = { order: order.order_ref, edition: content.edition, orderRevision: orderDetails(order).revision };
  return {
    text,
    license: storedLicense(license, text, { ...provenance, product: order.product, origin: 'issued', thumbprint }),
  };
}

/** Takes at most one seat of each order. Gives the error of each that has been overtaken, and records the others. */
export async function recordSeats(session: Session, seats: NewSeat[]): Promise<Array<KeysealError | undefined>> {
  const { db } = session;
  const orders = await ordersWithKeys(
    db,
    seats.map(({ applicant }) => applicant.productKey),
  );
  const errors = [];
  const recorded = [];
  for (const [index, seat] of seats.entries()) {
    const order = orders[index];
    const stands = order !== undefined && (await stillStands(db, order, seat));
    errors.push(stands ? undefined : overtaken());
    if (!stands) continue;
    await makeRoom(db, order, seat);
    recorded.push({ ...seat, order });
  }
  const names = recorded
    .map(({ license, applicant }) => ({ seat: license.lineage, name: applicant.name }))
    .filter(({ name }) => name !== '');
  const alongside = recorded.flatMap(({ order }) => beginningLength(db, order));
  if (names.length > 0) alongside.push(naming(db, names));
  const licenses = recorded.map(({ license }) => license);
  await insertLicenses(session, licenses, { orders: recorded.map(({ order }) => order), alongside });
  return errors;
}

async function stillStands(db: Db, now: KeyedOrder, { order, applicant, placement }: NewSeat): Promise<boolean> {
  // Another computer may have begun the order's length meanwhile, which gives the same license.
  const mark = (row: OrderRow): string => JSON.stringify([row.order_ref, onceBegun(orderDetails(row))]);
  if (mark(now) !== mark(order)) return false;
  const seating = ['state', 'limited', 'seats', 'used', 'latest'] as const;
  if (placement.kind === 'free' && seating.every((column) => now[column] === order[column])) return true;
  try {
    return isSamePlacement(await placementOf(db, now, applicant), placement);
  } catch (error) {
    if (isKeysealError(error)) return false;
    throw error;
  }
}

async function makeRoom(db: Db, order: KeyedOrder, { placement: { seat }, license }: NewSeat): Promise<void> {
  if (seat) await releaseSeat(db, order, seat);
  const before = seat?.lineage ?? (order.moved ? await vacatedSeat(db, order) : undefined);
  if (before) await passMovesOn(db, order, before, license.lineage);
}

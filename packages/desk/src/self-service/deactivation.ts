import { instantOf, KeysealError } from '@keyseal/core';
import { parseReceipt } from '@keyseal/licensing/issuing';
import type { Receipt } from '@keyseal/licensing/issuing';
import { addEvent, chainOf, findRow, noteInDetails, setState } from '../ledger/records.js';
import { detailsOf } from '../ledger/rows.js';
import { findOrder, nameOf } from '../orders/rows.js';
import { computerOf, findSeat } from '../orders/seats.js';
import type { Db, LicenseRow } from '../storage/schema.js';
import type { Store } from '../storage/store.js';
import { deviceOf, isOtherHardware, tenureOf } from './devices.js';
import { parsed, seatRevoked, unknownLicense } from './refusals.js';
import type { Deactivated } from './types.js';

const CLOCK_TOLERANCE_MS = 5 * 60_000;

/** Frees a seat on its device's receipt. A receipt that has done its work, or comes too late, changes nothing. */
export async function deactivate(store: Store, text: string): Promise<Deactivated> {
  const receipt = parsed(parseReceipt, text, 'bad-receipt');
  // Anybody can sign a receipt, so a wrong one must not get as far as the writers' lock.
  await store.read(({ db }) => provenChain(db, receipt));
  return store.write(async ({ db }) => {
    const { given, chain } = await provenChain(db, receipt);
    const newest = chain.at(-1) as LicenseRow;
    const isCurrent = givesUpSeat(receipt, given, tenureOf(chain));
    if (newest.state === 'active' && isCurrent) {
      await setState(db, newest.id, { state: 'returned', holds_seat: 0 });
      await addEvent(db, newest.id, 'returned', 'The customer deactivated it, and the server took the receipt.');
      const order = newest.order_key ? await findOrder(db, nameOf(newest)) : undefined;
      if (order?.state === 'ended') await noteInDetails(db, newest, { returnedAfterEnd: true });
      return {};
    }
    if (newest.state === 'active') {
      // The app refuses this license for good, so its next activation needs another.
      if (!detailsOf(given).deactivated) await noteInDetails(db, given, { deactivated: true });
    } else if (newest.holds_seat) throw seatRevoked();
    else if (detailsOf(newest).withdrawnWithOrder) await noteInDetails(db, newest, { withdrawnWithOrder: undefined });
    const seat = newest.order_key ? await findSeat(db, newest, computerOf(given)) : undefined;
    return seat?.state === 'active' ? { seatInUse: true } : {};
  });
}

async function provenChain(db: Db, receipt: Receipt): Promise<{ given: LicenseRow; chain: LicenseRow[] }> {
  const given = await findRow(db, receipt.licenseId);
  if (given?.product !== receipt.appName) throw unknownLicense();
  if (deviceOf(given) === receipt.signedBy) return { given, chain: await chainOf(db, given) };
  throw new KeysealError(
    'receipt-unproven',
    'The computer that this license was made for did not sign the receipt. Release the seat in the portal, or send the receipt to the vendor.',
  );
}

/** Renewals since do not matter. An activation since does, unless it was by another account before the receipt. */
function givesUpSeat({ deactivatedAt }: Receipt, given: LicenseRow, tenure: readonly LicenseRow[]): boolean {
  const index = tenure.findIndex(({ id }) => id === given.id);
  if (index < 0 || detailsOf(given).deactivated) return false;
  const later = tenure.slice(index + 1);
  if (later.some((link) => isOtherHardware(computerOf(given), computerOf(link)))) return false;
  const devices = tenure.map(deviceOf);
  const activation = tenure.findLast((_, at) => at > index && devices.indexOf(devices[at]) === at);
  const signedAt = instantOf(deactivatedAt);
  return !activation || (signedAt > instantOf(activation.created_at) && signedAt < Date.now() + CLOCK_TOLERANCE_MS);
}

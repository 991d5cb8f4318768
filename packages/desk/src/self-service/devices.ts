// One computer can have several device keys: one for each user account, and a new one after its data folder is deleted.
// They share the seat's chain of licenses, and each gets a license of its own, since secrets are sealed to one key.
import { isKeysealError } from '@keyseal/core';
import type { ActivationRequest } from '@keyseal/licensing';
import { isDeepStrictEqual } from 'node:util';
import { recordedDelivery, replaceLicense, supersede } from '../issuing/recording.js';
import type { Delivery } from '../issuing/types.js';
import { chainOf } from '../ledger/records.js';
import { detailsOf, isFromTheFuture } from '../ledger/rows.js';
import { isOutdated } from '../orders/content.js';
import { bringUpToDate, grantsTheSame } from '../orders/following.js';
import { computerOf, repairReason } from '../orders/seats.js';
import type { Computer } from '../orders/seats.js';
import type { Parts } from '../parts.js';
import type { Db, LicenseRow, OrderRow } from '../storage/schema.js';
import { overtaken } from './races.js';

/** Whether the UID or any reading differs. A first request for a UID-only license changes nothing. */
export function isOtherHardware(licensed: Computer, current: Computer): boolean {
  return licensed.uid !== current.uid || repairReason(licensed, current) === 'changed-part';
}

/** The end of a chain since it was last given up, revoked or transferred. No app has been told to refuse these. */
export function tenureOf(chain: readonly LicenseRow[]): LicenseRow[] {
  const begins = (link: LicenseRow, index: number): boolean =>
    link.origin === 'transferred' || link.origin === 'issued' || chain[index - 1]?.state !== 'replaced';
  return chain.slice(chain.findLastIndex(begins));
}

export function deviceOf(license: Pick<LicenseRow, 'details'>): string | undefined {
  return detailsOf(license).request?.deviceKey.signing;
}

/** The chain of an active license, after it has followed its order. */
export async function currentChain(parts: Parts, order: OrderRow | undefined, seat: LicenseRow): Promise<LicenseRow[]> {
  if (order && isOutdated(order, seat)) await bringUpToDate(parts, seat, {});
  const chain = await parts.store.read(({ db }) => chainOf(db, seat));
  const newest = chain.at(-1);
  if (newest?.state === 'active' && !isOtherHardware(computerOf(seat), computerOf(newest))) return chain;
  throw overtaken();
}

/** The device's license, unless the seat has had anything since but copies for other devices. */
export function ownLicense(chain: readonly LicenseRow[], { deviceKey }: ActivationRequest): LicenseRow | undefined {
  const tenure = tenureOf(chain);
  const index = tenure.findLastIndex((link) => isDeepStrictEqual(detailsOf(link).request?.deviceKey, deviceKey));
  const own = tenure[index];
  if (!own || detailsOf(own).deactivated || isFromTheFuture(own)) return undefined;
  const isCopy = (link: LicenseRow): boolean =>
    link.origin === 'repaired' &&
    !isOtherHardware(computerOf(own), computerOf(link)) &&
    grantsTheSame(detailsOf(own), detailsOf(link));
  return tenure.slice(index + 1).every(isCopy) ? own : undefined;
}

/** Gives the seat a license for this request that grants what its newest one does. */
export function signForDevice(
  parts: Parts,
  newest: LicenseRow,
  request: ActivationRequest,
  record?: (db: Db) => Promise<void>,
): Promise<Delivery> {
  const settle = async (db: Db, current: LicenseRow): Promise<void> => {
    await record?.(db);
    await supersede(db, current);
  };
  return replaceLicense(parts, newest, {}, { origin: 'repaired', machine: { request }, settle }, {});
}

/** A recorded license, or nothing where its date is wrong, its text has been erased or its unsealed secret is gone. */
export async function storedDelivery(parts: Parts, license: LicenseRow | undefined): Promise<Delivery | undefined> {
  if (!license || isFromTheFuture(license)) return undefined;
  try {
    return await recordedDelivery(parts, license, {});
  } catch (error) {
    if (isKeysealError(error, 'customer-erased') || isKeysealError(error, 'secret-changed')) return undefined;
    throw error;
  }
}
